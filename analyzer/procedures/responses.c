/* Whether a request got the answer that was due, and who is to be looked at if not. */
#include "body/warning.h"
#include "procedures/area_notifications.h"

/* clang-format off */
static McxRuleInfo ack_missing = {"ack-missing", MCX_SEVERITY_ERROR, "Answers",
    "A request was never answered",
    "A final response must reach the sender within --ack-timeout, or four times that when the first "
    "retransmission came after 1.5 to 2.5 s, as on a radio leg. This holds for area notifications, "
    "location messages, alerts, affiliation and authorisation.",
    "The receiver is out of coverage or ignores the request, or a proxy loses the request or its answer.",
    "Capture nearer the receiver, and see how far the request and any answer get.",
    .binds_receivers = MCX_FROM_CLIENT | MCX_FROM_SERVER};
static McxRuleInfo ack_unseen = {"ack-unseen", MCX_SEVERITY_WARNING, "Answers",
    "No answer shows, but the capture may have missed it",
    "An answer was due and none shows. Either the capture is blind to the peer and the sender did not "
    "keep retransmitting, or the captures end after 4 s or more of waiting.",
    "Encrypted ESP or TLS, lost packets, a tap on one direction only, or a capture stopped early.",
    "Capture both directions for longer, or give the keys with -o.",
    .binds_receivers = MCX_FROM_CLIENT | MCX_FROM_SERVER};
static McxRuleInfo ack_late = {"ack-late", MCX_SEVERITY_NOTE, "Answers",
    "The answer came after the timeout",
    "An answer counts only within the timeout. A later one changes no state.",
    "The receiver was out of coverage or overloaded, or a proxy gave up and answered 408.",
    "If this network's SIP timers are longer, raise --ack-timeout.",
    .binds_receivers = MCX_FROM_CLIENT | MCX_FROM_SERVER};
static McxRuleInfo ack_rejected = {"ack-rejected", MCX_SEVERITY_ERROR, "Answers",
    "A server's request was rejected",
    "The client accepts area notifications and location messages with 200. This one got 3xx to 6xx, so "
    "it took no effect. A 401 or 407 challenge is no rejection.",
    "From the core, 404 means that it cannot route the identity, and 408 or 480 that it cannot reach "
    "the client. From the client, 400, 403 or 415 mean that it does not accept the request.",
    "See who answered, and whether the user was registered at that time.",
    .binds_receivers = MCX_FROM_SERVER};
static McxRuleInfo ack_not_200 = {"ack-not-200", MCX_SEVERITY_ERROR, "Answers",
    "An area notification was accepted, but not with 200",
    "The client answers an area notification with 200. On any other 2xx the server records nothing.",
    "The client answers every MESSAGE with 202, or a message store accepted it on the client's behalf.",
    "See who answered, and whether the server sends the notification again.",
    .binds_receivers = MCX_NEEDS_200};
static McxRuleInfo request_refused = {"request-refused", MCX_SEVERITY_WARNING, "Answers",
    "A client's request was refused",
    "An alert, Report, affiliation or authorisation normally succeeds. This one got 3xx to 6xx, which "
    "may be the right answer. A 401 or 407 challenge is no refusal.",
    "The user lacks a right or a membership, the token has expired, or the server does not know the user.",
    "Read the MC code in the Warning header, and compare with the user's profile and the group's document.",
    .binds_senders = MCX_FROM_CLIENT};
/* clang-format on */

/* By then three transmissions have gone unanswered, which is more than a capture stopped early. */
#define SUSPICIOUS_SILENCE (4 * MCX_SECOND)
#define SIP_TIMER_F (32 * MCX_SECOND)

/* Of an exchange: whether a late response was reported. */
static const McxField late_fields[] = {{1, MCX_FIELD_INT}};
static const McxStructDesc late_desc = MCX_SLOT_DESC("late-response/1", gboolean, late_fields);

