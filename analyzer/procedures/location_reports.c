#include "procedures/location_reports.h"

#include "procedures/addressing.h"
#include "procedures/emergency.h"
#include "procedures/location_state.h"

#define CLAUSE MCX_CLAUSE("13.3.4", "18.3", "17.3")

/* clang-format off */
static McxRuleInfo trigger_id_unknown = {"trigger-id-unknown", MCX_SEVERITY_WARNING, "Location",
    "A Report cites a trigger that is not configured",
    "A Report cites triggers of the active configuration, or of one that awaits its answer. Checked only "
    "once a full configuration has been seen.",
    "The client keeps old triggers after a full Configuration, or a Configuration was not captured.",
    "Look for the TriggerId in earlier Configurations, and for a gap in the captures.",
    CLAUSE};
static McxRuleInfo report_missing = {"report-missing", MCX_SEVERITY_ERROR, "Location",
    "A location Request brought no Report",
    "A client that accepts a Request sends a Report whose ReportID is the RequestId, in any SIP request, "
    "by --reaction-timeout after its answer.",
    "The client has no position fix, leaves ReportID out, or waits for its minimum interval.",
    "Look for a Report without that ID soon after the Request.",
    MCX_REPORT_REACTION_CLAUSE};
static McxRuleInfo report_too_soon = {"report-too-soon", MCX_SEVERITY_WARNING, "Location",
    "Reports come faster than configured",
    "Triggered Reports are at least minimumIntervalLength apart, give or take 1 s. Emergency Reports and "
    "answers to a Request are exempt.",
    "The client keeps a timer for each trigger, or the network delayed the earlier Report.",
    "See whether it happens again, and on which triggers.",
    CLAUSE};
static McxRuleInfo report_overdue = {"report-overdue", MCX_SEVERITY_WARNING, "Location",
    "Periodic Reports have stopped",
    "With PeriodicReport active, a Report comes within the longer of the period and the minimum interval, "
    "plus --reaction-timeout. Raised once for each silence, and not after a log-off, across a gap, or "
    "when the capture is blind.",
    "The client lost coverage or its position fix, was switched off, or restarted.",
    "See where the user was last, and whether the client sent anything else afterwards.",
    CLAUSE};
/* clang-format on */

typedef struct {
    McxFrameRef at;
    McxTime clock;
    char *identity;
    char *id;
} LastReport;

static const McxField last_report_fields[] = {
    MCX_FIELD(1, STRUCT, LastReport, at, &mcx_frame_ref_desc),
    MCX_PLAIN(2, TIME, LastReport, clock),
    MCX_PLAIN(3, STRING, LastReport, identity),
    MCX_PLAIN(4, STRING, LastReport, id),
};
static const McxStructDesc last_report_desc = MCX_SLOT_DESC("last-report/1", LastReport, last_report_fields);

/* `name` is the RequestId. */
static const McxExpectationKind report_expected;

#define INTERVAL_TOLERANCE MCX_SECOND

static const McxFrameRef *find_trigger(const McxReporting *reporting, const char *id)
{
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        if (g_strcmp0(trigger->id, id) == 0)
            return &trigger->configured_at;
    MCX_FOREACH (const McxPendingConfig, config, reporting->pending) {
        const McxLocationInfo *configuration =
            mcx_message_location(config->message, MCX_LOCATION_CONFIGURATION);
        MCX_FOREACH (const McxTrigger, trigger, configuration ? configuration->triggers : NULL)
            if (g_strcmp0(trigger->id, id) == 0)
                return &config->at;
    }
    return NULL;
}

static gboolean is_same_device(const McxRuleCtx *ctx, const char *identity)
{
    return mcx_identities_share_device(ctx->analyzer, ctx->request->service, identity,
                                       ctx->exchange->identity);
}

static McxResult *cite_configuration(const McxRuleCtx *ctx, McxResult *result)
{
    result->finding->clause = CLAUSE;
    mcx_finding_relate(result, MCX_RELATION_CONFIGURATION, &mcx_reporting_peek(ctx->user)->configured_at);
    return result;
}

