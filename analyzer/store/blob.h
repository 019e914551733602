/* The encodings in a case file's blobs. A length takes four bytes, most significant first. */
#pragma once

#include "base/slice.h"
#include "base/struct_desc.h"

/* The uncompressed length and a zlib stream, whose checksum shows damage. NULL on failure. */
gpointer mcx_blob_compress(McxSlice bytes, gsize *blob_size);
GBytes *mcx_blob_decompress(McxSlice blob);

GBytes *mcx_blob_encode(const McxStructDesc *desc, gconstpointer value);

/* A block follows its length. Give the first function's result to the second once the block is appended. */
gsize mcx_blob_begin_block(GString *out);
void mcx_blob_end_block(GString *out, gsize start);

/* Absent when the bytes are damaged. */
McxSlice mcx_blob_pop_block(McxSlice *bytes);

/* An event or a baseline of format 2 begins with a mark, as none of format 1 can. */
void mcx_blob_append_mark(GString *out);
gboolean mcx_blob_pop_mark(McxSlice *bytes);

static inline McxSlice mcx_blob_slice(GBytes *bytes)
{
    return mcx_slice_of(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}
