/* Findings about bodies, and about input that holds none. */
#include "rules/checks.h"
#include "rules/procedures.h"

static const McxRule rule_for_issue[MCX_ISSUE_KIND_COUNT] = {
    [MCX_ISSUE_MALFORMED] = MCX_RULE_BODY_MALFORMED,    [MCX_ISSUE_WRONG_TYPE] = MCX_RULE_BODY_WRONG_TYPE,
    [MCX_ISSUE_INVALID_VALUE] = MCX_RULE_VALUE_INVALID, [MCX_ISSUE_DIALECT] = MCX_RULE_BODY_DIALECT,
    [MCX_ISSUE_ENCRYPTED] = MCX_RULE_BODY_UNREADABLE,   [MCX_ISSUE_CUT] = MCX_RULE_BODY_UNREADABLE,
    [MCX_ISSUE_LIMIT] = MCX_RULE_LIMIT_EXCEEDED,
};

/* Plain SIP is none of our business, unless a limit hides whether it is plain. */
static gboolean is_reported(const McxBodyIssue *issue, const McxFacts *facts, McxService service)
{
    if (mcx_facts_have_issue(facts, MCX_ISSUE_MALFORMED))
        return issue->kind == MCX_ISSUE_MALFORMED;
    return facts->mc_count || service || issue->kind == MCX_ISSUE_LIMIT;
}

static void count_checks(McxEngine *engine, const McxFacts *facts)
{
    for (McxIssueKind kind = 0; facts->mc_count && kind < MCX_ISSUE_KIND_COUNT; kind++)
        mcx_check(engine, rule_for_issue[kind], FALSE);
}

static void describe(McxRecord *record, const McxBodyIssue *issue, const McxFacts *facts, const char *sender)
{
    McxFinding *finding = record->finding;
    if (issue->service)
        record->service = issue->service;
    /* An issue does not say which body it is in. */
    if (issue->kind == MCX_ISSUE_LIMIT || issue->kind == MCX_ISSUE_CUT ||
        (facts->infos && facts->locations) || facts->presence)
        finding->clause = MCX_CLAUSE_NONE;
    else
        finding->clause = facts->locations ? MCX_CLAUSE_LOCATION_BODY : MCX_CLAUSE_INFO_BODY;
    if (issue->kind == MCX_ISSUE_DIALECT)
        finding->once = g_strconcat("dialect ", issue->topic ? issue->topic : "", " ", sender, NULL);
    if (issue->kind == MCX_ISSUE_CUT)
        mcx_finding_blame(record, MCX_ROLE_NETWORK, NULL, NULL);
}

void mcx_bodies_judge(const McxMatter *matter)
{
    const McxFacts *facts = &matter->message->facts;
    count_checks(matter->engine, facts);
    MCX_FOREACH (const McxBodyIssue, issue, facts->issues) {
        if (!is_reported(issue, facts, matter->reading->service))
            continue;
        McxRecord *record =
            mcx_accuse(matter, rule_for_issue[issue->kind], issue->element, "%s", issue->detail);
        describe(record, issue, facts,
                 matter->reading->sender == MCX_ROLE_CLIENT && record->identity ? record->identity
                                                                                : matter->message->from.bare);
    }
}

void mcx_rules_judge_response_bodies(McxEngine *engine, McxRequest *request, McxMessage *response)
{
    static const McxRole answerers[MCX_ROLE_COUNT] = {
        [MCX_ROLE_SERVER] = MCX_ROLE_CLIENT,
        [MCX_ROLE_CLIENT] = MCX_ROLE_SERVER,
    };
    const McxFacts *facts = &response->facts;
    if (!facts->mc_count || facts->fingerprint == request->answer_fingerprint)
        return;
    request->answer_fingerprint = facts->fingerprint;
    count_checks(engine, facts);
    MCX_FOREACH (const McxBodyIssue, issue, facts->issues) {
        if (!is_reported(issue, facts, request->reading.service))
            continue;
        McxRecord *record = mcx_finding_for(engine, request, rule_for_issue[issue->kind], issue->detail);
        record->at = engine->at;
        record->finding->subject = mcx_message_ref(response);
        record->finding->mark = g_strdup(issue->element);
        mcx_finding_blame(record, answerers[request->reading.sender], response->source, response->agent);
        mcx_finding_relate(record, MCX_RELATION_REQUEST, &request->at);
        describe(record, issue, facts, response->source);
        mcx_send_finding(engine, record);
    }
}

void mcx_rules_judge_input(McxEngine *engine)
{
    const McxTally *seen = &engine->seen;
    /* While a capture is open its tally is not in yet. */
    gboolean has_mc = seen->mc_messages || (mcx_list_length(engine->watch.open) && engine->last_exchange);
    if (!mcx_check(engine, MCX_RULE_NOTHING_TO_CHECK, !has_mc))
        return;

    g_autoptr(GString) text = g_string_new("No MC message was found, so nothing was checked. ");
    g_string_append_printf(
        text, "The input has %" G_GUINT64_FORMAT " frame%s, with %" G_GUINT64_FORMAT " plain SIP message%s.",
        seen->frames, seen->frames == 1 ? "" : "s", seen->sip_messages, seen->sip_messages == 1 ? "" : "s");
    gsize plain_length = text->len;
    for (McxOpacity opacity = 0; opacity < MCX_OPAQUE_COUNT; opacity++) {
        g_autofree char *advice = mcx_opacity_advice(seen, opacity);
        if (advice)
            g_string_append_printf(text, " %s.", advice);
    }
    if (text->len == plain_length)
        g_string_append(
            text,
            seen->sip_messages
                ? " Capture where the MC server's or client's signalling passes."
                : " Check the interface and the capture filter; for a tunnel on an unusual port, give -d.");
    mcx_send_finding(engine, mcx_finding_new(MCX_RULE_NOTHING_TO_CHECK, &(McxPlace){0}, text->str));
}