/* NULL when no rule checks the response. */
static const char *response_clause(const McxClassification *request)
{
    const McxProcedure *procedure = request->procedure;
    if (!request->service || request->malformed || !procedure->response_clause)
        return NULL;
    return request->sender == MCX_ROLE_CLIENT ? procedure->clause : procedure->response_clause;
}

static gboolean needs_200(const McxRuleCtx *ctx)
{
    return (ctx->request->procedure->flags & MCX_NEEDS_200) != 0;
}

static McxResult *raise_finding(const McxRuleCtx *ctx, const McxRuleInfo *rule, const char *message)
{
    McxResult *result = mcx_finding_add(ctx, rule, NULL, "%s", message);
    result->finding->clause = response_clause(ctx->request);
    return result;
}

static const char *subject(const McxRuleCtx *ctx)
{
    const McxExchange *exchange = ctx->exchange;
    const char *party = exchange->user ? exchange->user : exchange->identity;
    const char *procedure = ctx->request->procedure->name;
    if (!party)
        return procedure;
    return mcx_tmp_printf(ctx->analyzer, "%s %s %s", procedure,
                          ctx->request->sender == MCX_ROLE_CLIENT ? "of" : "for", party);
}

static const char *status_text(McxAnalyzer *analyzer, const McxTransaction *hop)
{
    const char *reason = hop->response && hop->response->reason ? hop->response->reason : "";
    return mcx_tmp_printf(analyzer, "%u%s%s", hop->status, *reason ? " " : "", reason);
}

/* Whether `one` lies farther from the sender. A border controller's copies lie beyond all others. */
static gboolean is_farther(const McxTransaction *one, const McxTransaction *other)
{
    if (one->outranked != other->outranked)
        return one->outranked;
    return one->via_count > other->via_count;
}

/* The hops of the present attempt, as against one that was challenged. */
static gboolean is_current(const McxExchange *exchange, const McxTransaction *hop)
{
    return !hop->outranked ||
           (!mcx_status_is_challenge(hop->status) && hop->clock >= exchange->clock - MCX_COPY_WINDOW);
}

static gboolean is_client_address(const McxRuleCtx *ctx, const McxTransaction *hop, const char *address)
{
    const char *uri = hop->message ? hop->message->request_uri.bare : NULL;
    const char *host = uri && *address ? strstr(uri, address) : NULL;
    if (host && host > uri && strchr("@:[", host[-1]) && strchr(":]", host[strlen(address)]))
        return TRUE;
    return ctx->user && g_strcmp0(ctx->user->address, address) == 0;
}

/* The request's receiver, unless `address` is known to be a proxy's. */
static void suspect_receiver(const McxRuleCtx *ctx, McxResult *result, const char *address, const char *agent)
{
    if (mcx_host_is_proxy(ctx->analyzer, address))
        mcx_finding_set_suspect(result, MCX_ROLE_NETWORK, address, agent);
    else if (ctx->request->sender == MCX_ROLE_CLIENT)
        mcx_finding_set_suspect(result, MCX_ROLE_SERVER, address, agent);
    else
        mcx_finding_set_suspect(result, MCX_ROLE_CLIENT, address,
                                agent || !ctx->user ? agent : ctx->user->agent);
}