static void check_triggers(const McxRuleCtx *ctx, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxReporting *reporting = mcx_reporting_peek(ctx->user);
    const McxFrameRef *linked = NULL;
    MCX_FOREACH (const char, id, report->fired) {
        if (!mcx_has_room(analyzer, id_index, MCX_MAX_TRIGGERS_PER_USER, "triggers", ctx->user))
            return;
        const McxFrameRef *configured = find_trigger(reporting, id);
        if (configured &&
            (!linked || linked->frame != configured->frame || linked->capture != configured->capture))
            mcx_emit_link(analyzer, ctx->exchange, MCX_RELATION_CONFIGURATION, linked = configured);
        if (reporting->complete && is_same_device(ctx, reporting->configured_identity) &&
            mcx_rule_check(analyzer, &trigger_id_unknown, !configured)) {
            cite_configuration(ctx,
                               mcx_finding_add_sticky(ctx, &trigger_id_unknown, "TriggerId",
                                                      "The Report cites the trigger \"%s\", which the active "
                                                      "configuration (%s) lacks. It has: %s.",
                                                      id, mcx_ctx_frame_text(ctx, &reporting->configured_at),
                                                      mcx_reporting_name(analyzer, reporting)));
            return;
        }
    }
}

static void check_interval(const McxRuleCtx *ctx, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxReporting *reporting = mcx_reporting_peek(ctx->user);
    const LastReport *last = mcx_state_peek(ctx->user->state, &last_report_desc);
    gboolean exempt = !mcx_list_length(report->fired) || report->emergency || report->id ||
                      mcx_list_length(reporting->pending);
    if (exempt || !reporting->minimum_interval || !last->at.frame || !is_same_device(ctx, last->identity) ||
        !is_same_device(ctx, reporting->configured_identity))
        return;
    McxTime elapsed = analyzer->now - last->clock;
    if (!mcx_rule_check(analyzer, &report_too_soon,
                        elapsed + INTERVAL_TOLERANCE < reporting->minimum_interval * MCX_SECOND))
        return;
    McxResult *result = mcx_finding_add_sticky(
        ctx, &report_too_soon, "Report",
        "This triggered Report comes %s after the last one (%s), but minimumIntervalLength is %u s.",
        mcx_span_text(elapsed).text, mcx_ctx_frame_text(ctx, &last->at), reporting->minimum_interval);
    mcx_finding_relate(cite_configuration(ctx, result), MCX_RELATION_STATE, &last->at);
}

static gboolean meet_requests(const McxRuleCtx *ctx, McxUser *user, const char *id)
{
    gboolean met = FALSE;
    MCX_FOREACH_EXPECTATION (expected, user) {
        if (expected->kind == &report_expected && g_strcmp0(expected->name, id) == 0) {
            mcx_expectation_meet(ctx->analyzer, expected, ctx->exchange);
            met = TRUE;
        }
    }
    return met;
}

/* A ReportID is only ever sent in answer, so one that fits no expectation of the sender's is another
 * identity's. */
static void meet_expectations(const McxRuleCtx *ctx, const char *id)
{
    g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(ctx->analyzer, ctx->exchange);
    MCX_FOREACH (McxUser, user, candidates)
        if (meet_requests(ctx, user, id))
            return;
    g_autoptr(GPtrArray) neighbours = mcx_attribution_by_address(ctx->analyzer, ctx->exchange);
    MCX_FOREACH (McxUser, user, neighbours)
        if (meet_requests(ctx, user, id))
            return;
}

/* It rides in another service's request: it meets what was due in its own, and is not checked. */
static void meet_in_own_service(const McxRuleCtx *ctx, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxUser *user = mcx_identity_owner(analyzer, report->service,
                                       mcx_message_sender(analyzer, ctx->message, report->service));
    if (!user)
        return;
    meet_requests(ctx, user, report->id);
    mcx_expectations_drop(analyzer, user, &mcx_periodic_report_expected);
}

