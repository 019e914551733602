#include "procedures/alerts.h"

#include "procedures/emergency.h"
#include "procedures/location_reports.h"
#include "procedures/request_headers.h"
#include "procedures/target.h"

#define CLAUSE MCX_CLAUSE("12.1.1.1", "11.2.1.1", "16.2.1.1")

/* clang-format off */
static McxRuleInfo alert_missing = {"alert-missing", MCX_SEVERITY_WARNING, "The client's reaction",
    "The client raised no alert on entering an alert area",
    "A client that accepts the entry to an alert area raises an alert, by MESSAGE or INVITE, by "
    "--reaction-timeout after its answer, unless it is already in the emergency state.",
    "The client ignores emergency-alert-area-ind. It is excused if it was in emergency before the capture "
    "began, if the user may not raise alerts, or if the group is for preconfigured use only.",
    "Check the right to raise alerts in the user's profile, and look for an earlier alert.",
    MCX_ALERT_REACTION_CLAUSE};
static McxRuleInfo alert_wrong_group = {"alert-wrong-group", MCX_SEVERITY_WARNING, "The client's reaction",
    "The alert went to another group than the area's",
    "When the notification names a group, the alert goes to that group. The first alert after it names "
    "a group of no pending notification.",
    "The client uses the alert group of its profile, or the user pressed the button just then.",
    "Compare with the EmergencyAlert entry in the user's profile.",
    MCX_ALERT_REACTION_CLAUSE};
static McxRuleInfo alert_request_uri = {"alert-request-uri", MCX_SEVERITY_ERROR, "Alerts",
    "An alert is not addressed to the participating function",
    "An alert's Request-URI is the participating function's identity. Here it is the group, or the sender.",
    "The client addresses the alert like an ordinary SIP message to the group.",
    "Check the participating function's identity in the client's settings.",
    CLAUSE};
static McxRuleInfo alert_client_id_missing = {"alert-client-id-missing", MCX_SEVERITY_ERROR, "Alerts",
    "An alert has no client ID",
    "An alert's info body holds the client ID, by which the server checks the affiliation and the client "
    "knows its receipt.",
    "The client sends its ID in authorisations only.",
    "See whether the server accepted the alert and sent a receipt.",
    CLAUSE};
static McxRuleInfo alert_location_missing = {"alert-location-missing", MCX_SEVERITY_ERROR, "Alerts",
    "An alert has no location",
    "An alert carries a location body with a Report, so that helpers know where the user is.",
    "The client has no position fix and leaves the whole body out.",
    "See whether this client sends Reports at other times.",
    CLAUSE};
/* clang-format on */

static void check_request_uri(const McxRuleCtx *ctx)
{
    const McxUri *uri = &ctx->message->request_uri;
    const McxUri *sender = mcx_message_sender(ctx->analyzer, ctx->message, ctx->request->service);
    gboolean is_group = mcx_uri_is(uri, ctx->request->group);
    gboolean is_own = mcx_uri_equal(uri, sender) || (ctx->user && mcx_uri_is(uri, ctx->user->name));
    if (mcx_rule_check(ctx->analyzer, &alert_request_uri, is_group || is_own))
        mcx_finding_add(ctx, &alert_request_uri, "Request-URI",
                        "The alert's Request-URI is %s, %s, not the participating function, so it may never "
                        "reach the server.",
                        is_group ? "its group" : "its own sender", uri->bare);
}

static void check_request(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxInfo *info = ctx->info;
    /* What is cut off may be what marks it as a receipt or a server's copy. */
    if (ctx->request->partial)
        return;
    check_request_uri(ctx);
    mcx_request_headers_check(ctx);
    mcx_target_check_present(ctx, "the group");
    if (mcx_rule_check(analyzer, &alert_client_id_missing,
                       !info->client_id && !(info->hidden & MCX_HIDDEN_CLIENT_ID)))
        mcx_finding_add(ctx, &alert_client_id_missing, "alert-ind",
                        "The alert has no <%s-client-id>, so the server cannot tell which client raised it.",
                        ctx->service->id);
    if (mcx_rule_check(analyzer, &alert_location_missing,
                       !mcx_message_location(ctx->message, MCX_LOCATION_REPORT)))
        mcx_finding_add(ctx, &alert_location_missing, "Content-Type",
                        "The alert has no location body with a Report, so those who get it do not learn "
                        "where the user is.");
}

void mcx_alert_expect(const McxRuleCtx *notification)
{
    McxAnalyzer *analyzer = notification->analyzer;
    McxUser *user = notification->user;
    if (mcx_emergency_is_set(user))
        return;
    mcx_rule_mark_checked(analyzer, &alert_missing);
    mcx_expect(analyzer, user, &mcx_alert_expected, notification->exchange);
    /* Addressed by MC ID, the client's own identity may be one that we have never seen. */
    if (user->has_mc_id && g_strcmp0(notification->exchange->identity, user->name) == 0)
        mcx_host_add_addressee(analyzer, notification->message->destination, user);
}

/* The oldest expectation, if the alert fits none. */
static McxExpectation *find_mismatch(const McxRuleCtx *ctx, const McxUser *user)
{
    const char *group = ctx->request->group;
    McxExpectation *mismatch = NULL;
    MCX_FOREACH_EXPECTATION (expected, user) {
        if (expected->kind != &mcx_alert_expected)
            continue;
        if (!group || !expected->group || expected->instead ||
            !mcx_rule_check(ctx->analyzer, &alert_wrong_group, !g_str_equal(expected->group, group)))
            return NULL;
        mismatch = expected;
    }
    return mismatch;
}