/* Says where a response was last seen or else how far the request got, and makes that node the suspect. */
static const char *explain_silence(const McxRuleCtx *ctx, McxResult *result)
{
    const McxTransaction *farthest = mcx_exchange_hop(ctx->exchange);
    const McxTransaction *answered = NULL;
    MCX_FOREACH (const McxTransaction, hop, ctx->exchange->hops) {
        if (!is_current(ctx->exchange, hop))
            continue;
        if (hop->message && is_farther(hop, farthest))
            farthest = hop;
        if (hop->response && (!answered || is_farther(answered, hop)))
            answered = hop;
    }
    if (answered && !answered->outranked &&
        answered->via_count == mcx_exchange_hop(ctx->exchange)->via_count) {
        suspect_receiver(ctx, result, answered->response->source, answered->response->agent);
        mcx_finding_relate(result, MCX_RELATION_COPY, &answered->response_at);
        return mcx_tmp_printf(ctx->analyzer, "The %u in %s is on another Via branch.", answered->status,
                              mcx_ctx_frame_text(ctx, &answered->response_at));
    }
    if (answered) {
        mcx_finding_set_suspect(result, MCX_ROLE_NETWORK, answered->response->destination, NULL);
        mcx_finding_relate(result, MCX_RELATION_COPY, &answered->response_at);
        return mcx_tmp_printf(ctx->analyzer,
                              "A %u was last seen in %s, going from %s to %s, but did not reach the sender.",
                              answered->status, mcx_ctx_frame_text(ctx, &answered->response_at),
                              answered->response->source, answered->response->destination);
    }
    suspect_receiver(ctx, result, farthest->message->destination, NULL);
    if (farthest == mcx_exchange_hop(ctx->exchange))
        return mcx_tmp_printf(ctx->analyzer, "It was sent to %s.", farthest->message->destination);
    mcx_finding_relate(result, MCX_RELATION_COPY, &farthest->at);
    return mcx_tmp_printf(ctx->analyzer, "It was last seen going to %s in %s.",
                          farthest->message->destination, mcx_ctx_frame_text(ctx, &farthest->at));
}

static const char *retransmissions_text(McxAnalyzer *analyzer, const McxTransaction *hop)
{
    if (!hop->retransmissions)
        return "with no retransmission";
    return mcx_tmp_printf(analyzer, "despite %u retransmission%s", hop->retransmissions,
                          hop->retransmissions == 1 ? "" : "s");
}

/* Retransmissions that stop early show the opposite: that the sender did hear something. */
static gboolean sender_heard_nothing(const McxExchange *exchange, const McxTransaction *hop)
{
    return hop->retransmissions && 2 * (hop->last_clock - hop->clock) >= MIN(exchange->timeout, SIP_TIMER_F);
}

static void raise_missing(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxResult *result = raise_finding(ctx, &ack_missing, "");
    const char *explanation = explain_silence(ctx, result);
    mcx_set_string(&result->finding->message,
                   mcx_tmp_printf(analyzer, "The %s got no answer within %s, %s. %s%s", subject(ctx),
                                  mcx_span_text(ctx->exchange->timeout).text,
                                  retransmissions_text(analyzer, hop), explanation,
                                  needs_200(ctx) ? " The server cannot record that the client knows." : ""));
    mcx_finding_relate_coverage(analyzer, result, hop->clock, mcx_exchange_deadline(ctx->exchange));
}

static void raise_unproven(const McxRuleCtx *ctx, const McxTransaction *hop, const McxRuleInfo *rule,
                           const char *message)
{
    McxResult *result = raise_finding(ctx, rule, message);
    if (rule == &mcx_undecided)
        mcx_finding_set_suspect(result, MCX_ROLE_NETWORK, NULL, NULL);
    else
        explain_silence(ctx, result);
    mcx_finding_relate_coverage(ctx->analyzer, result, hop->clock, mcx_exchange_deadline(ctx->exchange));
    /* The server may have got its 200 unseen, and so hold another state than ours. */
    if (ctx->user && needs_200(ctx))
        mcx_areas_excuse_repeat(ctx->user, ctx->exchange->number);
}

static const char *why_unseen(const McxRuleCtx *ctx)
{
    MCX_FOREACH (const McxTransaction, hop, ctx->exchange->hops) {
        const McxMessage *copy = mcx_exchange_counts_hop(ctx->exchange, hop) ? hop->message : NULL;
        const char *cause = copy ? mcx_host_why_unseen(ctx->analyzer, copy->source, copy->destination,
                                                       hop->clock, hop->at.capture)
                                 : NULL;
        if (cause)
            return cause;
    }
    return NULL;
}

