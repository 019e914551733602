#include "replay/copies.h"

#include <string.h>

#include "base/hash.h"
#include "base/limit.h"
#include "base/list.h"
#include "replay/exchange.h"
#include "replay/nodes.h"
#include "replay/output.h"
#include "replay/state.h"
#include "replay/steps.h"
#include "rules/procedures.h"

/* Closer than this, it is the same packet on two interfaces: no SIP timer is so short. */
#define SHORTEST_RETRANSMISSION (MCX_SECOND / 5)

/* One message being sorted. */
typedef struct {
    McxMessage *message;
    McxHop hop; /* its keys */
    guint64 likeness[MCX_LIKENESS_COUNT];
    McxReading reading;
} Copy;

static guint64 hash_text(guint64 seed, const char *text)
{
    return mcx_hash_stable(seed, text ? text : "", text ? strlen(text) : 0);
}

static Copy copy_of(McxMessage *message)
{
    guint64 seed = message->method == MCX_METHOD_OTHER ? hash_text(0, message->method_name) : message->method;
    seed = hash_text(seed ^ (guint64)message->cseq << 32, message->from_tag);
    return (Copy){message,
                  {hash_text(seed, message->call_id), hash_text(0, message->branch), message->via_count}};
}

/* A retry keeps its Call-ID and method. */
static guint64 retry_key(const McxMessage *message)
{
    return hash_text(~(guint64)message->method, message->call_id);
}

/* A border controller may rewrite To or the Request-URI, From or the asserted identity, but hardly all. */
static void set_likeness(const McxEngine *engine, Copy *copy)
{
    const McxMessage *message = copy->message;
    const McxUri *party = mcx_reading_party(engine, &copy->reading, message);
    gboolean from_client = copy->reading.sender == MCX_ROLE_CLIENT;
    guint64 content = message->facts.fingerprint ^ message->method ^ (guint64)copy->reading.procedure << 8 ^
                      (guint64)message->third_party << 16;
    guint64 as_written = hash_text(hash_text(content, message->from.bare), message->to.bare);
    const McxUri *from = from_client ? party : &message->from;
    const McxUri *to = from_client ? &message->to : party;
    gboolean differs =
        g_strcmp0(from->bare, message->from.bare) != 0 || g_strcmp0(to->bare, message->to.bare) != 0;
    copy->likeness[0] = differs ? hash_text(hash_text(content, from->bare), to->bare) : as_written;
    copy->likeness[1] = differs ? as_written : 0;
}

static McxHop *find_hop(const McxRequest *request, const McxHop *like, gboolean any_via_count)
{
    MCX_FOREACH (McxHop, hop, request->hops)
        if (hop->call == like->call && hop->branch == like->branch &&
            (any_via_count || hop->via_count == like->via_count))
            return hop;
    return NULL;
}

/* NULL beyond the limit. It shares the rank of the hops with its Call-ID and CSeq. */
static McxHop *add_hop(McxEngine *engine, McxRequest *request, const McxHop *like)
{
    if (!mcx_has_room(engine, mcx_list_length(request->hops), MCX_MAX_HOPS_PER_REQUEST, "hops of one request",
                      NULL))
        return NULL;
    McxHop *added = g_memdup2(like, sizeof *like);
    MCX_FOREACH (const McxHop, hop, request->hops)
        if (hop->call == added->call)
            added->outranked = hop->outranked;
    mcx_list_add(&request->hops, added);
    mcx_requests_index(engine, request, &added->call);
    return added;
}

static void fill_hop(McxEngine *engine, McxHop *hop, McxMessage *message)
{
    hop->source = hash_text(0, message->source);
    hop->destination = hash_text(0, message->destination);
    hop->at = engine->at;
    hop->clock = hop->last_clock = engine->now;
    hop->last_capture = engine->at.capture;
    mcx_message_unref(hop->message);
    hop->message = mcx_message_ref(message);
}

static void index_likeness(McxEngine *engine, McxRequest *request, const Copy *copy)
{
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_requests_unindex(engine, request, &request->likeness[i]);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++) {
        request->likeness[i] = copy->likeness[i];
        mcx_requests_index(engine, request, &request->likeness[i]);
    }
    mcx_requests_unindex(engine, request, &request->retry);
    request->retry = 0;
}

