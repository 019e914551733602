#include "core/exchange_match.h"

#include <string.h>

#include "base/hash.h"
#include "base/limit.h"
#include "base/list.h"
#include "core/emit.h"
#include "core/exchange.h"
#include "core/exchange_messages.h"
#include "core/hosts.h"
#include "core/state.h"
#include "procedures/procedures.h"

/* Closer than this, it is the same packet on two interfaces: no SIP timer is so short. */
#define SHORTEST_RETRANSMISSION (MCX_SECOND / 5)

/* One message being sorted. */
typedef struct {
    McxMessage *message;
    McxTransaction hop; /* its keys */
    guint64 likeness[MCX_LIKENESS_COUNT];
    McxClassification reading;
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
static void set_likeness(const McxAnalyzer *analyzer, Copy *copy)
{
    const McxMessage *message = copy->message;
    const McxUri *party = mcx_reading_party(analyzer, &copy->reading, message);
    gboolean from_client = copy->reading.sender == MCX_ROLE_CLIENT;
    guint64 content = message->bodies.fingerprint ^ message->method ^ (guint64)copy->reading.procedure << 8 ^
                      (guint64)message->third_party << 16;
    guint64 as_written = hash_text(hash_text(content, message->from.bare), message->to.bare);
    const McxUri *from = from_client ? party : &message->from;
    const McxUri *to = from_client ? &message->to : party;
    gboolean differs =
        g_strcmp0(from->bare, message->from.bare) != 0 || g_strcmp0(to->bare, message->to.bare) != 0;
    copy->likeness[0] = differs ? hash_text(hash_text(content, from->bare), to->bare) : as_written;
    copy->likeness[1] = differs ? as_written : 0;
}

static McxTransaction *find_hop(const McxExchange *request, const McxTransaction *like,
                                gboolean any_via_count)
{
    MCX_FOREACH (McxTransaction, hop, request->hops)
        if (hop->call == like->call && hop->branch == like->branch &&
            (any_via_count || hop->via_count == like->via_count))
            return hop;
    return NULL;
}

/* NULL beyond the limit. It shares the rank of the hops with its Call-ID and CSeq. */
static McxTransaction *add_hop(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *like)
{
    if (!mcx_has_room(analyzer, mcx_list_length(request->hops), MCX_MAX_HOPS_PER_REQUEST,
                      "hops of one request", NULL))
        return NULL;
    McxTransaction *added = g_memdup2(like, sizeof *like);
    MCX_FOREACH (const McxTransaction, hop, request->hops)
        if (hop->call == added->call)
            added->outranked = hop->outranked;
    mcx_list_add(&request->hops, added);
    mcx_exchanges_index(analyzer, request, &added->call);
    return added;
}

static void fill_hop(McxAnalyzer *analyzer, McxTransaction *hop, McxMessage *message)
{
    hop->source = hash_text(0, message->source);
    hop->destination = hash_text(0, message->destination);
    hop->at = analyzer->at;
    hop->clock = hop->last_clock = analyzer->now;
    hop->last_capture = analyzer->at.capture;
    mcx_message_unref(hop->message);
    hop->message = mcx_message_ref(message);
}

static void index_likeness(McxAnalyzer *analyzer, McxExchange *request, const Copy *copy)
{
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++)
        mcx_exchanges_unindex(analyzer, request, &request->likeness[i]);
    for (guint i = 0; i < MCX_LIKENESS_COUNT; i++) {
        request->likeness[i] = copy->likeness[i];
        mcx_exchanges_index(analyzer, request, &request->likeness[i]);
    }
    mcx_exchanges_unindex(analyzer, request, &request->retry);
    request->retry = 0;
}

static void make_nearest(McxAnalyzer *analyzer, McxExchange *request, McxTransaction *hop, Copy *copy)
{
    fill_hop(analyzer, hop, copy->message);
    g_ptr_array_find(request->hops, hop, &request->nearest);
    request->at = analyzer->at;
    request->clock = analyzer->now;
    index_likeness(analyzer, request, copy);
    mcx_exchange_open(analyzer, request, &copy->reading);
}

static void read_copy(McxAnalyzer *analyzer, Copy *copy)
{
    copy->reading = mcx_reading_of(analyzer, copy->message);
    set_likeness(analyzer, copy);
}

