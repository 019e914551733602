#include "net/sip_framer.h"

#include "base/limit.h"
#include "sip/framing.h"

enum {
    /* A longer message is delivered as far as this, as if cut. */
    LONGEST_MESSAGE = 8 * MCX_MAX_BODY_SIZE,
    /* Of bytes whose beginning may yet come. Less is kept of a stream that may be anything. */
    LONGEST_REMNANT = 64 * 1024,
    LONGEST_UNKNOWN_REMNANT = 4 * 1024,
};

/* Consecutive bytes of the stream, and how far they have been dealt with. */
typedef struct {
    McxTcpStream *stream;
    guint64 start;
    const guint8 *data;
    gsize size;
    gsize length; /* on the wire */
    const GArray *origins;
    gsize at;
} Run;

static void report_loss(const McxSipFramer *framer, const McxTcpStream *stream)
{
    if (!framer->expects_sip)
        return;
    McxEventSource *events = framer->sink->events;
    if (stream->after_cut)
        mcx_pdu_sink_gap(framer->sink, framer->segment, MCX_LOSS_CUT);
    else if (!mcx_event_source_expects_holes(events))
        mcx_pdu_sink_gap(framer->sink, framer->segment, MCX_LOSS_TCP_HOLE);
}

static McxTcpRange *keep(const McxSipFramer *framer, Run *run, gsize size)
{
    McxTcpRange *range =
        mcx_tcp_ranges_add_bytes(&run->stream->ranges, framer->sink->events, run->start + run->at,
                                 run->data + run->at, size, run->origins);
    /* A TCP keep-alive may carry one byte of anything. */
    range->harmless = size <= 1 || mcx_framing_filler(range->bytes->data, size) == size;
    if (range->origins->len > 0)
        range->since = g_array_index(range->origins, McxSegmentOrigin, 0).at;
    run->at += size;
    return range;
}

static void deliver(const McxSipFramer *framer, Run *run, gsize size, gboolean cut)
{
    McxPduSink sink = *framer->sink;
    g_autoptr(GArray) earlier = NULL;
    if (run->origins->len > 1) {
        sink.earlier = earlier = g_array_new(FALSE, FALSE, sizeof(McxFrameRef));
        McxFrameRef now = mcx_event_source_frame_ref(sink.events);
        for (guint i = 0; i < run->origins->len; i++) {
            const McxSegmentOrigin *origin = &g_array_index(run->origins, McxSegmentOrigin, i);
            gboolean is_earlier = origin->at.frame != now.frame || origin->at.capture != now.capture;
            if (is_earlier && origin->start < run->start + run->at + size &&
                origin->end > run->start + run->at)
                g_array_append_val(earlier, origin->at);
        }
    }
    mcx_pdu_sink_deliver(&sink, framer->segment, run->data + run->at, size, cut);
    run->at += size;
    run->stream->after_cut = cut;
}

/* The bytes after a gap may end a message whose beginning is late. */
static void keep_remnant(const McxSipFramer *framer, Run *run)
{
    gsize size = mcx_framing_hunt(run->data, run->size, 0);
    if (size > 0 && size <= (framer->expects_sip ? LONGEST_REMNANT : LONGEST_UNKNOWN_REMNANT))
        keep(framer, run, size);
}

static void process_message(McxSipFramer *framer, Run *run)
{
    gsize rest = run->size - run->at;
    gsize length = mcx_framing_length(run->data + run->at, rest, 0);
    framer->expects_sip = framer->found_sip = TRUE;
    if (length > 0 && length <= rest) {
        deliver(framer, run, length, FALSE);
    } else if (run->size < run->length || rest >= LONGEST_MESSAGE) {
        /* If the segment goes on after this message, another is hidden. */
        gboolean hides_more = length > 0 && run->at + length + 4 < run->length;
        deliver(framer, run, rest, TRUE);
        run->length = hides_more ? run->length : run->size;
    } else {
        McxTcpRange *range = keep(framer, run, rest);
        range->needed = MIN(length, LONGEST_MESSAGE);
        range->in_headers = length == 0;
    }
}

