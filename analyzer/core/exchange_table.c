#include "core/exchange_table.h"

#include "base/hash.h"
#include "base/limit.h"
#include "base/list.h"
#include "core/clock_skew.h"
#include "core/identities.h"
#include "core/state.h"

#define MEMORY_SPAN (320 * MCX_SECOND)
/* An answer comes before its request only when two probes' clocks differ. */
#define UNSEEN_SPAN (32 * MCX_SECOND)

G_STATIC_ASSERT(MCX_RULE_COUNT <= 64);

static const McxField hop_fields[] = {
    MCX_PLAIN(1, INT64, McxTransaction, call),
    MCX_PLAIN(2, INT64, McxTransaction, branch),
    MCX_PLAIN(3, INT, McxTransaction, via_count),
    MCX_PLAIN(4, INT, McxTransaction, outranked),
    MCX_PLAIN(5, INT64, McxTransaction, source),
    MCX_PLAIN(6, INT64, McxTransaction, destination),
    MCX_FIELD(7, STRUCT, McxTransaction, at, &mcx_frame_ref_desc),
    MCX_PLAIN(8, TIME, McxTransaction, clock),
    MCX_PLAIN(9, INT, McxTransaction, retransmissions),
    MCX_PLAIN(10, TIME, McxTransaction, last_clock),
    MCX_PLAIN(11, INTERNED, McxTransaction, last_capture),
    MCX_PLAIN(12, INT, McxTransaction, status),
    MCX_FIELD(13, STRUCT, McxTransaction, answer_at, &mcx_frame_ref_desc),
    MCX_PLAIN(14, TIME, McxTransaction, answer_clock),
    MCX_FIELD(15, POINTER, McxTransaction, message, &mcx_message_desc),
    MCX_FIELD(16, POINTER, McxTransaction, answer, &mcx_message_desc),
};
const McxStructDesc mcx_hop_desc = MCX_STRUCT_DESC(McxTransaction, hop_fields);

static const McxField sighting_fields[] = {
    MCX_PLAIN(1, INTERNED, McxCaptureTimes, capture),
    MCX_PLAIN(2, TIME, McxCaptureTimes, asked),
    MCX_PLAIN(3, TIME, McxCaptureTimes, answered),
};
const McxStructDesc mcx_sighting_desc = MCX_STRUCT_DESC(McxCaptureTimes, sighting_fields);

static const McxField request_fields[] = {
    MCX_FIELD(1, STRUCT, McxExchange, timer, &mcx_timer_desc),
    MCX_PLAIN(2, INT64, McxExchange, number),
    MCX_ENUM(3, McxExchange, phase, MCX_PHASE_COUNT),
    MCX_PLAIN(4, TIME, McxExchange, forget_at),
    MCX_FIELD(5, LIST, McxExchange, hops, &mcx_hop_desc),
    MCX_PLAIN(6, INT64, McxExchange, likeness[0]),
    MCX_PLAIN(7, INT64, McxExchange, likeness[1]),
    MCX_PLAIN(8, INT64, McxExchange, retry),
    MCX_PLAIN(9, INT, McxExchange, nearest),
    MCX_FIELD(10, STRUCT, McxExchange, at, &mcx_frame_ref_desc),
    MCX_PLAIN(11, TIME, McxExchange, clock),
    MCX_FIELD(12, STRUCT, McxExchange, reading, &mcx_reading_desc),
    MCX_PLAIN(13, STRING, McxExchange, user),
    MCX_PLAIN(14, STRING, McxExchange, identity),
    MCX_PLAIN(15, TIME, McxExchange, timeout),
    MCX_PLAIN(16, INT, McxExchange, status),
    MCX_PLAIN(17, INT, McxExchange, late_noted),
    MCX_PLAIN(18, INT64, McxExchange, answer_fingerprint),
    MCX_PLAIN(19, INT, McxExchange, settled),
    MCX_FIELD(20, LIST, McxExchange, form_findings, &mcx_result_desc),
    MCX_FIELD(21, LIST, McxExchange, history_findings, &mcx_result_desc),
    MCX_PLAIN(22, INT64, McxExchange, raised),
    MCX_PLAIN(23, INT, McxExchange, names_mc_id),
    MCX_PLAIN(24, INT, McxExchange, sender_seen),
    MCX_PLAIN(25, INT, McxExchange, applied),
    MCX_ENUM(26, McxExchange, replaced[MCX_AREA_ALERT], MCX_FLAG_COUNT),
    MCX_ENUM(27, McxExchange, replaced[MCX_AREA_GROUP], MCX_FLAG_COUNT),
    MCX_FIELD(28, STRUCT, McxExchange, sighting, &mcx_sighting_desc),
    MCX_FIELD(29, LIST, McxExchange, other_sightings, &mcx_sighting_desc),
};
const McxStructDesc mcx_exchange_desc = MCX_STRUCT_DESC(McxExchange, request_fields);

void mcx_exchanges_init(McxExchangeTable *requests)
{
    *requests = (McxExchangeTable){g_hash_table_new(mcx_hash_int64, g_int64_equal)};
}