static void make_nearest(McxEngine *engine, McxRequest *request, McxHop *hop, Copy *copy)
{
    fill_hop(engine, hop, copy->message);
    g_ptr_array_find(request->hops, hop, &request->nearest);
    request->at = engine->at;
    request->clock = engine->now;
    index_likeness(engine, request, copy);
    mcx_exchange_open(engine, request, &copy->reading);
}

static void read_copy(McxEngine *engine, Copy *copy)
{
    copy->reading = mcx_reading_of(engine, copy->message);
    set_likeness(engine, copy);
}

static void take_repeat(McxEngine *engine, McxRequest *request, McxHop *hop, McxMessage *message)
{
    /* Two probes see each transmission twice, so only one of them counts at a time. */
    gboolean same_probe =
        hop->last_capture == engine->at.capture || !mcx_watch_is_open(&engine->watch, hop->last_capture);
    gboolean resent = same_probe && engine->now - hop->last_clock > SHORTEST_RETRANSMISSION;
    mcx_send_step(engine, request, resent ? MCX_STEP_RETRANSMISSION : MCX_STEP_COPY, message);
    if (!resent)
        return;
    hop->retransmissions++;
    hop->last_clock = engine->now;
    hop->last_capture = engine->at.capture;
    mcx_exchange_retransmitted(engine, request, hop);
}

static void take_other_hop(McxEngine *engine, McxRequest *request, McxHop *hop, McxMessage *message)
{
    fill_hop(engine, hop, message);
    mcx_send_step(engine, request, MCX_STEP_COPY, message);
    mcx_exchange_advance(engine, request);
}

static void take_known(McxEngine *engine, McxRequest *request, Copy *copy)
{
    McxHop *hop = find_hop(request, &copy->hop, FALSE);
    if (!hop && !(hop = add_hop(engine, request, &copy->hop)))
        return;
    gboolean is_whole_at_last =
        hop == mcx_request_hop(request) && hop->message && hop->message->cut && !copy->message->cut;
    if (is_whole_at_last || (!hop->outranked && hop->via_count < mcx_request_hop(request)->via_count)) {
        read_copy(engine, copy);
        make_nearest(engine, request, hop, copy);
    } else if (hop->at.frame) {
        take_repeat(engine, request, hop, copy->message);
    } else {
        take_other_hop(engine, request, hop, copy->message);
    }
}

/* Probes' clocks can put a border controller's copy just before its original. */
static gboolean is_original_of(const McxEngine *engine, const Copy *copy, const McxRequest *request)
{
    const McxHop *known = mcx_request_hop(request);
    if (hash_text(0, copy->message->source) == known->destination)
        return FALSE;
    return hash_text(0, copy->message->destination) == known->source ||
           (request->reading.relayed && !copy->reading.relayed && known->at.capture != engine->at.capture);
}

/* The request that this one copies under a new Call-ID, or retries. */
static McxRequest *find_twin(const McxEngine *engine, const Copy *copy, gboolean *replaces)
{
    for (guint i = 0; i < MCX_LIKENESS_COUNT && copy->likeness[i]; i++) {
        McxRequest *twin = mcx_requests_find(engine, copy->likeness[i]);
        if (!twin || twin->phase == MCX_PHASE_UNSEEN)
            continue;
        if (engine->now - twin->clock <= MCX_COPY_WINDOW &&
            mcx_request_hop(twin)->source != hash_text(0, copy->message->source)) {
            *replaces = is_original_of(engine, copy, twin);
            return twin;
        }
        *replaces = TRUE;
        if (twin->phase == MCX_PHASE_CHALLENGED)
            return twin;
    }
    McxRequest *challenged = mcx_requests_find(engine, retry_key(copy->message));
    *replaces = TRUE;
    return challenged && challenged->phase == MCX_PHASE_CHALLENGED ? challenged : NULL;
}

static void take_twin(McxEngine *engine, McxRequest *request, Copy *copy, gboolean replaces)
{
    if (replaces)
        MCX_FOREACH (McxHop, earlier, request->hops)
            earlier->outranked = TRUE;
    copy->hop.outranked = !replaces;
    McxHop *hop = add_hop(engine, request, &copy->hop);
    if (replaces)
        make_nearest(engine, request, hop, copy);
    else
        take_other_hop(engine, request, hop, copy->message);
}

