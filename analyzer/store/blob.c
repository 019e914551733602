#include "store/blob.h"

#include <zlib.h>

/* No zlib stream expands more, so a length beyond it is refused before memory is spent on it. */
#define GREATEST_EXPANSION 1032

typedef guint32 Length;

static const char mark[] = {0, 2};

static gboolean pop_length(McxSlice *bytes, Length *length)
{
    if (mcx_slice_length(*bytes) < sizeof *length)
        return FALSE;
    memcpy(length, bytes->start, sizeof *length);
    *length = GUINT32_FROM_BE(*length);
    bytes->start += sizeof *length;
    return TRUE;
}

gpointer mcx_blob_compress(McxSlice bytes, gsize *blob_size)
{
    gsize size = mcx_slice_length(bytes);
    Length length = GUINT32_TO_BE(size);
    uLongf packed_size = compressBound(size);
    g_autofree Bytef *blob = memcpy(g_malloc(sizeof length + packed_size), &length, sizeof length);
    int status =
        compress2(blob + sizeof length, &packed_size, (const Bytef *)bytes.start, size, Z_BEST_SPEED);
    *blob_size = sizeof length + packed_size;
    return status == Z_OK && size <= G_MAXINT32 ? g_steal_pointer(&blob) : NULL;
}

GBytes *mcx_blob_decompress(McxSlice blob)
{
    Length length;
    if (!pop_length(&blob, &length) || length / GREATEST_EXPANSION > mcx_slice_length(blob))
        return NULL;
    uLongf size = length;
    Bytef *data = g_try_malloc(MAX(size, 1));
    if (data && uncompress(data, &size, (const Bytef *)blob.start, mcx_slice_length(blob)) == Z_OK &&
        size == length)
        return g_bytes_new_take(data, size);
    g_free(data);
    return NULL;
}

GBytes *mcx_blob_encode(const McxStructDesc *desc, gconstpointer value)
{
    GString *encoded = g_string_new(NULL);
    mcx_struct_encode(desc, value, encoded);
    return g_string_free_to_bytes(encoded);
}

gsize mcx_blob_begin_block(GString *out)
{
    return g_string_set_size(out, out->len + sizeof(Length))->len;
}

void mcx_blob_end_block(GString *out, gsize start)
{
    Length length = GUINT32_TO_BE(out->len - start);
    memcpy(out->str + start - sizeof length, &length, sizeof length);
}

McxSlice mcx_blob_pop_block(McxSlice *bytes)
{
    Length length;
    if (!pop_length(bytes, &length) || length > mcx_slice_length(*bytes))
        return (McxSlice){0};
    bytes->start += length;
    return (McxSlice){bytes->start - length, bytes->start};
}

void mcx_blob_append_mark(GString *out)
{
    g_string_append_len(out, mark, sizeof mark);
}

gboolean mcx_blob_pop_mark(McxSlice *bytes)
{
    gboolean found = mcx_slice_length(*bytes) >= sizeof mark && memcmp(bytes->start, mark, sizeof mark) == 0;
    bytes->start += found ? sizeof mark : 0;
    return found;
}
