#include "net/tcp_segments.h"

static int compare_spans(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return ((const McxTcpRange *)a)->start < ((const McxTcpRange *)b)->start ? -1 : 1;
}

static McxTcpRange *insert(GQueue *spans, McxTcpRange model)
{
    McxTcpRange *span = g_memdup2(&model, sizeof model);
    g_queue_insert_sorted(spans, span, compare_spans, NULL);
    return span;
}

McxTcpRange *mcx_tcp_ranges_add_gap(GQueue *spans, const McxEventSource *probe, guint64 start, guint64 end)
{
    return insert(spans, (McxTcpRange){start, end, .since = mcx_event_source_place(probe),
                                       .clock = mcx_event_source_clock(probe)});
}

McxTcpRange *mcx_tcp_ranges_add_bytes(GQueue *spans, const McxEventSource *probe, guint64 start,
                                      const guint8 *data, gsize size, const GArray *shares)
{
    McxTcpRange *span = mcx_tcp_ranges_add_gap(spans, probe, start, start);
    span->bytes = g_byte_array_new();
    span->shares = g_array_new(FALSE, FALSE, sizeof(McxSegmentOrigin));
    mcx_tcp_range_append(span, data, size, shares);
    return span;
}

void mcx_tcp_range_append(McxTcpRange *span, const guint8 *data, gsize size, const GArray *shares)
{
    for (guint i = 0; i < shares->len; i++) {
        McxSegmentOrigin share = g_array_index(shares, McxSegmentOrigin, i);
        if (share.start < span->end + size && share.end > span->end)
            g_array_append_val(span->shares, share);
    }
    g_byte_array_append(span->bytes, data, (guint)size);
    span->end += size;
}

void mcx_tcp_ranges_fill(GQueue *spans, McxTcpRange *gap, guint64 start, guint64 end)
{
    if (start == gap->start && end == gap->end) {
        g_clear_pointer(&gap->doubt, mcx_pending_gap_cancel);
        mcx_tcp_ranges_remove(spans, gap);
    } else if (start == gap->start) {
        gap->start = end;
    } else {
        if (end < gap->end)
            insert(spans, (McxTcpRange){end, gap->end, .harmless = gap->harmless, .leading = gap->leading,
                                        .since = gap->since, .clock = gap->clock});
        gap->end = start;
    }
}

McxTcpRange *mcx_tcp_ranges_holding(const GQueue *spans, guint64 position)
{
    for (const GList *link = spans->tail; link; link = link->prev) {
        McxTcpRange *span = link->data;
        if (span->start <= position)
            return position < span->end ? span : NULL;
    }
    return NULL;
}

McxTcpRange *mcx_tcp_ranges_next_gap(const GQueue *spans, guint64 position)
{
    for (const GList *link = spans->head; link; link = link->next) {
        McxTcpRange *span = link->data;
        if (!span->bytes && span->end > position)
            return span;
    }
    return NULL;
}

static void free_span(gpointer data)
{
    McxTcpRange *span = data;
    mcx_pending_gap_unref(span->doubt);
    g_clear_pointer(&span->bytes, g_byte_array_unref);
    g_clear_pointer(&span->shares, g_array_unref);
    g_free(span);
}

void mcx_tcp_ranges_remove(GQueue *spans, McxTcpRange *span)
{
    g_queue_remove(spans, span);
    free_span(span);
}

void mcx_tcp_ranges_clear(GQueue *spans)
{
    g_queue_clear_full(spans, free_span);
}

void mcx_segment_origins_list(const GArray *shares, guint64 start, guint64 end, McxFrameRef except,
                              GArray *places)
{
    for (guint i = 0; i < shares->len; i++) {
        const McxSegmentOrigin *share = &g_array_index(shares, McxSegmentOrigin, i);
        gboolean excepted = share->at.frame == except.frame && share->at.capture == except.capture;
        if (!excepted && share->start < end && share->end > start)
            g_array_append_val(places, share->at);
    }
}
