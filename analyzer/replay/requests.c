#include "replay/requests.h"

#include "base/hash.h"
#include "base/limit.h"
#include "base/list.h"
#include "replay/clocks.h"
#include "replay/identities.h"
#include "replay/state.h"

#define MEMORY_SPAN (320 * MCX_SECOND)
/* An answer comes before its request only when two probes' clocks differ. */
#define UNSEEN_SPAN (32 * MCX_SECOND)

G_STATIC_ASSERT(MCX_RULE_COUNT <= 64);

static const McxField hop_fields[] = {
    MCX_PLAIN(1, INT64, McxHop, call),
    MCX_PLAIN(2, INT64, McxHop, branch),
    MCX_PLAIN(3, INT, McxHop, via_count),
    MCX_PLAIN(4, INT, McxHop, outranked),
    MCX_PLAIN(5, INT64, McxHop, source),
    MCX_PLAIN(6, INT64, McxHop, destination),
    MCX_FIELD(7, STRUCT, McxHop, at, &mcx_place_schema),
    MCX_PLAIN(8, TIME, McxHop, clock),
    MCX_PLAIN(9, INT, McxHop, retransmissions),
    MCX_PLAIN(10, TIME, McxHop, last_clock),
    MCX_PLAIN(11, INTERNED, McxHop, last_capture),
    MCX_PLAIN(12, INT, McxHop, status),
    MCX_FIELD(13, STRUCT, McxHop, answer_at, &mcx_place_schema),
    MCX_PLAIN(14, TIME, McxHop, answer_clock),
    MCX_FIELD(15, POINTER, McxHop, message, &mcx_message_schema),
    MCX_FIELD(16, POINTER, McxHop, answer, &mcx_message_schema),
};
const McxSchema mcx_hop_schema = MCX_SCHEMA(McxHop, hop_fields);

static const McxField sighting_fields[] = {
    MCX_PLAIN(1, INTERNED, McxSighting, capture),
    MCX_PLAIN(2, TIME, McxSighting, asked),
    MCX_PLAIN(3, TIME, McxSighting, answered),
};
const McxSchema mcx_sighting_schema = MCX_SCHEMA(McxSighting, sighting_fields);

static const McxField request_fields[] = {
    MCX_FIELD(1, STRUCT, McxRequest, timer, &mcx_timer_schema),
    MCX_PLAIN(2, INT64, McxRequest, number),
    MCX_ENUM(3, McxRequest, phase, MCX_PHASE_COUNT),
    MCX_PLAIN(4, TIME, McxRequest, forget_at),
    MCX_FIELD(5, LIST, McxRequest, hops, &mcx_hop_schema),
    MCX_PLAIN(6, INT64, McxRequest, likeness[0]),
    MCX_PLAIN(7, INT64, McxRequest, likeness[1]),
    MCX_PLAIN(8, INT64, McxRequest, retry),
    MCX_PLAIN(9, INT, McxRequest, nearest),
    MCX_FIELD(10, STRUCT, McxRequest, at, &mcx_place_schema),
    MCX_PLAIN(11, TIME, McxRequest, clock),
    MCX_FIELD(12, STRUCT, McxRequest, reading, &mcx_reading_schema),
    MCX_PLAIN(13, STRING, McxRequest, user),
    MCX_PLAIN(14, STRING, McxRequest, identity),
    MCX_PLAIN(15, TIME, McxRequest, timeout),
    MCX_PLAIN(16, INT, McxRequest, status),
    MCX_PLAIN(17, INT, McxRequest, late_noted),
    MCX_PLAIN(18, INT64, McxRequest, answer_fingerprint),
    MCX_PLAIN(19, INT, McxRequest, settled),
    MCX_FIELD(20, LIST, McxRequest, form_findings, &mcx_record_schema),
    MCX_FIELD(21, LIST, McxRequest, history_findings, &mcx_record_schema),
    MCX_PLAIN(22, INT64, McxRequest, raised),
    MCX_PLAIN(23, INT, McxRequest, names_mc_id),
    MCX_PLAIN(24, INT, McxRequest, sender_seen),
    MCX_PLAIN(25, INT, McxRequest, applied),
    MCX_ENUM(26, McxRequest, replaced[MCX_AREA_ALERT], MCX_FLAG_COUNT),
    MCX_ENUM(27, McxRequest, replaced[MCX_AREA_GROUP], MCX_FLAG_COUNT),
    MCX_FIELD(28, STRUCT, McxRequest, sighting, &mcx_sighting_schema),
    MCX_FIELD(29, LIST, McxRequest, other_sightings, &mcx_sighting_schema),
};
const McxSchema mcx_request_schema = MCX_SCHEMA(McxRequest, request_fields);

void mcx_requests_init(McxRequests *requests)
{
    *requests = (McxRequests){g_hash_table_new(mcx_hash_int64, g_int64_equal)};
}