void mcx_exchanges_clear(McxExchangeTable *requests)
{
    GQueue *queues[] = {&requests->known, &requests->unseen};
    for (gsize i = 0; i < G_N_ELEMENTS(queues); i++)
        for (GList *link; (link = g_queue_pop_head_link(queues[i]));)
            mcx_struct_free(&mcx_exchange_desc, link->data);
    g_hash_table_unref(requests->index);
}

McxExchange *mcx_exchanges_find(const McxAnalyzer *analyzer, guint64 key)
{
    return g_hash_table_lookup(analyzer->requests.index, &key);
}

void mcx_exchanges_index(McxAnalyzer *analyzer, McxExchange *request, guint64 *key)
{
    const McxExchange *rival = *key ? mcx_exchanges_find(analyzer, *key) : NULL;
    /* The newest holds a shared key, in whatever order they are restored. */
    if (*key && (!rival || rival->clock <= request->clock))
        g_hash_table_replace(analyzer->requests.index, key, request);
}

void mcx_exchanges_unindex(McxAnalyzer *analyzer, const McxExchange *request, const guint64 *key)
{
    if (*key && mcx_exchanges_find(analyzer, *key) == request)
        g_hash_table_remove(analyzer->requests.index, key);
}

static GQueue *queue_of(McxAnalyzer *analyzer, const McxExchange *request)
{
    return request->phase == MCX_PHASE_UNSEEN ? &analyzer->requests.unseen : &analyzer->requests.known;
}

static gboolean is_open(McxPhase phase)
{
    return phase == MCX_PHASE_OPEN || phase == MCX_PHASE_CHALLENGED;
}

void mcx_exchanges_insert(McxAnalyzer *analyzer, McxExchange *request)
{
    request->link.data = request;
    g_queue_push_tail_link(queue_of(analyzer, request), &request->link);
    analyzer->requests.open_count += is_open(request->phase);
    MCX_FOREACH (McxTransaction, hop, request->hops)
        mcx_exchanges_index(analyzer, request, &hop->call);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_exchanges_index(analyzer, request, &request->likeness[i]);
    mcx_exchanges_index(analyzer, request, &request->retry);
}

McxExchange *mcx_exchanges_add(McxAnalyzer *analyzer)
{
    McxExchange *request = mcx_struct_new(&mcx_exchange_desc);
    request->forget_at = analyzer->now + UNSEEN_SPAN;
    mcx_exchanges_insert(analyzer, request);
    return request;
}

static void requeue(McxAnalyzer *analyzer, McxExchange *request, GQueue *from, McxTime now)
{
    g_queue_unlink(from, &request->link);
    g_queue_push_tail_link(&analyzer->requests.known, &request->link);
    request->forget_at = now + MEMORY_SPAN;
}

void mcx_exchanges_set_phase(McxAnalyzer *analyzer, McxExchange *request, McxPhase phase)
{
    if (request->phase == MCX_PHASE_UNSEEN)
        requeue(analyzer, request, &analyzer->requests.unseen, analyzer->now);
    analyzer->requests.open_count += is_open(phase) - is_open(request->phase);
    request->phase = phase;
}

void mcx_exchanges_remove(McxAnalyzer *analyzer, McxExchange *request)
{
    MCX_FOREACH (const McxTransaction, hop, request->hops)
        mcx_exchanges_unindex(analyzer, request, &hop->call);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_exchanges_unindex(analyzer, request, &request->likeness[i]);
    mcx_exchanges_unindex(analyzer, request, &request->retry);
    g_queue_unlink(queue_of(analyzer, request), &request->link);
    mcx_struct_free(&mcx_exchange_desc, request);
}

/* Under a flood the oldest go early, so that memory has a bound. */
static McxExchange *first_to_forget(const GQueue *queue, McxTime now)
{
    McxExchange *oldest = queue->head ? queue->head->data : NULL;
    return oldest && (oldest->forget_at < now || queue->length > 2 * MCX_MAX_OPEN_REQUESTS) ? oldest : NULL;
}

void mcx_exchanges_forget_old(McxAnalyzer *analyzer, McxTime now)
{
    McxExchangeTable *requests = &analyzer->requests;
    for (McxExchange *request; (request = first_to_forget(&requests->unseen, now));)
        mcx_exchanges_remove(analyzer, request);
    for (guint left = requests->known.length; left > 0; left--) {
        McxExchange *request = first_to_forget(&requests->known, now);
        if (!request)
            break;
        if (request->timer.slot) {
            requeue(analyzer, request, &requests->known, now);
            continue;
        }
        mcx_clock_skew_remember(analyzer, request);
        mcx_exchanges_remove(analyzer, request);
    }
}

gboolean mcx_exchange_counts_hop(const McxExchange *request, const McxTransaction *hop)
{
    guint nearest = mcx_exchange_hop(request)->via_count;
    /* An answer with fewer Via values has come still nearer the sender than any captured copy. */
    return !hop->outranked && (hop->at.frame ? hop->via_count == nearest : hop->via_count < nearest);
}

McxUser *mcx_exchange_user(const McxAnalyzer *analyzer, const McxExchange *request)
{
    McxUser *user = mcx_user_find(analyzer, request->reading.service, request->user);
    if (user || !request->user)
        return user;
    /* It was listed under its identity, and has since got its MC ID. */
    return mcx_identity_owner(analyzer, request->reading.service, &(McxUri){request->user});
}