static void take_repeat(McxAnalyzer *analyzer, McxExchange *request, McxTransaction *hop, McxMessage *message)
{
    /* Two probes see each transmission twice, so only one of them counts at a time. */
    gboolean same_probe =
        hop->last_capture == analyzer->at.capture || !mcx_coverage_find(&analyzer->watch, hop->last_capture);
    gboolean resent = same_probe && analyzer->now - hop->last_clock > SHORTEST_RETRANSMISSION;
    mcx_send_step(analyzer, request, resent ? MCX_MESSAGE_RETRANSMISSION : MCX_MESSAGE_COPY, message);
    if (!resent)
        return;
    hop->retransmissions++;
    hop->last_clock = analyzer->now;
    hop->last_capture = analyzer->at.capture;
    mcx_exchange_retransmitted(analyzer, request, hop);
}

static void take_other_hop(McxAnalyzer *analyzer, McxExchange *request, McxTransaction *hop,
                           McxMessage *message)
{
    fill_hop(analyzer, hop, message);
    mcx_send_step(analyzer, request, MCX_MESSAGE_COPY, message);
    mcx_exchange_advance(analyzer, request);
}

static void take_known(McxAnalyzer *analyzer, McxExchange *request, Copy *copy)
{
    McxTransaction *hop = find_hop(request, &copy->hop, FALSE);
    if (!hop && !(hop = add_hop(analyzer, request, &copy->hop)))
        return;
    gboolean is_whole_at_last =
        hop == mcx_exchange_hop(request) && hop->message && hop->message->cut && !copy->message->cut;
    if (is_whole_at_last || (!hop->outranked && hop->via_count < mcx_exchange_hop(request)->via_count)) {
        read_copy(analyzer, copy);
        make_nearest(analyzer, request, hop, copy);
    } else if (hop->at.frame) {
        take_repeat(analyzer, request, hop, copy->message);
    } else {
        take_other_hop(analyzer, request, hop, copy->message);
    }
}

/* Probes' clocks can put a border controller's copy just before its original. */
static gboolean is_original_of(const McxAnalyzer *analyzer, const Copy *copy, const McxExchange *request)
{
    const McxTransaction *known = mcx_exchange_hop(request);
    if (hash_text(0, copy->message->source) == known->destination)
        return FALSE;
    return hash_text(0, copy->message->destination) == known->source ||
           (request->reading.relayed && !copy->reading.relayed && known->at.capture != analyzer->at.capture);
}

/* The request that this one copies under a new Call-ID, or retries. */
static McxExchange *find_twin(const McxAnalyzer *analyzer, const Copy *copy, gboolean *replaces)
{
    for (guint i = 0; i < MCX_LIKENESS_COUNT && copy->likeness[i]; i++) {
        McxExchange *twin = mcx_exchanges_find(analyzer, copy->likeness[i]);
        if (!twin || twin->phase == MCX_PHASE_UNSEEN)
            continue;
        if (analyzer->now - twin->clock <= MCX_COPY_WINDOW &&
            mcx_exchange_hop(twin)->source != hash_text(0, copy->message->source)) {
            *replaces = is_original_of(analyzer, copy, twin);
            return twin;
        }
        *replaces = TRUE;
        if (twin->phase == MCX_PHASE_CHALLENGED)
            return twin;
    }
    McxExchange *challenged = mcx_exchanges_find(analyzer, retry_key(copy->message));
    *replaces = TRUE;
    return challenged && challenged->phase == MCX_PHASE_CHALLENGED ? challenged : NULL;
}

static void take_twin(McxAnalyzer *analyzer, McxExchange *request, Copy *copy, gboolean replaces)
{
    if (replaces)
        MCX_FOREACH (McxTransaction, earlier, request->hops)
            earlier->outranked = TRUE;
    copy->hop.outranked = !replaces;
    McxTransaction *hop = add_hop(analyzer, request, &copy->hop);
    if (replaces)
        make_nearest(analyzer, request, hop, copy);
    else
        take_other_hop(analyzer, request, hop, copy->message);
}

static gboolean is_followed(const Copy *copy)
{
    const McxBodyData *bodies = &copy->message->bodies;
    return copy->reading.service || bodies->mc_count || copy->reading.partial ||
           copy->message->method == MCX_METHOD_REGISTER;
}

