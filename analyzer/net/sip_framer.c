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
    const GArray *shares;
    gsize at;
} Run;

static void report_loss(const McxSipFramer *splitter, const McxTcpStream *stream)
{
    if (!splitter->expects_sip)
        return;
    McxEventSource *probe = splitter->courier->probe;
    if (stream->after_cut)
        mcx_pdu_sink_gap(splitter->courier, splitter->segment, MCX_LOSS_CUT);
    else if (!mcx_event_source_expects_holes(probe))
        mcx_pdu_sink_gap(splitter->courier, splitter->segment, MCX_LOSS_TCP_HOLE);
}

static McxTcpRange *keep(const McxSipFramer *splitter, Run *run, gsize size)
{
    McxTcpRange *span =
        mcx_tcp_ranges_add_bytes(&run->stream->spans, splitter->courier->probe, run->start + run->at,
                                 run->data + run->at, size, run->shares);
    /* A TCP keep-alive may carry one byte of anything. */
    span->harmless = size <= 1 || mcx_framing_filler(span->bytes->data, size) == size;
    if (span->shares->len > 0)
        span->since = g_array_index(span->shares, McxSegmentOrigin, 0).at;
    run->at += size;
    return span;
}

static void deliver(const McxSipFramer *splitter, Run *run, gsize size, gboolean cut)
{
    McxPduSink courier = *splitter->courier;
    g_autoptr(GArray) pieces = NULL;
    if (run->shares->len > 1) {
        courier.pieces = pieces = g_array_new(FALSE, FALSE, sizeof(McxFrameRef));
        mcx_segment_origins_list(run->shares, run->start + run->at, run->start + run->at + size,
                                 mcx_event_source_place(courier.probe), pieces);
    }
    mcx_pdu_sink_deliver(&courier, splitter->segment, run->data + run->at, size, cut);
    run->at += size;
    run->stream->after_cut = cut;
}

/* The bytes after a gap may end a message whose beginning is late. */
static void take_remnant(const McxSipFramer *splitter, Run *run)
{
    gsize size = mcx_framing_hunt(run->data, run->size, 0);
    if (size > 0 && size <= (splitter->expects_sip ? LONGEST_REMNANT : LONGEST_UNKNOWN_REMNANT))
        keep(splitter, run, size);
}

static void take_message(McxSipFramer *splitter, Run *run)
{
    gsize rest = run->size - run->at;
    gsize length = mcx_framing_length(run->data + run->at, rest, 0);
    splitter->expects_sip = splitter->found_sip = TRUE;
    if (length > 0 && length <= rest) {
        deliver(splitter, run, length, FALSE);
    } else if (run->size < run->length || rest >= LONGEST_MESSAGE) {
        /* If the segment goes on after this message, another is hidden. */
        gboolean hides_more = length > 0 && run->at + length + 4 < run->length;
        deliver(splitter, run, rest, TRUE);
        run->length = hides_more ? run->length : run->size;
    } else {
        McxTcpRange *span = keep(splitter, run, rest);
        span->needed = MIN(length, LONGEST_MESSAGE);
        span->in_headers = length == 0;
    }
}

/* A stream that began as something else may quote SIP, as a log does. A proxy's preamble is let pass. */
static void skip_to_message(McxSipFramer *splitter, Run *run)
{
    guint64 first = run->stream->first;
    gboolean may_be_sip = splitter->expects_sip || !first || run->start == first;
    run->at = may_be_sip ? mcx_framing_hunt(run->data, run->size, run->at + 1) : run->size;
    splitter->expects_sip |= run->at < run->size && !first;
    /* The end of a cut run is reported as such. */
    if (run->at < run->size || run->size == run->length)
        report_loss(splitter, run->stream);
}

static void split(McxSipFramer *splitter, Run *run)
{
    const McxTcpRange *before = mcx_tcp_ranges_holding(&run->stream->spans, run->start - 1);
    gboolean cut = run->size < run->length;
    if (before && !before->bytes && !cut)
        take_remnant(splitter, run);

    while ((run->at += mcx_framing_filler(run->data + run->at, run->size - run->at)) < run->size) {
        gsize rest = run->size - run->at;
        McxStart start = mcx_framing_start(run->data + run->at, rest);
        if (start == MCX_START_WHOLE || (cut && mcx_framing_is_sip(run->data + run->at, rest, TRUE))) {
            take_message(splitter, run);
        } else if (start == MCX_START_PARTIAL && !cut) {
            keep(splitter, run, rest);
        } else {
            skip_to_message(splitter, run);
        }
    }
    if (run->size < run->length) {
        run->stream->after_cut = TRUE;
        report_loss(splitter, run->stream);
    }
}

static McxTcpRange *bytes_at(const McxTcpStream *stream, guint64 position)
{
    McxTcpRange *span = mcx_tcp_ranges_holding(&stream->spans, position);
    return span && span->bytes ? span : NULL;
}

static void settle(McxTcpStream *stream, McxTcpRange *span)
{
    g_clear_pointer(&span->doubt, mcx_pending_gap_cancel);
    mcx_tcp_ranges_remove(&stream->spans, span);
}

/* This saves reading a long message from its start for every segment. */
static gboolean is_still_short(const McxTcpRange *span, gsize old_size)
{
    if (span->in_headers)
        return span->bytes->len < LONGEST_MESSAGE &&
               mcx_framing_length(span->bytes->data, span->bytes->len, old_size) == 0;
    return span->bytes->len < span->needed;
}

/* A message that takes this long may have a wrong length, and be swallowing others. */
static void doubt_again(McxTcpRange *span, const McxEventSource *probe)
{
    if (mcx_event_source_clock(probe) - span->clock <= MCX_SECOND)
        return;
    g_clear_pointer(&span->doubt, mcx_pending_gap_unref);
    span->since = mcx_event_source_place(probe);
}

void mcx_sip_framer_take(McxSipFramer *splitter, McxTcpStream *stream, const McxTcpData *news)
{
    gsize hidden = news->end - news->start - news->size;
    McxTcpRange *left = bytes_at(stream, news->start - 1);
    McxTcpRange *right = news->cut ? NULL : bytes_at(stream, news->end);
    if (!left && !right) {
        split(splitter,
              &(Run){stream, news->start, news->data, news->size, news->size + hidden, splitter->shares});
        return;
    }

    if (!left)
        left = mcx_tcp_ranges_add_bytes(&stream->spans, splitter->courier->probe, news->start, news->data, 0,
                                        splitter->shares);
    gsize old_size = left->bytes->len;
    mcx_tcp_range_append(left, news->data, news->size, splitter->shares);
    if (right) {
        mcx_tcp_range_append(left, right->bytes->data, right->bytes->len, right->shares);
        settle(stream, right);
    }
    if (!news->cut && is_still_short(left, old_size)) {
        doubt_again(left, splitter->courier->probe);
        return;
    }

    g_autoptr(GByteArray) bytes = g_steal_pointer(&left->bytes);
    g_autoptr(GArray) shares = g_steal_pointer(&left->shares);
    Run run = {stream, left->start, bytes->data, bytes->len, bytes->len + hidden, shares};
    settle(stream, left);
    split(splitter, &run);
}
