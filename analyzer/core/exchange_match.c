/* Sorts SIP messages into exchanges: retransmissions, hops, forks, retries and border controllers' copies. */
#include "base/hash.h"
#include "core/module.h"

/* Closer than this, it is the same packet on two interfaces: no SIP timer is so short. */
#define SHORTEST_RETRANSMISSION (MCX_SECOND / 5)
#define FORMAT1_PROCEDURES 18

/* One message being sorted. */
typedef struct {
    McxMessage *message;
    McxTransaction hop;   /* its keys */
    guint64 exact_branch; /* a hop from an older case file has its branch hashed as it was written */
    guint64 content_keys[MCX_CONTENT_KEYS];
    McxClassification request;
} Copy;

static guint64 hash_text(guint64 seed, const char *text)
{
    return mcx_hash_stable(seed, text ? text : "", text ? strlen(text) : 0);
}

static Copy copy_of(McxMessage *message)
{
    guint64 seed = message->method == MCX_METHOD_OTHER ? hash_text(0, message->method_name) : message->method;
    seed = hash_text(seed ^ (guint64)message->cseq << 32, message->from_tag);
    /* A branch is a token, so its case means nothing (RFC 3261 7.3.1). */
    g_autofree char *branch = message->branch ? g_ascii_strdown(message->branch, -1) : NULL;
    return (Copy){message,
                  {hash_text(seed, message->call_id), hash_text(0, branch), message->via_count},
                  hash_text(0, message->branch)};
}

/* A retry keeps its Call-ID and method. */
static guint64 retry_key(const McxMessage *message)
{
    return hash_text(~(guint64)message->method, message->call_id);
}

/* A border controller may rewrite To or the Request-URI, From or the asserted identity, but hardly all. */
static void set_content_keys(const McxAnalyzer *analyzer, Copy *copy, guint64 procedure)
{
    const McxMessage *message = copy->message;
    const McxUri *party = mcx_request_party(analyzer, &copy->request, message);
    gboolean from_client = copy->request.sender == MCX_ROLE_CLIENT;
    guint64 content =
        message->bodies.fingerprint ^ message->method ^ procedure ^ (guint64)message->third_party << 16;
    guint64 as_written = hash_text(hash_text(content, message->from.bare), message->to.bare);
    const McxUri *from = from_client ? party : &message->from;
    const McxUri *to = from_client ? &message->to : party;
    gboolean differs =
        g_strcmp0(from->bare, message->from.bare) != 0 || g_strcmp0(to->bare, message->to.bare) != 0;
    copy->content_keys[0] = differs ? hash_text(hash_text(content, from->bare), to->bare) : as_written;
    copy->content_keys[1] = differs ? as_written : 0;
}

static McxTransaction *find_hop(const McxExchange *exchange, const Copy *copy, gboolean any_via_count)
{
    const McxTransaction *like = &copy->hop;
    MCX_FOREACH (McxTransaction, hop, exchange->hops)
        if (hop->request_key == like->request_key &&
            (hop->branch == like->branch || hop->branch == copy->exact_branch) &&
            (any_via_count || hop->via_count == like->via_count))
            return hop;
    return NULL;
}

