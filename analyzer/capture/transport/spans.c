#include "capture/transport/spans.h"

static int compare_spans(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return ((const McxSpan *)a)->start < ((const McxSpan *)b)->start ? -1 : 1;
}

static McxSpan *insert(GQueue *spans, McxSpan model)
{
    McxSpan *span = g_memdup2(&model, sizeof model);
    g_queue_insert_sorted(spans, span, compare_spans, NULL);
    return span;
}

McxSpan *mcx_spans_add_gap(GQueue *spans, const McxProbe *probe, guint64 start, guint64 end)
{
    return insert(spans,
                  (McxSpan){start, end, .since = mcx_probe_place(probe), .clock = mcx_probe_clock(probe)});
}

McxSpan *mcx_spans_add_bytes(GQueue *spans, const McxProbe *probe, guint64 start, const guint8 *data,
                             gsize size, const GArray *shares)
{
    McxSpan *span = mcx_spans_add_gap(spans, probe, start, start);
    span->bytes = g_byte_array_new();
    span->shares = g_array_new(FALSE, FALSE, sizeof(McxShare));
    mcx_span_append(span, data, size, shares);
    return span;
}

void mcx_span_append(McxSpan *span, const guint8 *data, gsize size, const GArray *shares)
{
    for (guint i = 0; i < shares->len; i++) {
        McxShare share = g_array_index(shares, McxShare, i);
        if (share.start < span->end + size && share.end > span->end)
            g_array_append_val(span->shares, share);
    }
    g_byte_array_append(span->bytes, data, (guint)size);
    span->end += size;
}

void mcx_spans_fill(GQueue *spans, McxSpan *gap, guint64 start, guint64 end)
{
    if (start == gap->start && end == gap->end) {
        g_clear_pointer(&gap->doubt, mcx_doubt_settle);
        mcx_spans_remove(spans, gap);
    } else if (start == gap->start) {
        gap->start = end;
    } else {
        if (end < gap->end)
            insert(spans, (McxSpan){end, gap->end, .harmless = gap->harmless, .leading = gap->leading,
                                    .since = gap->since, .clock = gap->clock});
        gap->end = start;
    }
}

McxSpan *mcx_spans_holding(const GQueue *spans, guint64 position)
{
    for (const GList *link = spans->tail; link; link = link->prev) {
        McxSpan *span = link->data;
        if (span->start <= position)
            return position < span->end ? span : NULL;
    }
    return NULL;
}

McxSpan *mcx_spans_next_gap(const GQueue *spans, guint64 position)
{
    for (const GList *link = spans->head; link; link = link->next) {
        McxSpan *span = link->data;
        if (!span->bytes && span->end > position)
            return span;
    }
    return NULL;
}

static void free_span(gpointer data)
{
    McxSpan *span = data;
    mcx_doubt_abandon(span->doubt);
    g_clear_pointer(&span->bytes, g_byte_array_unref);
    g_clear_pointer(&span->shares, g_array_unref);
    g_free(span);
}

void mcx_spans_remove(GQueue *spans, McxSpan *span)
{
    g_queue_remove(spans, span);
    free_span(span);
}

void mcx_spans_clear(GQueue *spans)
{
    g_queue_clear_full(spans, free_span);
}

void mcx_shares_list(const GArray *shares, guint64 start, guint64 end, McxPlace except, GArray *places)
{
    for (guint i = 0; i < shares->len; i++) {
        const McxShare *share = &g_array_index(shares, McxShare, i);
        gboolean excepted = share->at.frame == except.frame && share->at.capture == except.capture;
        if (!excepted && share->start < end && share->end > start)
            g_array_append_val(places, share->at);
    }
}