static gboolean is_followed(const Copy *copy)
{
    const McxFacts *facts = &copy->message->facts;
    return copy->reading.service || facts->mc_count || copy->reading.partial ||
           copy->message->method == MCX_METHOD_REGISTER;
}

/* `request` holds the answers that came before it, or is NULL. Returns the request that it joined. */
static McxRequest *take_new(McxEngine *engine, McxRequest *request, Copy *copy)
{
    read_copy(engine, copy);
    if (!is_followed(copy))
        return NULL;
    gboolean replaces = FALSE;
    McxRequest *twin = find_twin(engine, copy, &replaces);
    if (twin && twin->hops->len < MCX_MAX_HOPS_PER_REQUEST / 2) {
        if (request)
            mcx_requests_remove(engine, request);
        take_twin(engine, twin, copy, replaces);
        return twin;
    }
    if (!mcx_has_room(engine, engine->requests.open_count, MCX_MAX_OPEN_REQUESTS, "open requests", NULL)) {
        mcx_rules_miss_request(engine, copy->message);
        return NULL;
    }

    request = request ? request : mcx_requests_add(engine);
    request->clock = engine->now;
    McxHop *hop = find_hop(request, &copy->hop, FALSE);
    if (!hop && !(hop = add_hop(engine, request, &copy->hop)))
        return NULL;
    make_nearest(engine, request, hop, copy);
    return request;
}

void mcx_copies_take_request(McxEngine *engine, McxMessage *message)
{
    McxNode *proxy =
        message->via_count > 1 || message->third_party ? mcx_node_get(engine, message->source) : NULL;
    if (proxy)
        proxy->is_proxy = TRUE;

    Copy copy = copy_of(message);
    McxRequest *request = mcx_requests_find(engine, copy.hop.call);
    if (request && request->phase != MCX_PHASE_UNSEEN)
        take_known(engine, request, &copy);
    else
        request = take_new(engine, request, &copy);
    mcx_schema_clear(&mcx_reading_schema, &copy.reading);
    if (request)
        mcx_clocks_see_request(engine, request, copy.hop.call);
}

/* A failure gives way to a 2xx, as when a proxy forwards one from a second branch of an INVITE. */
static gboolean record_answer(McxEngine *engine, McxHop *hop, McxMessage *message)
{
    if (hop->status && (mcx_status_is_success(hop->status) || !mcx_status_is_success(message->status)))
        return FALSE;
    hop->status = message->status;
    hop->answer_at = engine->at;
    hop->answer_clock = engine->now;
    mcx_message_unref(hop->answer);
    hop->answer = mcx_message_ref(message);
    return TRUE;
}

static void await_retry(McxEngine *engine, McxRequest *request, const McxMessage *challenge)
{
    mcx_requests_unindex(engine, request, &request->retry);
    request->retry = retry_key(challenge);
    mcx_requests_index(engine, request, &request->retry);
}

void mcx_copies_take_response(McxEngine *engine, McxMessage *message)
{
    Copy copy = copy_of(message);
    McxRequest *request = mcx_requests_find(engine, copy.hop.call);
    if (!request)
        request = mcx_requests_add(engine);
    mcx_rules_judge_response_bodies(engine, request, message);
    if (message->status < 200)
        return;

    McxHop *hop = find_hop(request, &copy.hop, FALSE);
    if (!hop && !(hop = find_hop(request, &copy.hop, TRUE)) && !(hop = add_hop(engine, request, &copy.hop)))
        return;
    gboolean is_new = record_answer(engine, hop, message);
    if (request->phase == MCX_PHASE_UNSEEN)
        return;

    gboolean counts = is_new && mcx_request_counts_hop(request, hop);
    gboolean timely = counts && request->phase == MCX_PHASE_OPEN;
    mcx_send_step(engine, request, timely ? MCX_STEP_ANSWER : MCX_STEP_OTHER_ANSWER, message);
    mcx_clocks_see_answer(engine, request);
    if (counts && request->phase == MCX_PHASE_DONE && !request->status)
        mcx_rules_judge_late_answer(engine, request, hop);
    mcx_exchange_advance(engine, request);
    if (timely && request->phase == MCX_PHASE_CHALLENGED)
        await_retry(engine, request, message);
}