const McxLocationInfo *mcx_own_report(const McxRuleCtx *ctx)
{
    const McxLocationInfo *report = mcx_message_location(ctx->message, MCX_LOCATION_REPORT);
    gboolean is_own =
        report && mcx_ctx_is_from_client(ctx) && !ctx->request->forwarded && !report->reporting_uri;
    return is_own && (!report->service || report->service == ctx->request->service) ? report : NULL;
}

static void on_any_request(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxLocationInfo *report = mcx_message_location(ctx->message, MCX_LOCATION_REPORT);
    if (!report || !mcx_ctx_is_from_client(ctx))
        return;
    if (report->service && report->service != ctx->request->service)
        meet_in_own_service(ctx, report);
    else if (report->id)
        meet_expectations(ctx, report->id);
    if (!mcx_own_report(ctx))
        return;

    LastReport *last = mcx_state_get(&ctx->user->state, &last_report_desc);
    check_triggers(ctx, report);
    check_interval(ctx, report);
    last->at = analyzer->at;
    last->clock = analyzer->now;
    mcx_set_string(&last->identity, ctx->exchange->identity);
    mcx_set_string(&last->id, report->id);
    if (is_same_device(ctx, mcx_reporting_peek(ctx->user)->configured_identity))
        mcx_report_expect_periodic(ctx, NULL);
}

void mcx_report_expect(const McxRuleCtx *ctx, const char *id)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const LastReport *last = mcx_state_peek(ctx->user->state, &last_report_desc);
    /* Two captures' clocks can put the Report just before its Request. */
    gboolean came_early = last->at.capture != analyzer->at.capture &&
                          analyzer->now - last->clock <= MCX_COPY_WINDOW && g_strcmp0(last->id, id) == 0;
    if (came_early || mcx_addressing_misses_target(ctx))
        return;
    mcx_rule_mark_checked(analyzer, &report_missing);
    McxExpectation *expected = mcx_expect(analyzer, ctx->user, &report_expected, ctx->exchange);
    if (expected)
        expected->name = g_strdup(id);
    mcx_host_add_addressee(analyzer, ctx->message->destination, ctx->user);
}

void mcx_report_expect_periodic(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxUser *user = ctx->user;
    guint period = mcx_reporting_period(mcx_reporting_peek(user));
    mcx_expectations_drop(analyzer, user, &mcx_periodic_report_expected);
    /* Addressed by MC ID, the client may report under an identity that cannot be tied to it. */
    if (mcx_addressing_is_unverified(ctx))
        return;
    McxExpectation *expected =
        period ? mcx_expect(analyzer, user, &mcx_periodic_report_expected, ctx->exchange) : NULL;
    if (!expected)
        return;
    mcx_rule_mark_checked(analyzer, &report_overdue);
    expected->basis = mcx_reporting_peek(user)->configured_at;
    expected->peer = g_strdup(hop ? hop->response->source : ctx->message->source);
    if (hop)
        expected->response_at = hop->response_at;
    mcx_expectation_start(analyzer, expected, period * MCX_SECOND + analyzer->settings.reaction_timeout);
}

static void on_report_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    const char *clause = MCX_REPORT_REACTION_CLAUSE;
    const char *user = expected->user->name;
    const LastReport *last = mcx_state_peek(expected->user->state, &last_report_desc);
    if (!mcx_expectation_is_missed(analyzer, expected, clause, "%s reported on location Request \"%s\"", user,
                                   expected->name))
        return;
    gboolean reported = last->at.frame && last->clock >= expected->start;
    McxResult *result = mcx_expectation_finding(
        analyzer, expected, &report_missing, clause,
        "%s accepted the location Request \"%s\", but sent no Report with that ReportID within %s.%s", user,
        expected->name, mcx_span_text(analyzer->settings.reaction_timeout).text,
        reported ? mcx_tmp_printf(analyzer, " The Report in %s has %s.",
                                  mcx_frame_ref_text(analyzer, &last->at, &expected->at),
                                  last->id ? "another" : "none")
                 : "");
    result->finding->mark = g_strdup("Request");
    if (reported)
        mcx_finding_relate(result, MCX_RELATION_REACTION, &last->at);
    mcx_emit_finding(analyzer, result);
}

