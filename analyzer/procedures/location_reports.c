/* A client's location Reports, in whatever request they ride. */
#include "base/limit.h"
#include "core/attribution.h"
#include "procedures/checks.h"

#define INTERVAL_TOLERANCE MCX_SECOND

static const McxFrameRef *find_trigger(const McxReporting *reporting, const char *id)
{
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        if (g_strcmp0(trigger->id, id) == 0)
            return &trigger->configured_at;
    MCX_FOREACH (const McxPendingConfig, offer, reporting->offers) {
        const McxLocationInfo *configuration =
            mcx_message_location(offer->message, MCX_LOCATION_CONFIGURATION);
        MCX_FOREACH (const McxTrigger, trigger, configuration ? configuration->triggers : NULL)
            if (g_strcmp0(trigger->id, id) == 0)
                return &offer->at;
    }
    return NULL;
}

static gboolean is_same_device(const McxRuleCtx *matter, const char *identity)
{
    return mcx_identities_share_device(matter->analyzer, matter->reading->service, identity,
                                       matter->request->identity);
}

static void accuse(const McxRuleCtx *matter, McxRule rule, const char *mark, const McxFrameRef *earlier,
                   const char *message)
{
    McxResult *record = mcx_accusation_new(matter, rule, mark, message);
    record->finding->clause = MCX_CLAUSE_REPORT;
    mcx_finding_relate(record, MCX_RELATION_CONFIGURATION, &matter->user->reporting.configured_at);
    if (earlier)
        mcx_finding_relate(record, MCX_RELATION_STATE, earlier);
    mcx_finding_add_sticky(matter, record);
}

static void judge_triggers(const McxRuleCtx *matter, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxReporting *reporting = &matter->user->reporting;
    const McxFrameRef *linked = NULL;
    MCX_FOREACH (const char, id, report->fired) {
        if (!mcx_has_room(analyzer, id_index, MCX_MAX_TRIGGERS_PER_USER, "triggers", matter->user))
            return;
        const McxFrameRef *configured = find_trigger(reporting, id);
        if (configured &&
            (!linked || linked->frame != configured->frame || linked->capture != configured->capture))
            mcx_send_link(analyzer, matter->request, MCX_RELATION_CONFIGURATION, linked = configured);
        if (reporting->complete && is_same_device(matter, reporting->configured_identity) &&
            mcx_check(analyzer, MCX_RULE_TRIGGER_ID_UNKNOWN, !configured)) {
            accuse(matter, MCX_RULE_TRIGGER_ID_UNKNOWN, "TriggerId", NULL,
                   mcx_tmp_printf(analyzer,
                                  "The Report cites the trigger \"%s\", which the active configuration (%s) "
                                  "lacks. It has: %s.",
                                  id, mcx_ctx_frame_text(matter, &reporting->configured_at),
                                  mcx_reporting_name(analyzer, reporting)));
            return;
        }
    }
}

static void judge_interval(const McxRuleCtx *matter, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxReporting *reporting = &matter->user->reporting;
    const McxLastReport *last = &reporting->report;
    gboolean exempt = !mcx_list_length(report->fired) || report->emergency || report->id ||
                      mcx_list_length(reporting->offers);
    if (exempt || !reporting->minimum_interval || !last->at.frame ||
        !is_same_device(matter, last->identity) || !is_same_device(matter, reporting->configured_identity))
        return;
    McxTime elapsed = analyzer->now - last->clock;
    if (mcx_check(analyzer, MCX_RULE_REPORT_TOO_SOON,
                  elapsed + INTERVAL_TOLERANCE < reporting->minimum_interval * MCX_SECOND))
        accuse(
            matter, MCX_RULE_REPORT_TOO_SOON, "Report", &last->at,
            mcx_tmp_printf(
                analyzer,
                "This triggered Report comes %s after the last one (%s), but minimumIntervalLength is %u s.",
                mcx_span_text(elapsed).text, mcx_ctx_frame_text(matter, &last->at),
                reporting->minimum_interval));
}

static gboolean satisfy_requests(const McxRuleCtx *matter, McxUser *user, const char *id)
{
    gboolean satisfied = FALSE;
    MCX_FOREACH_WAIT (wait, user) {
        if (wait->kind == MCX_WAIT_REPORT && g_strcmp0(wait->name, id) == 0) {
            mcx_wait_satisfy(matter->analyzer, wait, matter->request);
            satisfied = TRUE;
        }
    }
    return satisfied;
}

/* A ReportID is only ever sent in answer, so one that fits no wait of the sender's is another identity's. */
static void take_as_reaction(const McxRuleCtx *matter, const char *id)
{
    g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(matter->analyzer, matter->request);
    MCX_FOREACH (McxUser, user, candidates)
        if (satisfy_requests(matter, user, id))
            return;
    g_autoptr(GPtrArray) neighbours = mcx_attribution_by_address(matter->analyzer, matter->request);
    MCX_FOREACH (McxUser, user, neighbours)
        if (satisfy_requests(matter, user, id))
            return;
}

