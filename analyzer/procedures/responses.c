/* Whether a request got the answer that was due, and who is to be looked at if not. */
#include <string.h>

#include "body/warning.h"
#include "core/exchange.h"
#include "core/hosts.h"
#include "procedures/checks.h"
#include "procedures/procedures.h"

/* By then three transmissions have gone unanswered, which is more than a capture stopped early. */
#define SUSPICIOUS_SILENCE (4 * MCX_SECOND)
#define SIP_TIMER_F (32 * MCX_SECOND)

static McxResult *raise_finding(const McxRuleCtx *matter, McxRule rule, const char *message)
{
    McxResult *record = mcx_finding_add(matter, rule, NULL, "%s", message);
    record->finding->clause = mcx_rules_answer_clause(matter->reading);
    return record;
}

static const char *subject(const McxRuleCtx *matter)
{
    const McxExchange *request = matter->request;
    const char *party = request->user ? request->user : request->identity;
    const char *procedure = mcx_procedure_name(matter->reading->procedure);
    if (!party)
        return procedure;
    return mcx_tmp_printf(matter->analyzer, "%s %s %s", procedure,
                          matter->reading->sender == MCX_ROLE_CLIENT ? "of" : "for", party);
}

static const char *status_text(McxAnalyzer *analyzer, const McxTransaction *hop)
{
    const char *reason = hop->answer && hop->answer->reason ? hop->answer->reason : "";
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
static gboolean is_current(const McxExchange *request, const McxTransaction *hop)
{
    return !hop->outranked ||
           (hop->status != 401 && hop->status != 407 && hop->clock >= request->clock - MCX_COPY_WINDOW);
}

static gboolean is_client_address(const McxRuleCtx *matter, const McxTransaction *hop, const char *address)
{
    const char *uri = hop->message ? hop->message->request_uri.bare : NULL;
    const char *host = uri && *address ? strstr(uri, address) : NULL;
    if (host && host > uri && strchr("@:[", host[-1]) && strchr(":]", host[strlen(address)]))
        return TRUE;
    return matter->user && g_strcmp0(matter->user->address, address) == 0;
}

/* The request's receiver, unless `address` is known to be a proxy's. */
static void blame_receiver(const McxRuleCtx *matter, McxResult *record, const char *address,
                           const char *agent)
{
    if (mcx_host_is_proxy(matter->analyzer, address))
        mcx_finding_set_suspect(record, MCX_ROLE_NETWORK, address, agent);
    else if (matter->reading->sender == MCX_ROLE_CLIENT)
        mcx_finding_set_suspect(record, MCX_ROLE_SERVER, address, agent);
    else
        mcx_finding_set_suspect(record, MCX_ROLE_CLIENT, address,
                                agent || !matter->user ? agent : matter->user->agent);
}

/* Says where an answer was last seen or else how far the request got, and blames that node. */
static const char *trace_silence(const McxRuleCtx *matter, McxResult *record)
{
    const McxTransaction *farthest = mcx_exchange_hop(matter->request);
    const McxTransaction *answered = NULL;
    MCX_FOREACH (const McxTransaction, hop, matter->request->hops) {
        if (!is_current(matter->request, hop))
            continue;
        if (hop->message && is_farther(hop, farthest))
            farthest = hop;
        if (hop->answer && (!answered || is_farther(answered, hop)))
            answered = hop;
    }
    if (answered && !answered->outranked &&
        answered->via_count == mcx_exchange_hop(matter->request)->via_count) {
        blame_receiver(matter, record, answered->answer->source, answered->answer->agent);
        mcx_finding_relate(record, MCX_RELATION_COPY, &answered->answer_at);
        return mcx_tmp_printf(matter->analyzer, "The %u in %s is on another Via branch.", answered->status,
                              mcx_ctx_frame_text(matter, &answered->answer_at));
    }
    if (answered) {
        mcx_finding_set_suspect(record, MCX_ROLE_NETWORK, answered->answer->destination, NULL);
        mcx_finding_relate(record, MCX_RELATION_COPY, &answered->answer_at);
        return mcx_tmp_printf(matter->analyzer,
                              "A %u was last seen in %s, going from %s to %s, but did not reach the sender.",
                              answered->status, mcx_ctx_frame_text(matter, &answered->answer_at),
                              answered->answer->source, answered->answer->destination);
    }
    blame_receiver(matter, record, farthest->message->destination, NULL);
    if (farthest == mcx_exchange_hop(matter->request))
        return mcx_tmp_printf(matter->analyzer, "It was sent to %s.", farthest->message->destination);
    mcx_finding_relate(record, MCX_RELATION_COPY, &farthest->at);
    return mcx_tmp_printf(matter->analyzer, "It was last seen going to %s in %s.",
                          farthest->message->destination, mcx_ctx_frame_text(matter, &farthest->at));
}

static const char *retransmissions_text(McxAnalyzer *analyzer, const McxTransaction *hop)
{
    if (!hop->retransmissions)
        return "with no retransmission";
    return mcx_tmp_printf(analyzer, "despite %u retransmission%s", hop->retransmissions,
                          hop->retransmissions == 1 ? "" : "s");
}

/* Retransmissions that stop early show the opposite: that the sender did hear something. */
static gboolean sender_heard_nothing(const McxExchange *request, const McxTransaction *hop)
{
    return hop->retransmissions && 2 * (hop->last_clock - hop->clock) >= MIN(request->timeout, SIP_TIMER_F);
}

static void raise_missing(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxResult *record = raise_finding(matter, MCX_RULE_ACK_MISSING, "");
    const char *trace = trace_silence(matter, record);
    mcx_set_string(&record->finding->message,
                   mcx_tmp_printf(analyzer, "The %s got no answer within %s, %s. %s%s", subject(matter),
                                  mcx_span_text(matter->request->timeout).text,
                                  retransmissions_text(analyzer, hop), trace,
                                  mcx_reading_is_notification(matter->reading)
                                      ? " The server cannot record that the client knows."
                                      : ""));
    mcx_finding_relate_coverage(analyzer, record, hop->clock, mcx_exchange_deadline(matter->request));
}

static void raise_doubt(const McxRuleCtx *matter, const McxTransaction *hop, McxRule rule,
                        const char *message)
{
    McxResult *record = raise_finding(matter, rule, message);
    if (rule == MCX_RULE_UNDECIDED)
        mcx_finding_set_suspect(record, MCX_ROLE_NETWORK, NULL, NULL);
    else
        trace_silence(matter, record);
    mcx_finding_relate_coverage(matter->analyzer, record, hop->clock, mcx_exchange_deadline(matter->request));
    /* The server may have got its 200 unseen, and so hold another state than ours. */
    if (matter->user && mcx_reading_is_notification(matter->reading))
        matter->user->fresh_start = MAX(matter->user->fresh_start, matter->request->number);
}

static const char *blindness(const McxRuleCtx *matter)
{
    MCX_FOREACH (const McxTransaction, hop, matter->request->hops) {
        const McxMessage *copy = mcx_exchange_counts_hop(matter->request, hop) ? hop->message : NULL;
        const char *cause = copy ? mcx_host_blindness(matter->analyzer, copy->source, copy->destination,
                                                      hop->clock, hop->at.capture)
                                 : NULL;
        if (cause)
            return cause;
    }
    return NULL;
}

static void judge_silence(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxExchange *request = matter->request;
    const McxTransaction *hop = mcx_exchange_hop(request);
    const char *blind = blindness(matter);
    McxGap gap;
    if (!mcx_coverage_covers(&analyzer->watch, request->clock, mcx_exchange_deadline(request), &gap)) {
        McxTime waited = gap.from - request->clock;
        if (waited >= SUSPICIOUS_SILENCE)
            raise_doubt(
                matter, hop, MCX_RULE_ACK_UNSEEN,
                mcx_tmp_printf(
                    analyzer,
                    "The %s was still unanswered after %s, %s, when the captures stop. The timeout is %s.",
                    subject(matter), mcx_span_text(waited).text, retransmissions_text(analyzer, hop),
                    mcx_span_text(request->timeout).text));
        else
            raise_doubt(
                matter, hop, MCX_RULE_UNDECIDED,
                mcx_tmp_printf(analyzer,
                               "Cannot tell whether the %s was answered: the captures stop %s into the wait.",
                               subject(matter), mcx_span_text(waited).text));
    } else if (blind && !sender_heard_nothing(request, hop)) {
        raise_doubt(
            matter, hop, MCX_RULE_ACK_UNSEEN,
            mcx_tmp_printf(analyzer,
                           "No answer to the %s shows within %s, but the capture may have missed it: %s.",
                           subject(matter), mcx_span_text(request->timeout).text, blind));
    } else {
        raise_missing(matter, hop);
    }
}

/* The farthest hop that carries this answer, where it is nearest to whoever gave it. */
static const McxTransaction *origin_of(const McxExchange *request, const McxTransaction *counted)
{
    const McxTransaction *origin = counted;
    MCX_FOREACH (const McxTransaction, hop, request->hops)
        if (hop->answer && hop->status == counted->status && is_current(request, hop) &&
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

static gboolean was_passed_on(const McxExchange *request, const McxTransaction *origin)
{
    MCX_FOREACH (const McxTransaction, hop, request->hops)
        if (hop->at.frame && is_current(request, hop) && is_farther(hop, origin))
            return TRUE;
    return FALSE;
}

static McxRole answerer(const McxRuleCtx *matter, const McxTransaction *origin)
{
    const McxMessage *answer = origin->answer;
    gboolean by_proxy = was_passed_on(matter->request, origin);
    if (matter->reading->sender == MCX_ROLE_CLIENT) {
        gboolean via_proxy = by_proxy || mcx_host_is_proxy(matter->analyzer, answer->source);
        return !answer->warning_code && via_proxy && is_routing_failure(answer->status) ? MCX_ROLE_NETWORK
                                                                                        : MCX_ROLE_SERVER;
    }
    if (by_proxy && is_routing_failure(answer->status))
        return MCX_ROLE_NETWORK;
    if (is_client_address(matter, origin, answer->source) ||
        (answer->agent && matter->user && g_strcmp0(answer->agent, matter->user->agent) == 0))
        return MCX_ROLE_CLIENT;
    return is_routing_failure(answer->status) ? MCX_ROLE_NETWORK : MCX_ROLE_CLIENT;
}

static const char *warning_text(const McxRuleCtx *matter, const McxMessage *answer)
{
    const char *meaning =
        answer->warning_code ? mcx_warning_meaning(matter->reading->service, answer->warning_code) : NULL;
    if (meaning)
        return mcx_tmp_printf(matter->analyzer, " Warning code %u: %s.", answer->warning_code, meaning);
    return answer->warning ? mcx_tmp_printf(matter->analyzer, " Warning: %s.", answer->warning) : "";
}

static void raise_wrong_answer(const McxRuleCtx *matter, const McxTransaction *hop, McxRule rule,
                               const char *consequence)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxTransaction *origin = origin_of(matter->request, hop);
    const McxMessage *answer = origin->answer;
    McxRole role = answerer(matter, origin);
    gboolean hidden = role != MCX_ROLE_NETWORK && mcx_host_is_proxy(analyzer, answer->source);
    const char *who = mcx_tmp_printf(analyzer, "%s %s%s", hidden ? "by way of" : "from", answer->source,
                                     answer->agent ? mcx_tmp_printf(analyzer, " (%s)", answer->agent) : "");
    McxResult *record =
        raise_finding(matter, rule,
                      mcx_tmp_printf(analyzer, "The %s was answered %s in %s, %s.%s%s", subject(matter),
                                     status_text(analyzer, hop), mcx_ctx_frame_text(matter, &hop->answer_at),
                                     who, warning_text(matter, answer), consequence));
    const char *client = role == MCX_ROLE_CLIENT && matter->user ? matter->user->address : NULL;
    mcx_finding_set_suspect(record, role, hidden ? client : answer->source, answer->agent);
    mcx_finding_relate(record, MCX_RELATION_ANSWER, &hop->answer_at);
    if (origin != hop)
        mcx_finding_relate(record, MCX_RELATION_COPY, &origin->answer_at);
}

void mcx_rules_judge_answer(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop)
{
    if (!mcx_rules_answer_clause(&request->reading))
        return;
    mcx_check(analyzer, MCX_RULE_ACK_UNSEEN, FALSE);
    mcx_check(analyzer, MCX_RULE_ACK_LATE, FALSE);
    mcx_check(analyzer, MCX_RULE_UNDECIDED, FALSE);
    McxRuleCtx matter = mcx_rule_ctx(analyzer, request);
    if (!hop) {
        judge_silence(&matter);
        return;
    }

    mcx_check(analyzer, MCX_RULE_ACK_MISSING, FALSE);
    McxRule refusal =
        request->reading.sender == MCX_ROLE_CLIENT ? MCX_RULE_REQUEST_REFUSED : MCX_RULE_ACK_REJECTED;
    if (mcx_check(analyzer, refusal, mcx_is_refused(hop)))
        raise_wrong_answer(&matter, hop, refusal, " It did not take effect.");
    else if (mcx_reading_is_notification(&request->reading) &&
             mcx_check(analyzer, MCX_RULE_ACK_NOT_200, hop->status != 200))
        raise_wrong_answer(&matter, hop, MCX_RULE_ACK_NOT_200,
                           " 200 is due: on this answer the server records nothing.");
}

void mcx_rules_judge_late_answer(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop)
{
    McxClause clause = mcx_rules_answer_clause(&request->reading);
    if (!clause || request->late_noted)
        return;
    request->late_noted = TRUE;
    McxResult *record = mcx_finding_for(
        analyzer, request, MCX_RULE_ACK_LATE,
        mcx_tmp_printf(
            analyzer, "%s answers the %s in %s after %s, beyond the timeout of %s. It changes no state.",
            status_text(analyzer, hop), mcx_procedure_name(request->reading.procedure),
            mcx_frame_ref_text(analyzer, &request->at, &analyzer->at),
            mcx_span_text(analyzer->now - request->clock).text, mcx_span_text(request->timeout).text));
    record->at = analyzer->at;
    record->finding->clause = clause;
    record->finding->subject = mcx_message_ref(hop->answer);
    McxRole receiver = request->reading.sender == MCX_ROLE_CLIENT ? MCX_ROLE_SERVER : MCX_ROLE_CLIENT;
    gboolean by_network = is_routing_failure(hop->status) || mcx_host_is_proxy(analyzer, hop->answer->source);
    mcx_finding_set_suspect(record, by_network ? MCX_ROLE_NETWORK : receiver, hop->answer->source,
                            hop->answer->agent);
    mcx_finding_relate(record, MCX_RELATION_REQUEST, &request->at);
    mcx_send_finding(analyzer, record);
}
