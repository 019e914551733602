#include "net/sctp_reassembly.h"

#include <string.h>

#include "sip/framing.h"

#define LIFETIME (30 * MCX_SECOND)

enum {
    MAX_SHARDS = 1024
};

typedef struct {
    McxPacket chunk; /* its data is `bytes` */
    McxFrameRef at;
    McxTime clock;
    McxPendingGap *doubt;
    gboolean delivered; /* it stays, so that a repeat is known */
    guint8 bytes[];
} Shard;

struct McxSctpReassembly {
    GQueue queue; /* by age */
    McxSctpReassembly *estate;
};

static void free_shard(gpointer shard)
{
    mcx_pending_gap_unref(((Shard *)shard)->doubt);
    g_free(shard);
}

McxSctpReassembly *mcx_sctp_reassembly_new(McxSctpReassembly *estate)
{
    McxSctpReassembly *shards = g_new0(McxSctpReassembly, 1);
    shards->estate = estate;
    return shards;
}

void mcx_sctp_reassembly_free(McxSctpReassembly *shards)
{
    g_queue_clear_full(&shards->queue, free_shard);
    g_free(shards);
}

static void add(McxSctpReassembly *shards, Shard *shard)
{
    const Shard *oldest = NULL;
    while ((oldest = g_queue_peek_head(&shards->queue)) &&
           (shard->clock - oldest->clock > LIFETIME || shards->queue.length >= MAX_SHARDS))
        free_shard(g_queue_pop_head(&shards->queue));
    g_queue_push_tail(&shards->queue, shard);
}

void mcx_sctp_reassembly_bequeath(McxSctpReassembly *shards)
{
    for (Shard *shard; (shard = g_queue_pop_head(&shards->queue));) {
        if (shard->delivered)
            free_shard(shard);
        else
            add(shards->estate, shard);
    }
}

/* The fragment with this number in the chunk's association. */
static Shard *find(const McxSctpReassembly *shards, const McxPacket *chunk, guint32 number)
{
    for (const GList *link = shards->queue.tail; link; link = link->prev) {
        const McxPacket *held = &((Shard *)link->data)->chunk;
        if (held->shard.number == number && held->shard.association == chunk->shard.association &&
            held->destination.port == chunk->destination.port)
            return link->data;
    }
    return NULL;
}

static Shard *find_or_inherit(McxSctpReassembly *shards, const McxPacket *chunk, guint32 number)
{
    Shard *shard = find(shards, chunk, number);
    if (!shard && shards->estate && (shard = find(shards->estate, chunk, number))) {
        g_queue_remove(&shards->estate->queue, shard);
        g_queue_push_head(&shards->queue, shard);
    }
    return shard;
}

/* The first fragment of the shard's message, if all are there. */
static Shard *find_first_of_whole(McxSctpReassembly *shards, Shard *shard)
{
    const Shard *last = shard;
    while (last && !last->chunk.shard.last)
        last = find_or_inherit(shards, &last->chunk, last->chunk.shard.number + 1);
    while (last && shard && !shard->chunk.shard.first)
        shard = find_or_inherit(shards, &shard->chunk, shard->chunk.shard.number - 1);
    return last ? shard : NULL;
}

static void deliver(McxSctpReassembly *shards, const McxPduSink *courier, const McxPacket *ends, Shard *shard)
{
    g_autoptr(GByteArray) message = g_byte_array_new();
    g_autoptr(GArray) pieces = g_array_copy(courier->pieces);
    McxFrameRef now = mcx_event_source_place(courier->probe);
    gboolean cut = FALSE;
    while (shard) {
        const McxPacket *chunk = &shard->chunk;
        g_byte_array_append(message, shard->bytes, cut ? 0 : (guint)chunk->size);
        cut |= chunk->size < chunk->length;
        if (shard->at.frame != now.frame || shard->at.capture != now.capture)
            g_array_append_val(pieces, shard->at);
        g_clear_pointer(&shard->doubt, mcx_pending_gap_cancel);
        shard->delivered = TRUE;
        shard = chunk->shard.last ? NULL : find(shards, chunk, chunk->shard.number + 1);
    }
    McxPduSink inner = *courier;
    inner.pieces = pieces;
    if (message->len > 0 && mcx_framing_is_sip(message->data, message->len, cut))
        mcx_pdu_sink_deliver(&inner, ends, message->data, message->len, cut);
}

void mcx_sctp_reassembly_take(McxSctpReassembly *shards, const McxPduSink *courier, const McxPacket *chunk)
{
    const Shard *same = find(shards, chunk, chunk->shard.number);
    if (same && mcx_event_source_clock(courier->probe) - same->clock <= LIFETIME)
        return;
    Shard *shard = g_malloc(sizeof *shard + chunk->size);
    *shard = (Shard){*chunk, mcx_event_source_place(courier->probe), mcx_event_source_clock(courier->probe)};
    shard->chunk.data = memcpy(shard->bytes, chunk->data, chunk->size);
    add(shards, shard);

    Shard *first = find_first_of_whole(shards, shard);
    if (first)
        deliver(shards, courier, chunk, first);
    else
        shard->doubt = mcx_event_source_add_pending_gap(
            courier->probe, MCX_LOSS_FRAGMENT, mcx_address_text(&chunk->source.address).text, shard->at);
}
