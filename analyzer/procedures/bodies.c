/* Findings about bodies, and about input that holds none. */
#include "procedures/checks.h"
#include "procedures/procedures.h"

static const McxRule rule_for_issue[MCX_ISSUE_KIND_COUNT] = {
    [MCX_ISSUE_MALFORMED] = MCX_RULE_BODY_MALFORMED,    [MCX_ISSUE_WRONG_TYPE] = MCX_RULE_BODY_WRONG_TYPE,
    [MCX_ISSUE_INVALID_VALUE] = MCX_RULE_VALUE_INVALID, [MCX_ISSUE_DIALECT] = MCX_RULE_BODY_DIALECT,
    [MCX_ISSUE_ENCRYPTED] = MCX_RULE_BODY_UNREADABLE,   [MCX_ISSUE_CUT] = MCX_RULE_BODY_UNREADABLE,
    [MCX_ISSUE_LIMIT] = MCX_RULE_LIMIT_EXCEEDED,
};

/* Plain SIP is none of our business, unless a limit hides whether it is plain. */
static gboolean is_reported(const McxBodyIssue *issue, const McxBodyData *bodies, McxService service)
{
    if (mcx_body_data_has_issue(bodies, MCX_ISSUE_MALFORMED))
        return issue->kind == MCX_ISSUE_MALFORMED;
    return bodies->mc_count || service || issue->kind == MCX_ISSUE_LIMIT;
}

static void count_checks(McxAnalyzer *analyzer, const McxBodyData *bodies)
{
    for (McxIssueKind kind = 0; bodies->mc_count && kind < MCX_ISSUE_KIND_COUNT; kind++)
        mcx_check(analyzer, rule_for_issue[kind], FALSE);
}

static void describe(McxResult *record, const McxBodyIssue *issue, const McxBodyData *bodies,
                     const char *sender)
{
    McxFinding *finding = record->finding;
    if (issue->service)
        record->service = issue->service;
    /* An issue does not say which body it is in. */
    if (issue->kind == MCX_ISSUE_LIMIT || issue->kind == MCX_ISSUE_CUT ||
        (bodies->infos && bodies->locations) || bodies->presence)
        finding->clause = MCX_CLAUSE_NONE;
    else
        finding->clause = bodies->locations ? MCX_CLAUSE_LOCATION_BODY : MCX_CLAUSE_INFO_BODY;
    if (issue->kind == MCX_ISSUE_DIALECT)
        finding->once = g_strconcat("dialect ", issue->topic ? issue->topic : "", " ", sender, NULL);
    if (issue->kind == MCX_ISSUE_CUT)
        mcx_finding_set_suspect(record, MCX_ROLE_NETWORK, NULL, NULL);
}

void mcx_bodies_judge(const McxRuleCtx *matter)
{
    const McxBodyData *bodies = &matter->message->bodies;
    count_checks(matter->analyzer, bodies);
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues) {
        if (!is_reported(issue, bodies, matter->reading->service))
            continue;
        McxResult *record =
            mcx_finding_add(matter, rule_for_issue[issue->kind], issue->element, "%s", issue->detail);
        describe(record, issue, bodies,
                 matter->reading->sender == MCX_ROLE_CLIENT && record->identity ? record->identity
                                                                                : matter->message->from.bare);
    }
}

void mcx_rules_judge_response_bodies(McxAnalyzer *analyzer, McxExchange *request, McxMessage *response)
{
    static const McxRole answerers[MCX_ROLE_COUNT] = {
        [MCX_ROLE_SERVER] = MCX_ROLE_CLIENT,
        [MCX_ROLE_CLIENT] = MCX_ROLE_SERVER,
    };
    const McxBodyData *bodies = &response->bodies;
    if (!bodies->mc_count || bodies->fingerprint == request->answer_fingerprint)
        return;
    request->answer_fingerprint = bodies->fingerprint;
    count_checks(analyzer, bodies);
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues) {
        if (!is_reported(issue, bodies, request->reading.service))
            continue;
        McxResult *record = mcx_finding_for(analyzer, request, rule_for_issue[issue->kind], issue->detail);
        record->at = analyzer->at;
        record->finding->subject = mcx_message_ref(response);
        record->finding->mark = g_strdup(issue->element);
        mcx_finding_set_suspect(record, answerers[request->reading.sender], response->source,
                                response->agent);
        mcx_finding_relate(record, MCX_RELATION_REQUEST, &request->at);
        describe(record, issue, bodies, response->source);
        mcx_send_finding(analyzer, record);
    }
}

void mcx_rules_judge_input(McxAnalyzer *analyzer)
{
    const McxCounters *seen = &analyzer->seen;
    /* While a capture is open its tally is not in yet. */
    gboolean has_mc = seen->mc_messages || (mcx_list_length(analyzer->watch.open) && analyzer->last_exchange);
    if (!mcx_check(analyzer, MCX_RULE_NOTHING_TO_CHECK, !has_mc))
        return;

    g_autoptr(GString) text = g_string_new("No MC message was found, so nothing was checked. ");
    g_string_append_printf(
        text, "The input has %" G_GUINT64_FORMAT " frame%s, with %" G_GUINT64_FORMAT " plain SIP message%s.",
        seen->frames, seen->frames == 1 ? "" : "s", seen->sip_messages, seen->sip_messages == 1 ? "" : "s");
    gsize plain_length = text->len;
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++) {
        g_autofree char *advice = mcx_loss_advice(seen, reason);
        if (advice)
            g_string_append_printf(text, " %s.", advice);
    }
    if (text->len == plain_length)
        g_string_append(
            text,
            seen->sip_messages
                ? " Capture where the MC server's or client's signalling passes."
                : " Check the interface and the capture filter; for a tunnel on an unusual port, give -d.");
    mcx_send_finding(analyzer, mcx_finding_new(MCX_RULE_NOTHING_TO_CHECK, &(McxFrameRef){0}, text->str));
}