static void check_silence(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxExchange *exchange = ctx->exchange;
    const McxTransaction *hop = mcx_exchange_hop(exchange);
    const char *unseen = why_unseen(ctx);
    McxGap gap;
    if (!mcx_coverage_covers(&analyzer->coverage, exchange->clock, mcx_exchange_deadline(exchange), &gap)) {
        McxTime waited = gap.from - exchange->clock;
        if (waited >= SUSPICIOUS_SILENCE)
            raise_unproven(
                ctx, hop, &ack_unseen,
                mcx_tmp_printf(
                    analyzer,
                    "The %s was still unanswered after %s, %s, when the captures stop. The timeout is %s.",
                    subject(ctx), mcx_span_text(waited).text, retransmissions_text(analyzer, hop),
                    mcx_span_text(exchange->timeout).text));
        else
            raise_unproven(
                ctx, hop, &mcx_undecided,
                mcx_tmp_printf(analyzer,
                               "Cannot tell whether the %s was answered: the captures stop %s into the wait.",
                               subject(ctx), mcx_span_text(waited).text));
    } else if (unseen && !sender_heard_nothing(exchange, hop)) {
        raise_unproven(
            ctx, hop, &ack_unseen,
            mcx_tmp_printf(analyzer,
                           "No answer to the %s shows within %s, but the capture may have missed it: %s.",
                           subject(ctx), mcx_span_text(exchange->timeout).text, unseen));
    } else {
        raise_missing(ctx, hop);
    }
}

/* The farthest hop that carries this answer, where it is nearest to whoever gave it. */
static const McxTransaction *origin_of(const McxExchange *exchange, const McxTransaction *counted)
{
    const McxTransaction *origin = counted;
    MCX_FOREACH (const McxTransaction, hop, exchange->hops)
        if (hop->response && hop->status == counted->status && is_current(exchange, hop) &&
            is_farther(hop, origin))
            origin = hop;
    return origin;
}

static gboolean is_routing_failure(guint status)
{
    static const guint codes[] = {404, 408, 410, 430, 480, 482, 483, 484, 502, 503, 504, 604};
    for (gsize i = 0; i < G_N_ELEMENTS(codes); i++)
        if (codes[i] == status)
            return TRUE;
    return status >= 300 && status < 400;
}

static gboolean was_passed_on(const McxExchange *exchange, const McxTransaction *origin)
{
    MCX_FOREACH (const McxTransaction, hop, exchange->hops)
        if (hop->at.frame && is_current(exchange, hop) && is_farther(hop, origin))
            return TRUE;
    return FALSE;
}

static McxRole responder(const McxRuleCtx *ctx, const McxTransaction *origin)
{
    const McxMessage *response = origin->response;
    gboolean by_proxy = was_passed_on(ctx->exchange, origin);
    if (ctx->request->sender == MCX_ROLE_CLIENT) {
        gboolean via_proxy = by_proxy || mcx_host_is_proxy(ctx->analyzer, response->source);
        return !response->warning_code && via_proxy && is_routing_failure(response->status) ? MCX_ROLE_NETWORK
                                                                                            : MCX_ROLE_SERVER;
    }
    if (by_proxy && is_routing_failure(response->status))
        return MCX_ROLE_NETWORK;
    if (is_client_address(ctx, origin, response->source) ||
        (response->agent && ctx->user && g_strcmp0(response->agent, ctx->user->agent) == 0))
        return MCX_ROLE_CLIENT;
    return is_routing_failure(response->status) ? MCX_ROLE_NETWORK : MCX_ROLE_CLIENT;
}

static const char *warning_text(const McxRuleCtx *ctx, const McxMessage *response)
{
    const char *meaning =
        response->warning_code ? mcx_warning_meaning(ctx->request->service, response->warning_code) : NULL;
    if (meaning)
        return mcx_tmp_printf(ctx->analyzer, " Warning code %u: %s.", response->warning_code, meaning);
    return response->warning ? mcx_tmp_printf(ctx->analyzer, " Warning: %s.", response->warning) : "";
}