/* A stream that began as something else may quote SIP, as a log does. A proxy's preamble is let pass. */
static void skip_to_message(McxSipFramer *framer, Run *run)
{
    guint64 first = run->stream->first;
    gboolean may_be_sip = framer->expects_sip || !first || run->start == first;
    run->at = may_be_sip ? mcx_framing_hunt(run->data, run->size, run->at + 1) : run->size;
    framer->expects_sip |= run->at < run->size && !first;
    /* The end of a cut run is reported as such. */
    if (run->at < run->size || run->size == run->length)
        report_loss(framer, run->stream);
}

static void split(McxSipFramer *framer, Run *run)
{
    const McxTcpRange *before = mcx_tcp_ranges_holding(&run->stream->ranges, run->start - 1);
    gboolean cut = run->size < run->length;
    if (before && !before->bytes && !cut)
        keep_remnant(framer, run);

    while ((run->at += mcx_framing_filler(run->data + run->at, run->size - run->at)) < run->size) {
        gsize rest = run->size - run->at;
        McxStart start = mcx_framing_start(run->data + run->at, rest);
        if (start == MCX_START_WHOLE || (cut && mcx_framing_is_sip(run->data + run->at, rest, TRUE))) {
            process_message(framer, run);
        } else if (start == MCX_START_PARTIAL && !cut) {
            keep(framer, run, rest);
        } else {
            skip_to_message(framer, run);
        }
    }
    if (run->size < run->length) {
        run->stream->after_cut = TRUE;
        report_loss(framer, run->stream);
    }
}

static McxTcpRange *bytes_at(const McxTcpStream *stream, guint64 position)
{
    McxTcpRange *range = mcx_tcp_ranges_holding(&stream->ranges, position);
    return range && range->bytes ? range : NULL;
}

static void remove_range(McxTcpStream *stream, McxTcpRange *range)
{
    g_clear_pointer(&range->pending, mcx_pending_gap_cancel);
    mcx_tcp_ranges_remove(&stream->ranges, range);
}

/* This saves reading a long message from its start for every segment. */
static gboolean is_still_short(const McxTcpRange *range, gsize old_size)
{
    if (range->in_headers)
        return range->bytes->len < LONGEST_MESSAGE &&
               mcx_framing_length(range->bytes->data, range->bytes->len, old_size) == 0;
    return range->bytes->len < range->needed;
}

/* A message that takes this long may have a wrong length, and be swallowing others. */
static void renew_pending_gap(McxTcpRange *range, const McxEventSource *events)
{
    if (mcx_event_source_clock(events) - range->clock <= MCX_SECOND)
        return;
    g_clear_pointer(&range->pending, mcx_pending_gap_unref);
    range->since = mcx_event_source_frame_ref(events);
}

void mcx_sip_framer_process(McxSipFramer *framer, McxTcpStream *stream, const McxTcpData *fresh)
{
    gsize hidden = fresh->end - fresh->start - fresh->size;
    McxTcpRange *left = bytes_at(stream, fresh->start - 1);
    McxTcpRange *right = fresh->cut ? NULL : bytes_at(stream, fresh->end);
    if (!left && !right) {
        split(framer,
              &(Run){stream, fresh->start, fresh->data, fresh->size, fresh->size + hidden, framer->origins});
        return;
    }

    if (!left)
        left = mcx_tcp_ranges_add_bytes(&stream->ranges, framer->sink->events, fresh->start, fresh->data, 0,
                                        framer->origins);
    gsize old_size = left->bytes->len;
    mcx_tcp_range_append(left, fresh->data, fresh->size, framer->origins);
    if (right) {
        mcx_tcp_range_append(left, right->bytes->data, right->bytes->len, right->origins);
        remove_range(stream, right);
    }
    if (!fresh->cut && is_still_short(left, old_size)) {
        renew_pending_gap(left, framer->sink->events);
        return;
    }

    g_autoptr(GByteArray) bytes = g_steal_pointer(&left->bytes);
    g_autoptr(GArray) origins = g_steal_pointer(&left->origins);
    Run run = {stream, left->start, bytes->data, bytes->len, bytes->len + hidden, origins};
    remove_range(stream, left);
    split(framer, &run);
}