/* It rides in another service's request: it meets what was due in its own, and is not judged. */
static void take_in_own_service(const McxRuleCtx *matter, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxUser *user = mcx_identity_owner(analyzer, report->service,
                                       mcx_message_sender(analyzer, matter->message, report->service));
    if (!user)
        return;
    satisfy_requests(matter, user, report->id);
    mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(PERIODIC_REPORT));
}

void mcx_report_begin(const McxRuleCtx *matter, const McxLocationInfo *report)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxLastReport *last = &matter->user->reporting.report;
    if (report->service && report->service != matter->reading->service) {
        take_in_own_service(matter, report);
        return;
    }
    if (report->id)
        take_as_reaction(matter, report->id);
    if (matter->reading->secondhand || report->reporting_uri)
        return;
    judge_triggers(matter, report);
    judge_interval(matter, report);
    last->at = analyzer->at;
    last->clock = analyzer->now;
    mcx_set_string(&last->identity, matter->request->identity);
    mcx_set_string(&last->id, report->id);
    if (is_same_device(matter, matter->user->reporting.configured_identity))
        mcx_report_expect_periodic(matter, NULL);
    if (report->position.known)
        mcx_position_take_report(matter, &report->position);
}

guint mcx_report_period(const McxReporting *reporting)
{
    guint shortest = 0;
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        if (trigger->period && !trigger->emergency && (!shortest || trigger->period < shortest))
            shortest = trigger->period;
    return shortest ? MAX(shortest, reporting->minimum_interval) : 0;
}

void mcx_report_expect_periodic(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxUser *user = matter->user;
    guint period = mcx_report_period(&user->reporting);
    mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(PERIODIC_REPORT));
    /* Addressed by MC ID, the client may report under an identity that cannot be tied to it. */
    if (matter->request->names_mc_id && !matter->request->sender_seen)
        return;
    McxExpectation *wait =
        period ? mcx_wait_add(analyzer, user, MCX_WAIT_PERIODIC_REPORT, matter->request) : NULL;
    if (!wait)
        return;
    mcx_check(analyzer, MCX_RULE_REPORT_OVERDUE, FALSE);
    wait->basis = user->reporting.configured_at;
    wait->peer = g_strdup(hop ? hop->answer->source : matter->message->source);
    if (hop)
        wait->answer_at = hop->answer_at;
    mcx_wait_arm(analyzer, wait, period * MCX_SECOND + analyzer->settings.reaction_timeout);
}

void mcx_report_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    const McxClause clause = MCX_CLAUSE_LOCATION_REQUEST_CLIENT;
    const char *user = wait->user->name;
    const McxLastReport *last = &wait->user->reporting.report;
    if (!mcx_wait_is_missed(
            analyzer, wait, clause,
            mcx_tmp_printf(analyzer, "%s reported on location Request \"%s\"", user, wait->name)))
        return;
    gboolean reported = last->at.frame && last->clock >= wait->start;
    McxResult *record = mcx_wait_finding(
        analyzer, wait, MCX_RULE_REPORT_MISSING, clause,
        "%s accepted the location Request \"%s\", but sent no Report with that ReportID within %s.%s", user,
        wait->name, mcx_span_text(analyzer->settings.reaction_timeout).text,
        reported ? mcx_tmp_printf(analyzer, " The Report in %s has %s.",
                                  mcx_frame_ref_text(analyzer, &last->at, &wait->at),
                                  last->id ? "another" : "none")
                 : "");
    record->finding->mark = g_strdup("Request");
    if (reported)
        mcx_finding_relate(record, MCX_RELATION_REACTION, &last->at);
    mcx_send_finding(analyzer, record);
}

/* In an emergency the emergency triggers, if there are any, take the others' place. */
static gboolean follows_other_triggers(const McxUser *user)
{
    MCX_FOREACH (const McxActiveTrigger, trigger,
                 user->emergency_since.frame ? user->reporting.triggers : NULL)
        if (trigger->emergency)
            return TRUE;
    return FALSE;
}

void mcx_periodic_report_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    if (follows_other_triggers(wait->user) || !mcx_wait_is_missed(analyzer, wait, MCX_CLAUSE_REPORT, NULL))
        return;
    mcx_send_finding(
        analyzer,
        mcx_wait_finding(
            analyzer, wait, MCX_RULE_REPORT_OVERDUE, MCX_CLAUSE_REPORT,
            "%s sent no Report for %s after this %s, though one is due every %u s (configured in %s). "
            "Without positions the server cannot tell when an area is entered.",
            wait->user->name, mcx_span_text(wait->timer.due - wait->start).text,
            wait->answer_at.frame ? "Configuration" : "one", mcx_report_period(&wait->user->reporting),
            mcx_frame_ref_text(analyzer, &wait->basis, &wait->at)));
}
