#include "net/tcp_ranges.h"

static int compare_ranges(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return ((const McxTcpRange *)a)->start < ((const McxTcpRange *)b)->start ? -1 : 1;
}

static McxTcpRange *insert(GQueue *ranges, McxTcpRange model)
{
    McxTcpRange *range = g_memdup2(&model, sizeof model);
    g_queue_insert_sorted(ranges, range, compare_ranges, NULL);
    return range;
}

McxTcpRange *mcx_tcp_ranges_add_gap(GQueue *ranges, const McxEventSource *events, guint64 start, guint64 end)
{
    return insert(ranges, (McxTcpRange){start, end, .since = mcx_event_source_frame_ref(events),
                                        .clock = mcx_event_source_clock(events)});
}

McxTcpRange *mcx_tcp_ranges_add_bytes(GQueue *ranges, const McxEventSource *events, guint64 start,
                                      const guint8 *data, gsize size, const GArray *origins)
{
    McxTcpRange *range = mcx_tcp_ranges_add_gap(ranges, events, start, start);
    range->bytes = g_byte_array_new();
    range->origins = g_array_new(FALSE, FALSE, sizeof(McxSegmentOrigin));
    mcx_tcp_range_append(range, data, size, origins);
    return range;
}

void mcx_tcp_range_append(McxTcpRange *range, const guint8 *data, gsize size, const GArray *origins)
{
    for (guint i = 0; i < origins->len; i++) {
        McxSegmentOrigin origin = g_array_index(origins, McxSegmentOrigin, i);
        if (origin.start < range->end + size && origin.end > range->end)
            g_array_append_val(range->origins, origin);
    }
    g_byte_array_append(range->bytes, data, (guint)size);
    range->end += size;
}

void mcx_tcp_ranges_fill(GQueue *ranges, McxTcpRange *gap, guint64 start, guint64 end)
{
    if (start == gap->start && end == gap->end) {
        g_clear_pointer(&gap->pending, mcx_pending_gap_cancel);
        mcx_tcp_ranges_remove(ranges, gap);
    } else if (start == gap->start) {
        gap->start = end;
    } else {
        if (end < gap->end)
            insert(ranges, (McxTcpRange){end, gap->end, .harmless = gap->harmless, .leading = gap->leading,
                                         .since = gap->since, .clock = gap->clock});
        gap->end = start;
    }
}

McxTcpRange *mcx_tcp_ranges_holding(const GQueue *ranges, guint64 position)
{
    for (const GList *link = ranges->tail; link; link = link->prev) {
        McxTcpRange *range = link->data;
        if (range->start <= position)
            return position < range->end ? range : NULL;
    }
    return NULL;
}

McxTcpRange *mcx_tcp_ranges_next_gap(const GQueue *ranges, guint64 position)
{
    for (const GList *link = ranges->head; link; link = link->next) {
        McxTcpRange *range = link->data;
        if (!range->bytes && range->end > position)
            return range;
    }
    return NULL;
}

static void free_range(gpointer data)
{
    McxTcpRange *range = data;
    mcx_pending_gap_unref(range->pending);
    g_clear_pointer(&range->bytes, g_byte_array_unref);
    g_clear_pointer(&range->origins, g_array_unref);
    g_free(range);
}

void mcx_tcp_ranges_remove(GQueue *ranges, McxTcpRange *range)
{
    g_queue_remove(ranges, range);
    free_range(range);
}

void mcx_tcp_ranges_clear(GQueue *ranges)
{
    g_queue_clear_full(ranges, free_range);
}