/* `request` holds the answers that came before it, or is NULL. Returns the request that it joined. */
static McxExchange *take_new(McxAnalyzer *analyzer, McxExchange *request, Copy *copy)
{
    read_copy(analyzer, copy);
    if (!is_followed(copy))
        return NULL;
    gboolean replaces = FALSE;
    McxExchange *twin = find_twin(analyzer, copy, &replaces);
    if (twin && twin->hops->len < MCX_MAX_HOPS_PER_REQUEST / 2) {
        if (request)
            mcx_exchanges_remove(analyzer, request);
        take_twin(analyzer, twin, copy, replaces);
        return twin;
    }
    if (!mcx_has_room(analyzer, analyzer->requests.open_count, MCX_MAX_OPEN_REQUESTS, "open requests",
                      NULL)) {
        mcx_rules_miss_request(analyzer, copy->message);
        return NULL;
    }

    request = request ? request : mcx_exchanges_add(analyzer);
    request->clock = analyzer->now;
    McxTransaction *hop = find_hop(request, &copy->hop, FALSE);
    if (!hop && !(hop = add_hop(analyzer, request, &copy->hop)))
        return NULL;
    make_nearest(analyzer, request, hop, copy);
    return request;
}

void mcx_copies_take_request(McxAnalyzer *analyzer, McxMessage *message)
{
    McxHost *proxy =
        message->via_count > 1 || message->third_party ? mcx_host_get(analyzer, message->source) : NULL;
    if (proxy)
        proxy->is_proxy = TRUE;

    Copy copy = copy_of(message);
    McxExchange *request = mcx_exchanges_find(analyzer, copy.hop.call);
    if (request && request->phase != MCX_PHASE_UNSEEN)
        take_known(analyzer, request, &copy);
    else
        request = take_new(analyzer, request, &copy);
    mcx_struct_clear(&mcx_reading_desc, &copy.reading);
    if (request)
        mcx_clock_skew_see_request(analyzer, request, copy.hop.call);
}

/* A failure gives way to a 2xx, as when a proxy forwards one from a second branch of an INVITE. */
static gboolean record_answer(McxAnalyzer *analyzer, McxTransaction *hop, McxMessage *message)
{
    if (hop->status && (mcx_status_is_success(hop->status) || !mcx_status_is_success(message->status)))
        return FALSE;
    hop->status = message->status;
    hop->answer_at = analyzer->at;
    hop->answer_clock = analyzer->now;
    mcx_message_unref(hop->answer);
    hop->answer = mcx_message_ref(message);
    return TRUE;
}

static void await_retry(McxAnalyzer *analyzer, McxExchange *request, const McxMessage *challenge)
{
    mcx_exchanges_unindex(analyzer, request, &request->retry);
    request->retry = retry_key(challenge);
    mcx_exchanges_index(analyzer, request, &request->retry);
}

void mcx_copies_take_response(McxAnalyzer *analyzer, McxMessage *message)
{
    Copy copy = copy_of(message);
    McxExchange *request = mcx_exchanges_find(analyzer, copy.hop.call);
    if (!request)
        request = mcx_exchanges_add(analyzer);
    mcx_rules_judge_response_bodies(analyzer, request, message);
    if (message->status < 200)
        return;

    McxTransaction *hop = find_hop(request, &copy.hop, FALSE);
    if (!hop && !(hop = find_hop(request, &copy.hop, TRUE)) && !(hop = add_hop(analyzer, request, &copy.hop)))
        return;
    gboolean is_new = record_answer(analyzer, hop, message);
    if (request->phase == MCX_PHASE_UNSEEN)
        return;

    gboolean counts = is_new && mcx_exchange_counts_hop(request, hop);
    gboolean timely = counts && request->phase == MCX_PHASE_OPEN;
    mcx_send_step(analyzer, request, timely ? MCX_MESSAGE_ANSWER : MCX_MESSAGE_OTHER_ANSWER, message);
    mcx_clock_skew_see_answer(analyzer, request);
    if (counts && request->phase == MCX_PHASE_DONE && !request->status)
        mcx_rules_judge_late_answer(analyzer, request, hop);
    mcx_exchange_advance(analyzer, request);
    if (timely && request->phase == MCX_PHASE_CHALLENGED)
        await_retry(analyzer, request, message);
}
