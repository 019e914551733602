#include "sip/part_index.h"

#include "sip/mc_headers.h"
#include "sip/mime.h"

typedef struct {
    McxPartIndex *outline;
    McxSlice message;
} Builder;

static void clear_part(gpointer data)
{
    McxIndexedPart *kept = data;
    g_free((gpointer)kept->part.media_type);
    g_free((gpointer)kept->part.charset);
    if (!kept->in_place)
        g_free((gpointer)kept->part.data);
}

static void keep_leaf(const McxLeaf *leaf, gpointer data)
{
    const Builder *builder = data;
    if (!leaf->readable)
        return;
    McxIndexedPart kept = {leaf->part, mcx_slice_holds(builder->message, leaf->part.data)};
    kept.part.media_type = g_strdup(leaf->part.media_type);
    kept.part.charset = g_strdup(leaf->part.charset);
    if (!kept.in_place)
        kept.part.data = memcpy(g_malloc(leaf->part.size + 1), leaf->part.data, leaf->part.size);
    g_array_append_val(builder->outline->parts, kept);
}

McxPartIndex *mcx_part_index_new(const guint8 *data, gsize size, gboolean cut)
{
    McxSlice message = mcx_slice_of(data, size);
    McxSip sip;
    if (!mcx_sip_parse(&sip, message, cut))
        return NULL;

    McxPartIndex *outline = g_new0(McxPartIndex, 1);
    outline->parts = g_array_new(FALSE, FALSE, sizeof(McxIndexedPart));
    g_array_set_clear_func(outline->parts, clear_part);
    mcx_mime_walk(&sip, &(McxMimeVisitor){.leaf = keep_leaf}, &(Builder){outline, message});
    outline->services =
        mcx_mc_headers_services(&sip.headers) | mcx_mc_headers_accept_contact(&sip.headers).named;

    McxSlice warning;
    outline->warning_code = mcx_mc_headers_warning(&sip.headers, &warning);
    if (outline->warning_code) {
        outline->warning_offset = (gsize)(warning.start - message.start);
        outline->warning_length = mcx_slice_length(warning);
    }
    return outline;
}

void mcx_part_index_free(McxPartIndex *outline)
{
    if (!outline)
        return;
    g_array_unref(outline->parts);
    g_free(outline);
}