/* NULL beyond the limit. It shares the rank of the hops with its Call-ID and CSeq. */
static McxTransaction *add_hop(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *like)
{
    if (!mcx_has_room(analyzer, mcx_list_length(exchange->hops), MCX_MAX_HOPS_PER_REQUEST,
                      "hops of one request", NULL))
        return NULL;
    McxTransaction *added = g_memdup2(like, sizeof *like);
    MCX_FOREACH (const McxTransaction, hop, exchange->hops)
        if (hop->request_key == added->request_key)
            added->outranked = hop->outranked;
    mcx_list_add(&exchange->hops, added);
    mcx_exchanges_index(analyzer, exchange, &added->request_key);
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

static void index_content_keys(McxAnalyzer *analyzer, McxExchange *exchange, const Copy *copy)
{
    for (guint i = 0; i < MCX_CONTENT_KEYS; i++)
        mcx_exchanges_unindex(analyzer, exchange, &exchange->content_keys[i]);
    for (guint i = 0; i < MCX_CONTENT_KEYS; i++) {
        exchange->content_keys[i] = copy->content_keys[i];
        mcx_exchanges_index(analyzer, exchange, &exchange->content_keys[i]);
    }
    mcx_exchanges_unindex(analyzer, exchange, &exchange->retry);
    exchange->retry = 0;
}

static void make_nearest(McxAnalyzer *analyzer, McxExchange *exchange, McxTransaction *hop, Copy *copy)
{
    fill_hop(analyzer, hop, copy->message);
    g_ptr_array_find(exchange->hops, hop, &exchange->nearest);
    exchange->at = analyzer->at;
    exchange->clock = analyzer->now;
    index_content_keys(analyzer, exchange, copy);
    mcx_exchange_open(analyzer, exchange, &copy->request);
}

static void classify_copy(McxAnalyzer *analyzer, Copy *copy)
{
    McxClassification request = mcx_classify_request(analyzer, copy->message);
    copy->request = request;
    set_content_keys(analyzer, copy, hash_text(0, request.procedure->name));
}

static void on_repeat(McxAnalyzer *analyzer, McxExchange *exchange, McxTransaction *hop, McxMessage *message)
{
    /* Two captures see each transmission twice, so only one of them counts at a time. */
    gboolean same_capture = hop->last_capture == analyzer->at.capture ||
                            !mcx_coverage_find(&analyzer->coverage, hop->last_capture);
    gboolean resent = same_capture && analyzer->now - hop->last_clock > SHORTEST_RETRANSMISSION;
    mcx_emit_message(analyzer, exchange, resent ? MCX_MESSAGE_RETRANSMISSION : MCX_MESSAGE_COPY, message);
    if (!resent)
        return;
    hop->retransmissions++;
    hop->last_clock = analyzer->now;
    hop->last_capture = analyzer->at.capture;
    mcx_exchange_retransmitted(analyzer, exchange, hop);
}

static void on_other_hop(McxAnalyzer *analyzer, McxExchange *exchange, McxTransaction *hop,
                         McxMessage *message)
{
    fill_hop(analyzer, hop, message);
    mcx_emit_message(analyzer, exchange, MCX_MESSAGE_COPY, message);
    if (!exchange->settled && mcx_exchange_message(exchange)) {
        McxRuleCtx ctx = mcx_rule_ctx(analyzer, exchange);
        MCX_CALL_MODULES(on_request_copy, &ctx);
    }
    mcx_exchange_advance(analyzer, exchange);
}

static void match_known(McxAnalyzer *analyzer, McxExchange *exchange, Copy *copy)
{
    McxTransaction *hop = find_hop(exchange, copy, FALSE);
    if (!hop && !(hop = add_hop(analyzer, exchange, &copy->hop)))
        return;
    gboolean is_whole_at_last =
        hop == mcx_exchange_hop(exchange) && hop->message && hop->message->cut && !copy->message->cut;
    if (is_whole_at_last || (!hop->outranked && hop->via_count < mcx_exchange_hop(exchange)->via_count)) {
        classify_copy(analyzer, copy);
        make_nearest(analyzer, exchange, hop, copy);
    } else if (hop->at.frame) {
        on_repeat(analyzer, exchange, hop, copy->message);
    } else {
        on_other_hop(analyzer, exchange, hop, copy->message);
    }
}

/* Captures' clocks can put a border controller's copy just before its original. */
static gboolean is_original_of(const McxAnalyzer *analyzer, const Copy *copy, const McxExchange *exchange)
{
    const McxTransaction *known = mcx_exchange_hop(exchange);
    if (hash_text(0, copy->message->source) == known->destination)
        return FALSE;
    return hash_text(0, copy->message->destination) == known->source ||
           (exchange->request.proxied && !copy->request.proxied && known->at.capture != analyzer->at.capture);
}

static McxExchange *find_content_key(const McxAnalyzer *analyzer, const Copy *copy, guint index)
{
    McxExchange *found = mcx_exchanges_find(analyzer, copy->content_keys[index]);
    /* Format 1 hashed the procedure's number, in place of its name. */
    gboolean may_be_old =
        analyzer->now - analyzer->format1_clock <= MCX_RADIO_FACTOR * analyzer->settings.ack_timeout;
    for (guint64 number = 0; !found && may_be_old && number < FORMAT1_PROCEDURES; number++) {
        Copy old = *copy;
        set_content_keys(analyzer, &old, number << 8);
        found = mcx_exchanges_find(analyzer, old.content_keys[index]);
        found = found && found->request.procedure == copy->request.procedure ? found : NULL;
    }
    return found;
}

/* The request that this one copies under a new Call-ID, or retries. */
static McxExchange *find_by_content(const McxAnalyzer *analyzer, const Copy *copy, gboolean *replaces)
{
    for (guint i = 0; i < MCX_CONTENT_KEYS && copy->content_keys[i]; i++) {
        McxExchange *same = find_content_key(analyzer, copy, i);
        if (!same || same->phase == MCX_PHASE_UNSEEN)
            continue;
        if (analyzer->now - same->clock <= MCX_COPY_WINDOW &&
            mcx_exchange_hop(same)->source != hash_text(0, copy->message->source)) {
            *replaces = is_original_of(analyzer, copy, same);
            return same;
        }
        *replaces = TRUE;
        if (same->phase == MCX_PHASE_CHALLENGED)
            return same;
    }
    McxExchange *challenged = mcx_exchanges_find(analyzer, retry_key(copy->message));
    *replaces = TRUE;
    return challenged && challenged->phase == MCX_PHASE_CHALLENGED ? challenged : NULL;
}

static void join_exchange(McxAnalyzer *analyzer, McxExchange *exchange, Copy *copy, gboolean replaces)
{
    if (replaces)
        MCX_FOREACH (McxTransaction, earlier, exchange->hops)
            earlier->outranked = TRUE;
    copy->hop.outranked = !replaces;
    McxTransaction *hop = add_hop(analyzer, exchange, &copy->hop);
    if (replaces)
        make_nearest(analyzer, exchange, hop, copy);
    else
        on_other_hop(analyzer, exchange, hop, copy->message);
}

static gboolean is_followed(const Copy *copy)
{
    const McxBodyData *bodies = &copy->message->bodies;
    return copy->request.service || bodies->mc_count || copy->request.partial ||
           copy->message->method == MCX_METHOD_REGISTER;
}

/* `request` holds the responses that came before it, or is NULL. Returns the request that it joined. */
static McxExchange *match_new(McxAnalyzer *analyzer, McxExchange *exchange, Copy *copy)
{
    classify_copy(analyzer, copy);
    if (!is_followed(copy))
        return NULL;
    gboolean replaces = FALSE;
    McxExchange *same = find_by_content(analyzer, copy, &replaces);
    if (same && same->hops->len < MCX_MAX_HOPS_PER_REQUEST / 2) {
        if (exchange)
            mcx_exchanges_remove(analyzer, exchange);
        join_exchange(analyzer, same, copy, replaces);
        return same;
    }
    if (!mcx_has_room(analyzer, analyzer->exchanges.open_count, MCX_MAX_OPEN_REQUESTS, "open requests",
                      NULL)) {
        /* It is passed over, so nothing may be concluded from its absence. */
        McxClassification unknown = {&mcx_other_procedure, .partial = TRUE};
        mcx_request_is_unreadable(&(McxRuleCtx){analyzer, .request = &unknown, copy->message});
        return NULL;
    }

    exchange = exchange ? exchange : mcx_exchanges_add(analyzer);
    exchange->clock = analyzer->now;
    McxTransaction *hop = find_hop(exchange, copy, FALSE);
    if (!hop && !(hop = add_hop(analyzer, exchange, &copy->hop)))
        return NULL;
    make_nearest(analyzer, exchange, hop, copy);
    return exchange;
}

void mcx_exchange_match_request(McxAnalyzer *analyzer, McxMessage *message)
{
    McxHost *proxy =
        message->via_count > 1 || message->third_party ? mcx_host_get(analyzer, message->source) : NULL;
    if (proxy)
        proxy->is_proxy = TRUE;

    Copy copy = copy_of(message);
    McxExchange *exchange = mcx_exchanges_find(analyzer, copy.hop.request_key);
    if (exchange && exchange->phase != MCX_PHASE_UNSEEN)
        match_known(analyzer, exchange, &copy);
    else
        exchange = match_new(analyzer, exchange, &copy);
    mcx_struct_clear(&mcx_classification_desc, &copy.request);
    if (exchange)
        mcx_clock_skew_see_request(analyzer, exchange, copy.hop.request_key);
}

/* A failure gives way to a 2xx, as when a proxy forwards one from a second branch of an INVITE. */
static gboolean keep_response(McxAnalyzer *analyzer, McxTransaction *hop, McxMessage *message)
{
    if (hop->status && (mcx_status_is_success(hop->status) || !mcx_status_is_success(message->status)))
        return FALSE;
    hop->status = message->status;
    hop->response_at = analyzer->at;
    hop->response_clock = analyzer->now;
    mcx_message_unref(hop->response);
    hop->response = mcx_message_ref(message);
    return TRUE;
}

static void await_retry(McxAnalyzer *analyzer, McxExchange *exchange, const McxMessage *challenge)
{
    mcx_exchanges_unindex(analyzer, exchange, &exchange->retry);
    exchange->retry = retry_key(challenge);
    mcx_exchanges_index(analyzer, exchange, &exchange->retry);
}

void mcx_exchange_match_response(McxAnalyzer *analyzer, McxMessage *message)
{
    Copy copy = copy_of(message);
    McxExchange *exchange = mcx_exchanges_find(analyzer, copy.hop.request_key);
    if (!exchange)
        exchange = mcx_exchanges_add(analyzer);
    MCX_CALL_MODULES(on_response_copy, analyzer, exchange, message);
    if (message->status < 200)
        return;

    McxTransaction *hop = find_hop(exchange, &copy, FALSE);
    if (!hop && !(hop = find_hop(exchange, &copy, TRUE)) && !(hop = add_hop(analyzer, exchange, &copy.hop)))
        return;
    gboolean is_new = keep_response(analyzer, hop, message);
    if (exchange->phase == MCX_PHASE_UNSEEN)
        return;

    gboolean counts = is_new && mcx_exchange_counts_hop(exchange, hop);
    gboolean timely = counts && exchange->phase == MCX_PHASE_OPEN;
    mcx_emit_message(analyzer, exchange, timely ? MCX_MESSAGE_RESPONSE : MCX_MESSAGE_OTHER_RESPONSE, message);
    mcx_clock_skew_see_response(analyzer, exchange);
    if (counts && exchange->phase == MCX_PHASE_DONE && !exchange->status)
        MCX_CALL_MODULES(on_late_response, analyzer, exchange, hop);
    mcx_exchange_advance(analyzer, exchange);
    if (timely && exchange->phase == MCX_PHASE_CHALLENGED)
        await_retry(analyzer, exchange, message);
}