void mcx_requests_clear(McxRequests *requests)
{
    GQueue *queues[] = {&requests->known, &requests->unseen};
    for (gsize i = 0; i < G_N_ELEMENTS(queues); i++)
        for (GList *link; (link = g_queue_pop_head_link(queues[i]));)
            mcx_schema_free(&mcx_request_schema, link->data);
    g_hash_table_unref(requests->index);
}

McxRequest *mcx_requests_find(const McxEngine *engine, guint64 key)
{
    return g_hash_table_lookup(engine->requests.index, &key);
}

void mcx_requests_index(McxEngine *engine, McxRequest *request, guint64 *key)
{
    const McxRequest *rival = *key ? mcx_requests_find(engine, *key) : NULL;
    /* The newest holds a shared key, in whatever order they are restored. */
    if (*key && (!rival || rival->clock <= request->clock))
        g_hash_table_replace(engine->requests.index, key, request);
}

void mcx_requests_unindex(McxEngine *engine, const McxRequest *request, const guint64 *key)
{
    if (*key && mcx_requests_find(engine, *key) == request)
        g_hash_table_remove(engine->requests.index, key);
}

static GQueue *queue_of(McxEngine *engine, const McxRequest *request)
{
    return request->phase == MCX_PHASE_UNSEEN ? &engine->requests.unseen : &engine->requests.known;
}

static gboolean is_open(McxPhase phase)
{
    return phase == MCX_PHASE_OPEN || phase == MCX_PHASE_CHALLENGED;
}

void mcx_requests_insert(McxEngine *engine, McxRequest *request)
{
    request->link.data = request;
    g_queue_push_tail_link(queue_of(engine, request), &request->link);
    engine->requests.open_count += is_open(request->phase);
    MCX_FOREACH (McxHop, hop, request->hops)
        mcx_requests_index(engine, request, &hop->call);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_requests_index(engine, request, &request->likeness[i]);
    mcx_requests_index(engine, request, &request->retry);
}

McxRequest *mcx_requests_add(McxEngine *engine)
{
    McxRequest *request = mcx_schema_new(&mcx_request_schema);
    request->forget_at = engine->now + UNSEEN_SPAN;
    mcx_requests_insert(engine, request);
    return request;
}

static void requeue(McxEngine *engine, McxRequest *request, GQueue *from, McxTime now)
{
    g_queue_unlink(from, &request->link);
    g_queue_push_tail_link(&engine->requests.known, &request->link);
    request->forget_at = now + MEMORY_SPAN;
}

void mcx_requests_set_phase(McxEngine *engine, McxRequest *request, McxPhase phase)
{
    if (request->phase == MCX_PHASE_UNSEEN)
        requeue(engine, request, &engine->requests.unseen, engine->now);
    engine->requests.open_count += is_open(phase) - is_open(request->phase);
    request->phase = phase;
}

void mcx_requests_remove(McxEngine *engine, McxRequest *request)
{
    MCX_FOREACH (const McxHop, hop, request->hops)
        mcx_requests_unindex(engine, request, &hop->call);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_requests_unindex(engine, request, &request->likeness[i]);
    mcx_requests_unindex(engine, request, &request->retry);
    g_queue_unlink(queue_of(engine, request), &request->link);
    mcx_schema_free(&mcx_request_schema, request);
}

/* Under a flood the oldest go early, so that memory has a bound. */
static McxRequest *first_to_forget(const GQueue *queue, McxTime now)
{
    McxRequest *oldest = queue->head ? queue->head->data : NULL;
    return oldest && (oldest->forget_at < now || queue->length > 2 * MCX_MAX_OPEN_REQUESTS) ? oldest : NULL;
}

void mcx_requests_forget_old(McxEngine *engine, McxTime now)
{
    McxRequests *requests = &engine->requests;
    for (McxRequest *request; (request = first_to_forget(&requests->unseen, now));)
        mcx_requests_remove(engine, request);
    for (guint left = requests->known.length; left > 0; left--) {
        McxRequest *request = first_to_forget(&requests->known, now);
        if (!request)
            break;
        if (request->timer.slot) {
            requeue(engine, request, &requests->known, now);
            continue;
        }
        mcx_clocks_remember(engine, request);
        mcx_requests_remove(engine, request);
    }
}

gboolean mcx_request_counts_hop(const McxRequest *request, const McxHop *hop)
{
    guint nearest = mcx_request_hop(request)->via_count;
    /* An answer with fewer Via values has come still nearer the sender than any captured copy. */
    return !hop->outranked && (hop->at.frame ? hop->via_count == nearest : hop->via_count < nearest);
}

McxUser *mcx_request_user(const McxEngine *engine, const McxRequest *request)
{
    McxUser *user = mcx_user_find(engine, request->reading.service, request->user);
    if (user || !request->user)
        return user;
    /* It was listed under its identity, and has since got its MC ID. */
    return mcx_identity_owner(engine, request->reading.service, &(McxUri){request->user});
}