/* In an emergency the emergency triggers, if there are any, take the others' place. */
static gboolean follows_other_triggers(const McxUser *user)
{
    const GPtrArray *triggers = mcx_emergency_is_set(user) ? mcx_reporting_peek(user)->triggers : NULL;
    MCX_FOREACH (const McxActiveTrigger, trigger, triggers)
        if (trigger->emergency)
            return TRUE;
    return FALSE;
}

static void on_periodic_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    if (follows_other_triggers(expected->user) ||
        !mcx_expectation_is_missed(analyzer, expected, CLAUSE, NULL))
        return;
    mcx_emit_finding(analyzer,
                     mcx_expectation_finding(
                         analyzer, expected, &report_overdue, CLAUSE,
                         "%s sent no Report for %s after this %s, though one is due every %u s (configured "
                         "in %s). Without positions the server cannot tell when an area is entered.",
                         expected->user->name, mcx_span_text(expected->timer.due - expected->start).text,
                         expected->response_at.frame ? "Configuration" : "one",
                         mcx_reporting_period(mcx_reporting_peek(expected->user)),
                         mcx_frame_ref_text(analyzer, &expected->basis, &expected->at)));
}

static const McxExpectationKind report_expected = {"report", on_report_timeout, TRUE, MCX_RELATION_STATE};
const McxExpectationKind mcx_periodic_report_expected = {"periodic report", on_periodic_timeout, FALSE,
                                                         MCX_RELATION_CONFIGURATION};

const McxProcedure mcx_report_procedure = {"location report", MCX_FROM_CLIENT | MCX_FROM_SERVER, CLAUSE,
                                           CLAUSE};

static gboolean classify(McxClassifier *classifier)
{
    const McxLocationInfo *report = mcx_message_location(classifier->message, MCX_LOCATION_REPORT);
    if (classifier->message->method != MCX_METHOD_MESSAGE || !report)
        return FALSE;
    classifier->result.forwarded = report->reporting_uri || mcx_info_has_calling_user(classifier->info);
    return classifier->result.forwarded ? mcx_classify_to_client(classifier, &mcx_report_procedure)
                                        : mcx_classify(classifier, &mcx_report_procedure, MCX_ROLE_CLIENT);
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    if (!is_sender || !(ctx->request->malformed || ctx->request->partial))
        return;
    mcx_expectations_drop(ctx->analyzer, ctx->user, &report_expected);
    mcx_expectations_drop(ctx->analyzer, ctx->user, &mcx_periodic_report_expected);
}

static void on_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    LastReport *own = mcx_state_get(&user->state, &last_report_desc);
    LastReport *merged = mcx_state_get(&other->state, &last_report_desc);
    if (mcx_is_newer(&merged->at, &own->at))
        MCX_SWAP(LastReport, *own, *merged);
    /* One silence gives one finding. */
    MCX_FOREACH_EXPECTATION (expected, other)
        if (expected->kind == &mcx_periodic_report_expected)
            mcx_expectations_drop(analyzer, user, expected->kind);
}

const McxModule mcx_location_reports_module = {
    .procedures = MCX_LIST(&mcx_report_procedure),
    .rules = MCX_LIST(&trigger_id_unknown, &report_missing, &report_too_soon, &report_overdue),
    .states = MCX_LIST(&last_report_desc),
    .expectation_kinds = MCX_LIST(&report_expected, &mcx_periodic_report_expected),
    .classify = classify,
    .on_any_request = on_any_request,
    .on_unreadable = on_unreadable,
    .on_merge = on_merge,
};
