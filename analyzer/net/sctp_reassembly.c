#include "net/sctp_reassembly.h"

#include <string.h>

#include "base/limit.h"
#include "sip/framing.h"

#define LIFETIME (30 * MCX_SECOND)

typedef struct {
    McxPacket chunk; /* its data is `bytes` */
    McxFrameRef at;
    McxTime clock;
    McxPendingGap *pending;
    gboolean delivered; /* it stays, so that a repeat is known */
    guint8 bytes[];
} Fragment;

static void free_fragment(gpointer fragment)
{
    mcx_pending_gap_unref(((Fragment *)fragment)->pending);
    g_free(fragment);
}

void mcx_sctp_reassembly_clear(McxSctpReassembly *reassembly)
{
    g_queue_clear_full(&reassembly->queue, free_fragment);
}

static void add(McxSctpReassembly *reassembly, McxEventSource *events, Fragment *fragment)
{
    for (const Fragment *oldest; (oldest = g_queue_peek_head(&reassembly->queue));) {
        gboolean expired = fragment->clock - oldest->clock > LIFETIME;
        if (!expired && reassembly->queue.length < MCX_MAX_SCTP_FRAGMENTS)
            break;
        if (!expired && !oldest->delivered)
            mcx_event_source_limit(events, MCX_MAX_SCTP_FRAGMENTS, "SCTP fragments in reassembly",
                                   "The oldest count as lost");
        free_fragment(g_queue_pop_head(&reassembly->queue));
    }
    g_queue_push_tail(&reassembly->queue, fragment);
}

void mcx_sctp_reassembly_hand_over(McxSctpReassembly *reassembly, McxEventSource *events)
{
    for (Fragment *fragment; (fragment = g_queue_pop_head(&reassembly->queue));) {
        if (fragment->delivered)
            free_fragment(fragment);
        else
            add(reassembly->carry_over, events, fragment);
    }
}

/* The fragment with this number in the chunk's association. */
static Fragment *find(const McxSctpReassembly *reassembly, const McxPacket *chunk, guint32 number)
{
    for (const GList *link = reassembly->queue.tail; link; link = link->prev) {
        const McxPacket *held = &((Fragment *)link->data)->chunk;
        if (held->sctp.number == number && held->sctp.association == chunk->sctp.association &&
            held->destination.port == chunk->destination.port)
            return link->data;
    }
    return NULL;
}

static Fragment *find_or_inherit(McxSctpReassembly *reassembly, const McxPacket *chunk, guint32 number)
{
    Fragment *fragment = find(reassembly, chunk, number);
    if (!fragment && reassembly->carry_over && (fragment = find(reassembly->carry_over, chunk, number))) {
        g_queue_remove(&reassembly->carry_over->queue, fragment);
        g_queue_push_head(&reassembly->queue, fragment);
    }
    return fragment;
}

/* The first fragment of this one's message, if all are there. */
static Fragment *find_first_of_whole(McxSctpReassembly *reassembly, Fragment *fragment)
{
    const Fragment *last = fragment;
    while (last && !last->chunk.sctp.last)
        last = find_or_inherit(reassembly, &last->chunk, last->chunk.sctp.number + 1);
    while (last && fragment && !fragment->chunk.sctp.first)
        fragment = find_or_inherit(reassembly, &fragment->chunk, fragment->chunk.sctp.number - 1);
    return last ? fragment : NULL;
}

static void deliver(McxSctpReassembly *reassembly, const McxPduSink *sink, const McxPacket *ends,
                    Fragment *fragment)
{
    g_autoptr(GByteArray) message = g_byte_array_new();
    g_autoptr(GArray) earlier = g_array_copy(sink->earlier);
    McxFrameRef now = mcx_event_source_frame_ref(sink->events);
    gboolean cut = FALSE;
    while (fragment) {
        const McxPacket *chunk = &fragment->chunk;
        g_byte_array_append(message, fragment->bytes, cut ? 0 : (guint)chunk->size);
        cut |= chunk->size < chunk->length;
        if (fragment->at.frame != now.frame || fragment->at.capture != now.capture)
            g_array_append_val(earlier, fragment->at);
        g_clear_pointer(&fragment->pending, mcx_pending_gap_cancel);
        fragment->delivered = TRUE;
        fragment = chunk->sctp.last ? NULL : find(reassembly, chunk, chunk->sctp.number + 1);
    }
    McxPduSink inner = *sink;
    inner.earlier = earlier;
    if (message->len > 0 && mcx_framing_is_sip(message->data, message->len, cut))
        mcx_pdu_sink_deliver(&inner, ends, message->data, message->len, cut);
}

void mcx_sctp_reassembly_process(McxSctpReassembly *reassembly, const McxPduSink *sink,
                                 const McxPacket *chunk)
{
    const Fragment *same = find(reassembly, chunk, chunk->sctp.number);
    if (same && mcx_event_source_clock(sink->events) - same->clock <= LIFETIME)
        return;
    Fragment *fragment = g_malloc(sizeof *fragment + chunk->size);
    *fragment =
        (Fragment){*chunk, mcx_event_source_frame_ref(sink->events), mcx_event_source_clock(sink->events)};
    fragment->chunk.data = memcpy(fragment->bytes, chunk->data, chunk->size);
    add(reassembly, sink->events, fragment);

    Fragment *first = find_first_of_whole(reassembly, fragment);
    if (first)
        deliver(reassembly, sink, chunk, first);
    else
        fragment->pending = mcx_event_source_add_pending_gap(sink->events, MCX_LOSS_FRAGMENT,
                                                             &chunk->source.address, fragment->at);
}