static void raise_wrong_group(const McxRuleCtx *ctx, McxExpectation *expected)
{
    McxResult *result = mcx_finding_add_sticky(
        ctx, &alert_wrong_group, mcx_tmp_printf(ctx->analyzer, "%s-request-uri", ctx->service->id),
        "The alert goes to %s, but the notification in %s named %s, whose members are not alerted. The user "
        "may have pressed the button just then.",
        ctx->request->group, mcx_ctx_frame_text(ctx, &expected->at), expected->group);
    result->finding->clause = MCX_ALERT_REACTION_CLAUSE;
    mcx_finding_relate(result, MCX_RELATION_REQUEST, &expected->at);
    /* Until the notification is accepted, no alert is due. */
    if (!expected->timer.slot)
        expected->instead =
            g_ptr_array_steal_index(ctx->exchange->sticky_findings, ctx->exchange->sticky_findings->len - 1);
}

/* One alert meets every expectation: the client is in emergency from then on, and raises no more. */
static void meet_expectations(const McxRuleCtx *ctx, McxUser *user)
{
    McxExpectation *mismatch = find_mismatch(ctx, user);
    if (mismatch)
        raise_wrong_group(ctx, mismatch);
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == &mcx_alert_expected && !expected->instead)
            mcx_expectation_meet(ctx->analyzer, expected, ctx->exchange);
}

void mcx_alert_on_request(const McxRuleCtx *ctx)
{
    if (!ctx->user)
        return;
    g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(ctx->analyzer, ctx->exchange);
    MCX_FOREACH (McxUser, user, candidates)
        meet_expectations(ctx, user);

    g_autoptr(GPtrArray) neighbours = mcx_attribution_by_address(ctx->analyzer, ctx->exchange);
    MCX_FOREACH (McxUser, user, neighbours)
        MCX_FOREACH_EXPECTATION (expected, user)
            if (expected->kind == &mcx_alert_expected && !expected->instead && user->has_mc_id &&
                g_strcmp0(expected->identity, user->name) == 0)
                mcx_expectation_meet(ctx->analyzer, expected, ctx->exchange);
    mcx_emergency_on_alert(ctx);
}

static void on_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    const char *clause = MCX_ALERT_REACTION_CLAUSE;
    const char *user = expected->user->name;
    if (!mcx_expectation_is_missed(analyzer, expected, clause, "%s raised an alert", user))
        return;
    McxResult *result =
        mcx_expectation_finding(analyzer, expected, &alert_missing, clause,
                                "%s acknowledged entering an emergency alert area%s%s, but raised no alert "
                                "within %s. That is right only if the user was already in emergency, is not "
                                "authorised to raise alerts, or the group is for preconfigured use only.",
                                user, expected->group ? " of " : "", expected->group ? expected->group : "",
                                mcx_span_text(analyzer->settings.reaction_timeout).text);
    result->finding->mark = g_strdup("emergency-alert-area-ind");
    mcx_emit_finding(analyzer, result);
}

const McxExpectationKind mcx_alert_expected = {"alert", on_timeout, TRUE, MCX_RELATION_STATE};

static const McxProcedure alert = {"emergency alert",
                                   MCX_FROM_CLIENT | MCX_NEEDS_SERVICE_HEADERS | MCX_NEEDS_TARGET,
                                   CLAUSE,
                                   CLAUSE,
                                   check_request,
                                   mcx_alert_on_request,
                                   .on_response = mcx_emergency_on_alert_response};
static const McxProcedure cancellation = {"alert cancellation", .on_request = mcx_emergency_on_cancellation,
                                          mcx_emergency_on_cancellation_response};
static const McxProcedure delivery = {"alert delivery", .on_request = mcx_emergency_on_delivery};
static const McxProcedure receipt = {"alert receipt", .on_request = mcx_emergency_on_delivery};

static gboolean classify(McxClassifier *classifier)
{
    const McxInfo *info = classifier->info;
    if (classifier->message->method != MCX_METHOD_MESSAGE ||
        !(info->alert || info->alert_received == MCX_FLAG_TRUE))
        return FALSE;
    if (mcx_is_alert_receipt(info))
        return mcx_classify_to_client(classifier, &receipt);
    if (mcx_goes_to_client(classifier))
        return mcx_classify_to_client(classifier, &delivery);
    if (info->alert == MCX_FLAG_UNREADABLE)
        return mcx_classify_to_group(classifier, &mcx_other_procedure);
    return mcx_classify_to_group(classifier, info->alert == MCX_FLAG_TRUE ? &alert : &cancellation);
}

static void note_unreadable(const McxRuleCtx *ctx)
{
    if (ctx->info->alert == MCX_FLAG_UNREADABLE)
        mcx_request_is_unreadable(ctx);
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    McxMethod method = ctx->message->method;
    if (is_sender && (method == MCX_METHOD_MESSAGE || method == MCX_METHOD_INVITE) &&
        (ctx->request->procedure != &mcx_report_procedure || ctx->request->partial))
        mcx_expectations_drop(ctx->analyzer, ctx->user, &mcx_alert_expected);
}

const McxModule mcx_alerts_module = {
    .procedures = MCX_LIST(&alert, &cancellation, &delivery, &receipt),
    .rules = MCX_LIST(&alert_missing, &alert_wrong_group, &alert_request_uri, &alert_client_id_missing,
                      &alert_location_missing),
    .state_kinds = MCX_LIST(&mcx_emergency_state, &mcx_alert_state),
    .states = MCX_LIST(&mcx_emergency_desc),
    .expectation_kinds = MCX_LIST(&mcx_alert_expected),
    .classify = classify,
    .on_any_request = note_unreadable,
    .on_unreadable = on_unreadable,
    .on_merge = mcx_emergency_merge,
    .report_state = mcx_emergency_report_state,
};