static void raise_wrong_response(const McxRuleCtx *ctx, const McxTransaction *hop, const McxRuleInfo *rule,
                                 const char *consequence)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxTransaction *origin = origin_of(ctx->exchange, hop);
    const McxMessage *response = origin->response;
    McxRole role = responder(ctx, origin);
    gboolean hidden = role != MCX_ROLE_NETWORK && mcx_host_is_proxy(analyzer, response->source);
    const char *who =
        mcx_tmp_printf(analyzer, "%s %s%s", hidden ? "by way of" : "from", response->source,
                       response->agent ? mcx_tmp_printf(analyzer, " (%s)", response->agent) : "");
    McxResult *result =
        raise_finding(ctx, rule,
                      mcx_tmp_printf(analyzer, "The %s was answered %s in %s, %s.%s%s", subject(ctx),
                                     status_text(analyzer, hop), mcx_ctx_frame_text(ctx, &hop->response_at),
                                     who, warning_text(ctx, response), consequence));
    const char *client = role == MCX_ROLE_CLIENT && ctx->user ? ctx->user->address : NULL;
    mcx_finding_set_suspect(result, role, hidden ? client : response->source, response->agent);
    mcx_finding_relate(result, MCX_RELATION_RESPONSE, &hop->response_at);
    if (origin != hop)
        mcx_finding_relate(result, MCX_RELATION_COPY, &origin->response_at);
}

static void on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    if (!response_clause(ctx->request) || (hop && mcx_status_is_challenge(hop->status)))
        return;
    mcx_rule_mark_checked(analyzer, &ack_unseen);
    mcx_rule_mark_checked(analyzer, &ack_late);
    mcx_rule_mark_checked(analyzer, &mcx_undecided);
    if (!hop) {
        check_silence(ctx);
        return;
    }

    mcx_rule_mark_checked(analyzer, &ack_missing);
    const McxRuleInfo *refusal = ctx->request->sender == MCX_ROLE_CLIENT ? &request_refused : &ack_rejected;
    if (mcx_rule_check(analyzer, refusal, mcx_is_refused(hop)))
        raise_wrong_response(ctx, hop, refusal, " It did not take effect.");
    else if (needs_200(ctx) && mcx_rule_check(analyzer, &ack_not_200, hop->status != 200))
        raise_wrong_response(ctx, hop, &ack_not_200,
                             " 200 is due: on this answer the server records nothing.");
}

static void on_late_response(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *hop)
{
    const char *clause = response_clause(&exchange->request);
    gboolean *reported = clause ? mcx_state_get(&exchange->state, &late_desc) : NULL;
    if (!reported || *reported)
        return;
    *reported = TRUE;
    McxResult *result = mcx_finding_for(
        analyzer, exchange, &ack_late,
        mcx_tmp_printf(
            analyzer, "%s answers the %s in %s after %s, beyond the timeout of %s. It changes no state.",
            status_text(analyzer, hop), exchange->request.procedure->name,
            mcx_frame_ref_text(analyzer, &exchange->at, &analyzer->at),
            mcx_span_text(analyzer->now - exchange->clock).text, mcx_span_text(exchange->timeout).text));
    result->at = analyzer->at;
    result->finding->clause = clause;
    result->finding->subject = mcx_message_ref(hop->response);
    McxRole receiver = exchange->request.sender == MCX_ROLE_CLIENT ? MCX_ROLE_SERVER : MCX_ROLE_CLIENT;
    gboolean by_network =
        is_routing_failure(hop->status) || mcx_host_is_proxy(analyzer, hop->response->source);
    mcx_finding_set_suspect(result, by_network ? MCX_ROLE_NETWORK : receiver, hop->response->source,
                            hop->response->agent);
    mcx_finding_relate(result, MCX_RELATION_REQUEST, &exchange->at);
    mcx_emit_finding(analyzer, result);
}

const McxModule mcx_responses_module = {
    .rules = MCX_LIST(&ack_missing, &ack_unseen, &ack_late, &ack_rejected, &ack_not_200, &request_refused),
    .states = MCX_LIST(&late_desc),
    .on_any_response = on_response,
    .on_late_response = on_late_response,
};
