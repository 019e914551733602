/* Findings about bodies. */
#include "core/module.h"

#define INFO_CLAUSE MCX_CLAUSE("F.1", "F.1", "D.1")
#define LOCATION_CLAUSE MCX_CLAUSE("F.3", "F.3", "D.4")

/* clang-format off */
static McxRuleInfo body_malformed = {"body-malformed", MCX_SEVERITY_ERROR, "Bodies and captures",
    "An MC body is not well-formed XML",
    "An MC body is well-formed XML. Its fields up to the fault are shown, and no other rule judges the request.",
    "The sender joins strings without escaping them, or gives a wrong Content-Length.",
    "Look at the line and column in the message.",
    INFO_CLAUSE LOCATION_CLAUSE};
static McxRuleInfo body_wrong_type = {"body-wrong-type", MCX_SEVERITY_ERROR, "Bodies and captures",
    "A body's root element does not fit its media type",
    "Each MC media type has its own root element. A body with another type's root is read by its root.",
    "The sender uses one Content-Type for all services, or swaps two MIME parts' headers.",
    "See whether the receiver answered 415, or ignored the body.",
    INFO_CLAUSE LOCATION_CLAUSE};
static McxRuleInfo value_invalid = {"value-invalid", MCX_SEVERITY_ERROR, "Bodies and captures",
    "A value cannot be read",
    "Each value fits its element's type and range. One that does not changes no state.",
    "The sender writes a word for a boolean, or a coordinate in another coding.",
    "Compare the value with its element's type in the field reference.",
    INFO_CLAUSE LOCATION_CLAUSE};
static McxRuleInfo body_dialect = {"body-dialect", MCX_SEVERITY_NOTE, "Bodies and captures",
    "A body departs from the schema but can be read",
    "Bodies follow the schema. This one does not, but its meaning is plain. Raised once for each sender "
    "and kind of departure.",
    "No namespace, a missing wrapper element, TRUE, decimal degrees, an element outside anyExt, a "
    "near-miss media type, stray bytes around the XML, and the others that the field reference lists.",
    "If the receiver validates strictly, this may be why it ignores the body.",
    INFO_CLAUSE LOCATION_CLAUSE};
static McxRuleInfo body_unreadable = {"body-unreadable", MCX_SEVERITY_NOTE, "Bodies and captures",
    "Part of a body is encrypted or was not captured",
    "The rules need to read the body. Those that need the hidden part stay silent.",
    "XML confidentiality protection is on, or the capture has a snap length.",
    "Capture whole packets (-s 0), or repeat the test with protection off.",
    INFO_CLAUSE LOCATION_CLAUSE};
/* clang-format on */

/* Of an exchange: the fingerprint of the last response whose bodies were checked. */
static const McxField checked_fields[] = {{1, MCX_FIELD_INT64}};
static const McxStructDesc checked_desc = MCX_SLOT_DESC("checked-response/1", guint64, checked_fields);

static const McxRuleInfo *const rule_for_issue[MCX_ISSUE_KIND_COUNT] = {
    [MCX_ISSUE_MALFORMED] = &body_malformed,    [MCX_ISSUE_WRONG_TYPE] = &body_wrong_type,
    [MCX_ISSUE_INVALID_VALUE] = &value_invalid, [MCX_ISSUE_DIALECT] = &body_dialect,
    [MCX_ISSUE_ENCRYPTED] = &body_unreadable,   [MCX_ISSUE_CUT] = &body_unreadable,
    [MCX_ISSUE_LIMIT] = &mcx_limit_exceeded,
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
        mcx_rule_mark_checked(analyzer, rule_for_issue[kind]);
}

static void describe(McxResult *result, const McxBodyIssue *issue, const McxBodyData *bodies,
                     const char *sender)
{
    McxFinding *finding = result->finding;
    if (issue->service)
        result->service = issue->service;
    /* An issue does not say which body it is in. */
    if (issue->kind == MCX_ISSUE_LIMIT || issue->kind == MCX_ISSUE_CUT ||
        (bodies->infos && bodies->locations) || bodies->presence)
        finding->clause = NULL;
    else
        finding->clause = bodies->locations ? LOCATION_CLAUSE : INFO_CLAUSE;
    if (issue->kind == MCX_ISSUE_DIALECT)
        finding->once = g_strconcat("dialect ", issue->topic ? issue->topic : "", " ", sender, NULL);
    if (issue->kind == MCX_ISSUE_CUT)
        mcx_finding_set_suspect(result, MCX_ROLE_NETWORK, NULL, NULL);
}

static void check_request(const McxRuleCtx *ctx)
{
    const McxBodyData *bodies = &ctx->message->bodies;
    count_checks(ctx->analyzer, bodies);
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues) {
        if (!is_reported(issue, bodies, ctx->request->service))
            continue;
        McxResult *result =
            mcx_finding_add(ctx, rule_for_issue[issue->kind], issue->element, "%s", issue->detail);
        describe(result, issue, bodies,
                 ctx->request->sender == MCX_ROLE_CLIENT && result->identity ? result->identity
                                                                             : ctx->message->from.bare);
    }
}

static void check_response(McxAnalyzer *analyzer, McxExchange *exchange, McxMessage *response)
{
    static const McxRole responders[MCX_ROLE_COUNT] = {
        [MCX_ROLE_SERVER] = MCX_ROLE_CLIENT,
        [MCX_ROLE_CLIENT] = MCX_ROLE_SERVER,
    };
    const McxBodyData *bodies = &response->bodies;
    guint64 *checked = bodies->mc_count ? mcx_state_get(&exchange->state, &checked_desc) : NULL;
    if (!checked || *checked == bodies->fingerprint)
        return;
    *checked = bodies->fingerprint;
    count_checks(analyzer, bodies);
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues) {
        if (!is_reported(issue, bodies, exchange->request.service))
            continue;
        McxResult *result = mcx_finding_for(analyzer, exchange, rule_for_issue[issue->kind], issue->detail);
        result->at = analyzer->at;
        result->finding->subject = mcx_message_ref(response);
        result->finding->mark = g_strdup(issue->element);
        mcx_finding_set_suspect(result, responders[exchange->request.sender], response->source,
                                response->agent);
        mcx_finding_relate(result, MCX_RELATION_REQUEST, &exchange->at);
        describe(result, issue, bodies, response->source);
        mcx_emit_finding(analyzer, result);
    }
}

const McxModule mcx_bodies_module = {
    .rules = MCX_LIST(&body_malformed, &body_wrong_type, &value_invalid, &body_dialect, &body_unreadable),
    .states = MCX_LIST(&checked_desc),
    .check_any_request = check_request,
    .on_response_copy = check_response,
};
