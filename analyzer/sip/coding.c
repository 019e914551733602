#include "sip/coding.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/limit.h"
#include "sip/header_value.h"

enum {
    GZIP_OR_ZLIB = MAX_WBITS + 32,
    RAW_DEFLATE = -MAX_WBITS,
    FIRST_BUFFER_SIZE = 4096,
};

static void replace(McxContent *content, char *buffer, gsize size)
{
    g_free(content->buffer);
    content->buffer = buffer;
    content->bytes = mcx_slice_of(buffer, size);
}

/* A proxy or a capture device may have decoded the body and kept the header. */
static gboolean is_already_decoded(McxSlice bytes)
{
    bytes = mcx_slice_trim(bytes);
    return mcx_slice_starts_with(bytes, "<?xml") || mcx_slice_starts_with(bytes, "<mc") ||
           mcx_slice_starts_with(bytes, "<location") || mcx_slice_starts_with(bytes, "--");
}

static McxCodingResult undo_base64(McxContent *content)
{
    /* GLib passes over foreign characters, and would make noise of what is not base64. */
    for (const char *at = content->bytes.start; at < content->bytes.end; at++)
        if (!g_ascii_isalnum(*at) && !mcx_is_blank(*at) && *at != '+' && *at != '/' && *at != '=')
            return MCX_CODING_DAMAGED;

    gsize length = mcx_slice_length(content->bytes);
    guchar *buffer = g_malloc(length / 4 * 3 + 6);
    int state = 0;
    guint saved = 0;
    gsize size = g_base64_decode_step(content->bytes.start, length, buffer, &state, &saved);
    /* Supplies the padding that some stacks leave out. */
    if (state >= 2 && !content->cut)
        size += g_base64_decode_step("==", (gsize)(4 - state), buffer + size, &state, &saved);
    replace(content, (char *)buffer, size);
    return MCX_CODING_DONE;
}

/* Past the soft line break that follows an "=", or NULL. */
static const char *after_soft_break(McxSlice rest)
{
    while (rest.start < rest.end && (*rest.start == ' ' || *rest.start == '\t' || *rest.start == '\r'))
        rest.start++;
    if (rest.start == rest.end)
        return rest.end;
    return *rest.start == '\n' ? rest.start + 1 : NULL;
}

static McxCodingResult undo_quoted_printable(McxContent *content)
{
    McxSlice in = content->bytes;
    char *buffer = g_malloc(mcx_slice_length(in) + 1);
    char *out = buffer;
    while (in.start < in.end) {
        const char *next_line = *in.start == '=' ? after_soft_break(mcx_slice_from(in, in.start + 1)) : NULL;
        if (next_line)
            in.start = next_line;
        else
            *out++ = mcx_slice_pop_escaped(&in, '=');
    }
    replace(content, buffer, (gsize)(out - buffer));
    return MCX_CODING_DONE;
}

static gboolean has_gzip_magic(const guint8 *data, gsize size)
{
    return size >= 2 && data[0] == 0x1F && data[1] == 0x8B;
}

/* Returns zlib's last status. It stops once `*size` is over the budget. */
static int inflate_all(z_stream *stream, char **buffer, gsize *size, gsize budget)
{
    int status = Z_OK;
    for (gsize capacity = 0; status == Z_OK && *size <= budget;) {
        if (*size == capacity) {
            capacity = MIN(MAX(2 * capacity, FIRST_BUFFER_SIZE), budget + 1);
            *buffer = g_realloc(*buffer, capacity);
        }
        stream->next_out = (Bytef *)*buffer + *size;
        stream->avail_out = (uInt)(capacity - *size);
        status = inflate(stream, Z_NO_FLUSH);
        *size = capacity - stream->avail_out;
        /* A gzip file may have several members (RFC 1952 2.2). */
        if (status == Z_STREAM_END && has_gzip_magic(stream->next_in, stream->avail_in))
            status = inflateReset(stream);
    }
    return status;
}

static McxCodingResult decompress(McxContent *content, int window_bits, gsize *budget)
{
    z_stream stream = {.next_in = (const Bytef *)content->bytes.start,
                       .avail_in = (uInt)MIN(mcx_slice_length(content->bytes), G_MAXUINT)};
    if (inflateInit2(&stream, window_bits) != Z_OK)
        return MCX_CODING_DAMAGED;
    g_autofree char *buffer = NULL;
    gsize size = 0;
    int status = inflate_all(&stream, &buffer, &size, *budget);
    inflateEnd(&stream);

    gboolean too_large = size > *budget;
    *budget -= MIN(size, *budget);
    if (too_large)
        return MCX_CODING_TOO_LARGE;
    if (status != Z_STREAM_END && !(status == Z_BUF_ERROR && content->cut))
        return MCX_CODING_DAMAGED;
    content->cut = status != Z_STREAM_END;
    replace(content, g_steal_pointer(&buffer), size);
    return MCX_CODING_DONE;
}

/* Stacks mix up the two headers, so either may name any coding. */
static McxCodingResult undo(McxSlice name, McxContent *content, gsize *budget)
{
    if (mcx_slice_is(name, "identity") || mcx_slice_is(name, "binary") || mcx_slice_is(name, "8bit") ||
        mcx_slice_is(name, "7bit"))
        return MCX_CODING_DONE;
    if (mcx_slice_is(name, "quoted-printable"))
        return undo_quoted_printable(content);
    if (is_already_decoded(content->bytes))
        return MCX_CODING_DONE;
    if (mcx_slice_is(name, "base64"))
        return undo_base64(content);
    if (!mcx_slice_is(name, "gzip") && !mcx_slice_is(name, "x-gzip") && !mcx_slice_is(name, "deflate"))
        return MCX_CODING_UNKNOWN;
    McxCodingResult result = decompress(content, GZIP_OR_ZLIB, budget);
    /* "deflate" means the zlib format, but is often sent without its wrapper. */
    if (result == MCX_CODING_DAMAGED && mcx_slice_is(name, "deflate"))
        return decompress(content, RAW_DEFLATE, budget);
    return result;
}

McxCodingResult mcx_coding_undo(const McxHeaders *headers, McxContent *content, gsize *budget)
{
    static const McxHeaderId applied_in_order[] = {MCX_HEADER_CONTENT_ENCODING, MCX_HEADER_TRANSFER_ENCODING};
    McxSlice names[MCX_MAX_MIME_DEPTH];
    gsize count = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(applied_in_order); i++) {
        McxHeaderValues values = mcx_headers_values(headers, applied_in_order[i]);
        while (mcx_headers_next_value(&values, &content->failed_coding)) {
            if (count == G_N_ELEMENTS(names))
                return MCX_CODING_UNKNOWN;
            names[count++] = content->failed_coding;
        }
    }
    McxCodingResult result = MCX_CODING_DONE;
    while (count && result == MCX_CODING_DONE) {
        content->failed_coding = names[--count];
        result = undo(content->failed_coding, content, budget);
    }
    return result;
}
