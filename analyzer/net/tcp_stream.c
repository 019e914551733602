#include "net/tcp_stream.h"

#include "base/limit.h"

#define RANGE_LIFETIME (30 * MCX_SECOND)

enum {
    /* How far before the first segment that was captured another may still turn up. */
    LEAD = 64 * 1024,
    /* A sequence number further off than any window belongs to another connection. */
    MAX_DISTANCE = 64 * 1024 * 1024,
    /* A keep-alive or a FIN is no longer. */
    HARMLESS_GAP = 4,
};

void mcx_tcp_stream_clear(McxTcpStream *stream)
{
    mcx_tcp_ranges_clear(&stream->ranges);
    *stream = (McxTcpStream){0};
}

static guint64 position_of(const McxTcpStream *stream, guint32 sequence)
{
    return stream->next + (guint64)(gint32)(sequence - (guint32)stream->next);
}

static gboolean is_far(const McxTcpStream *stream, guint64 position)
{
    return ABS((gint64)(position - stream->next)) > MAX_DISTANCE;
}

static void restart(McxTcpStream *stream, guint32 sequence)
{
    mcx_tcp_stream_clear(stream);
    stream->next = (G_GUINT64_CONSTANT(1) << 32) + sequence;
}

static void join_midway(McxTcpStream *stream, const McxEventSource *events, guint32 sequence)
{
    restart(stream, sequence);
    McxTcpRange *gap = mcx_tcp_ranges_add_gap(&stream->ranges, events, stream->next - LEAD, stream->next);
    gap->harmless = gap->leading = TRUE;
}

static void skip_to(McxTcpStream *stream, const McxEventSource *events, guint64 position)
{
    if (position <= stream->next)
        return;
    McxTcpRange *gap = mcx_tcp_ranges_add_gap(&stream->ranges, events, stream->next, position);
    gap->harmless = position - stream->next <= HARMLESS_GAP;
    stream->next = position;
}

gboolean mcx_tcp_stream_is_new_syn(const McxTcpStream *stream, const McxPacket *segment)
{
    return (segment->segment.flags & MCX_TCP_SYN) &&
           (!stream->first || (guint32)stream->first != segment->segment.sequence + 1);
}

static gboolean continues(const McxTcpStream *stream, guint64 start)
{
    if (stream->state == MCX_STREAM_UNSEEN || is_far(stream, start))
        return FALSE;
    if (stream->state == MCX_STREAM_SEEN || start == stream->next)
        return TRUE;
    /* To read a segment twice is better than to lose it. */
    return start > stream->next ? stream->state == MCX_STREAM_INHERITED
                                : mcx_tcp_ranges_holding(&stream->ranges, start) != NULL;
}

static void deliver(McxTcpStream *stream, const McxPacket *segment, guint64 origin, guint64 start,
                    guint64 end, McxTcpDataFunc func, gpointer data)
{
    gsize offset = MIN(start - origin, segment->size);
    gsize size = MIN(end - origin, segment->size) - offset;
    func(stream, &(McxTcpData){start, segment->data + offset, size, size < end - start, end}, data);
}

void mcx_tcp_stream_process(McxTcpStream *stream, const McxEventSource *events, const McxPacket *segment,
                            McxTcpDataFunc func, gpointer data)
{
    guint32 sequence = segment->segment.sequence + (segment->segment.flags & MCX_TCP_SYN ? 1 : 0);
    if (mcx_tcp_stream_is_new_syn(stream, segment)) {
        restart(stream, sequence);
        stream->first = stream->next;
    } else if (!continues(stream, position_of(stream, sequence))) {
        if (segment->length == 0)
            return;
        join_midway(stream, events, sequence);
    } else if (segment->length == 0 && stream->state != MCX_STREAM_SEEN) {
        return;
    }
    stream->state = MCX_STREAM_SEEN;

    guint64 start = position_of(stream, sequence), end = start + segment->length;
    skip_to(stream, events, start);
    McxTcpRange *gap = NULL;
    for (guint64 at = start; at < MIN(end, stream->next) &&
                             (gap = mcx_tcp_ranges_next_gap(&stream->ranges, at)) && gap->start < end;) {
        guint64 from = MAX(at, gap->start);
        at = MIN(end, gap->end);
        mcx_tcp_ranges_fill(&stream->ranges, gap, from, at);
        deliver(stream, segment, start, from, at, func, data);
    }
    if (end > stream->next) {
        guint64 from = stream->next;
        stream->next = end;
        deliver(stream, segment, start, from, end, func, data);
    }
}

void mcx_tcp_stream_acknowledge(McxTcpStream *stream, const McxEventSource *events, guint32 sequence)
{
    if (stream->state == MCX_STREAM_UNSEEN) {
        join_midway(stream, events, sequence);
        stream->state = MCX_STREAM_GUESSED;
    }
    guint64 position = position_of(stream, sequence);
    if (is_far(stream, position))
        return;
    skip_to(stream, events, position);
    stream->acknowledged = MAX(stream->acknowledged, position);
}

void mcx_tcp_stream_add_pending_gaps(McxTcpStream *stream, McxEventSource *events, const McxAddress *sender)
{
    const McxTcpRange *before = NULL;
    for (const GList *link = stream->ranges.head; link; before = link->data, link = link->next) {
        McxTcpRange *range = link->data;
        gboolean explained = before && before->end == range->start && !before->bytes && !before->harmless;
        if (!range->pending && !range->harmless && !explained)
            range->pending =
                mcx_event_source_add_pending_gap(events, MCX_LOSS_TCP_HOLE, sender, range->since);
    }
}

gboolean mcx_tcp_stream_prune(McxTcpStream *stream, McxTime now)
{
    gboolean overflowed = FALSE;
    for (McxTcpRange *range; (range = g_queue_peek_head(&stream->ranges));) {
        gboolean under_way = range->bytes && range->end == stream->next;
        gboolean expired = !under_way && now - range->clock > RANGE_LIFETIME;
        if (!expired && stream->ranges.length <= MCX_MAX_TCP_RANGES)
            break;
        overflowed |= !expired;
        mcx_tcp_ranges_remove(&stream->ranges, range);
    }
    return overflowed;
}
