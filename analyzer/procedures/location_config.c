/* A server's location Configurations and Requests. */
#include "base/hash.h"
#include "base/limit.h"
#include "core/exchange.h"
#include "core/hosts.h"
#include "procedures/checks.h"

enum {
    REMEMBERED_REQUEST_IDS = 64
};

static void judge_missing_ids(const McxRuleCtx *matter, const McxLocationInfo *configuration)
{
    const McxTrigger *first = NULL;
    guint count = 0;
    MCX_FOREACH (const McxTrigger, trigger, configuration->triggers)
        if (mcx_check(matter->analyzer, MCX_RULE_TRIGGER_ID_MISSING, !trigger->id) && count++ == 0)
            first = trigger;
    if (first)
        mcx_finding_add(matter, MCX_RULE_TRIGGER_ID_MISSING, first->element,
                        "The trigger <%s> has no TriggerId%s, so a Report cannot say what fired.",
                        first->element,
                        count > 1 ? mcx_tmp_printf(matter->analyzer, ", nor have %u more", count - 1) : "");
}

static void judge_duplicate_ids(const McxRuleCtx *matter, const McxLocationInfo *configuration,
                                gboolean emergency)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(mcx_hash_string, g_str_equal);
    MCX_FOREACH (McxTrigger, trigger, configuration->triggers) {
        if (!trigger->id || !trigger->emergency != !emergency || trigger->kind == MCX_TRIGGER_ADAPTIVE_PART)
            continue;
        const McxTrigger *twin = g_hash_table_lookup(seen, trigger->id);
        if (mcx_check(matter->analyzer, MCX_RULE_TRIGGER_ID_DUPLICATE, twin != NULL) && twin) {
            mcx_finding_add(
                matter, MCX_RULE_TRIGGER_ID_DUPLICATE, trigger->element,
                "The triggers <%s> and <%s> share the TriggerId \"%s\", so a Report cannot say which "
                "one fired.",
                twin->element, trigger->element, trigger->id);
            return;
        }
        g_hash_table_insert(seen, trigger->id, trigger);
    }
}

void mcx_location_order_judge(const McxRuleCtx *matter)
{
    const McxLocationInfo *configuration = mcx_message_location(matter->message, MCX_LOCATION_CONFIGURATION);
    const McxLocationInfo *request = mcx_message_location(matter->message, MCX_LOCATION_REQUEST);
    /* What is cut off may be what marks it as a dispatcher's. */
    if (matter->reading->partial && matter->reading->relayed)
        return;
    mcx_addressing_judge(matter);
    mcx_headers_judge_service(matter);
    if (configuration) {
        mcx_headers_judge_asserted_identity(matter);
        judge_missing_ids(matter, configuration);
        judge_duplicate_ids(matter, configuration, FALSE);
        judge_duplicate_ids(matter, configuration, TRUE);
    }
    if (request && !matter->reading->partial &&
        mcx_check(matter->analyzer, MCX_RULE_REQUEST_ID_MISSING, !request->id))
        mcx_finding_add(matter, MCX_RULE_REQUEST_ID_MISSING, "Request",
                        "The location Request has no RequestId, so no Report can be matched to it.");
}

static void judge_reuse(const McxRuleCtx *matter, const char *id)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxIdentity *identity = mcx_identity_named(analyzer, matter->reading->service, matter->request->identity);
    if (!identity)
        return;
    const McxUsedRequestId *earlier = NULL;
    MCX_FOREACH (const McxUsedRequestId, used, identity->request_ids)
        if (used->gap_count == analyzer->watch.gap_count && used->exchange != matter->request->number &&
            g_str_equal(used->id, id))
            earlier = used;
    if (mcx_check(analyzer, MCX_RULE_REQUEST_ID_REUSED, earlier != NULL) && earlier) {
        McxResult *record = mcx_accusation_new(
            matter, MCX_RULE_REQUEST_ID_REUSED, "Request",
            mcx_tmp_printf(analyzer,
                           "RequestId \"%s\" was already sent to %s in %s, so a Report cannot "
                           "be matched to one Request.",
                           id, identity->uri.bare, mcx_ctx_frame_text(matter, &earlier->at)));
        mcx_finding_relate(record, MCX_RELATION_STATE, &earlier->at);
        mcx_finding_add_sticky(matter, record);
    }
    if (mcx_list_length(identity->request_ids) >= REMEMBERED_REQUEST_IDS)
        mcx_struct_free(&mcx_used_request_id_desc, g_ptr_array_steal_index(identity->request_ids, 0));
    McxUsedRequestId used = {(char *)id, analyzer->at, analyzer->watch.gap_count, matter->request->number};
    mcx_list_add(&identity->request_ids, mcx_struct_copy(&mcx_used_request_id_desc, &used));
}

static void expect_report(const McxRuleCtx *matter, const char *id)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxLastReport *last = &matter->user->reporting.report;
    /* Two probes' clocks can put the Report just before its Request. */
    gboolean came_early = last->at.capture != analyzer->at.capture &&
                          analyzer->now - last->clock <= MCX_COPY_WINDOW && g_strcmp0(last->id, id) == 0;
    if (came_early || mcx_addressing_misses_target(matter))
        return;
    mcx_check(analyzer, MCX_RULE_REPORT_MISSING, FALSE);
    McxExpectation *wait = mcx_wait_add(analyzer, matter->user, MCX_WAIT_REPORT, matter->request);
    if (wait)
        wait->name = g_strdup(id);
    mcx_host_add_addressee(analyzer, matter->message->destination, matter->user);
}

static void note_offer(const McxRuleCtx *matter, const McxLocationInfo *configuration)
{
    McxReporting *reporting = &matter->user->reporting;
    McxPendingConfig offer = {matter->request->number, matter->request->at,
                              mcx_exchange_message(matter->request)};
    if (mcx_list_length(configuration->triggers) <= MCX_MAX_TRIGGERS_PER_USER &&
        mcx_has_room(matter->analyzer, mcx_list_length(reporting->offers), MCX_MAX_WAITS_PER_USER,
                     "unanswered Configurations", matter->user))
        mcx_list_add(&reporting->offers, mcx_struct_copy(&mcx_offer_desc, &offer));
    else
        reporting->complete = FALSE;
}

void mcx_location_order_begin(const McxRuleCtx *matter)
{
    McxUser *user = matter->user;
    if (!user || matter->reading->secondhand)
        return;
    const McxLocationInfo *configuration = mcx_message_location(matter->message, MCX_LOCATION_CONFIGURATION);
    if (configuration)
        note_offer(matter, configuration);
    const McxLocationInfo *request = mcx_message_location(matter->message, MCX_LOCATION_REQUEST);
    if (request && request->id) {
        judge_reuse(matter, request->id);
        expect_report(matter, request->id);
    }
}

void mcx_location_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause)
{
    McxReporting *reporting = &user->reporting;
    mcx_send_change(analyzer, user, cause, MCX_STATE_LOCATION_CONFIGURATION, NULL,
                    mcx_reporting_name(analyzer, reporting), NULL);
    mcx_struct_free_list(&mcx_active_trigger_desc, &reporting->triggers);
    reporting->minimum_interval = 0;
    reporting->complete = FALSE;
    reporting->configured_at = (McxFrameRef){0};
    mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(PERIODIC_REPORT));
}

/* A TriggerId that is used again replaces its trigger. FALSE beyond the limit. */
static gboolean activate(const McxRuleCtx *matter, const McxTrigger *trigger)
{
    McxReporting *reporting = &matter->user->reporting;
    McxActiveTrigger active = {trigger->id, trigger->kind == MCX_TRIGGER_PERIODIC ? trigger->period : 0,
                               trigger->emergency, matter->request->at};
    MCX_FOREACH (McxActiveTrigger, old, trigger->id ? reporting->triggers : NULL) {
        if (old->emergency != active.emergency || g_strcmp0(old->id, active.id) != 0)
            continue;
        if (trigger->kind != MCX_TRIGGER_ADAPTIVE_PART)
            old->period = active.period;
        old->configured_at = active.configured_at;
        return TRUE;
    }
    if (!mcx_has_room(matter->analyzer, mcx_list_length(reporting->triggers), MCX_MAX_TRIGGERS_PER_USER,
                      "triggers", matter->user))
        return FALSE;
    mcx_list_add(&reporting->triggers, mcx_struct_copy(&mcx_active_trigger_desc, &active));
    return TRUE;
}

static void configure(const McxRuleCtx *matter, const McxLocationInfo *configuration,
                      const McxTransaction *hop)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxReporting *reporting = &matter->user->reporting;
    const char *before = mcx_reporting_name(analyzer, reporting);
    guint period = mcx_report_period(reporting);
    if (!configuration->is_update) {
        mcx_struct_free_list(&mcx_active_trigger_desc, &reporting->triggers);
        reporting->complete = TRUE;
    }
    if (!configuration->is_update || configuration->minimum_interval)
        reporting->minimum_interval = configuration->minimum_interval;
    MCX_FOREACH (const McxTrigger, trigger, configuration->triggers) {
        if (!activate(matter, trigger)) {
            reporting->complete = FALSE;
            break;
        }
    }
    reporting->configured_at = matter->request->at;
    mcx_set_string(&reporting->configured_identity, matter->request->identity);
    mcx_send_change(analyzer, matter->user, matter->request, MCX_STATE_LOCATION_CONFIGURATION, NULL, before,
                    mcx_reporting_name(analyzer, reporting));
    if (!configuration->is_update || period != mcx_report_period(reporting))
        mcx_report_expect_periodic(matter, hop);
}

static void withdraw_offer(McxReporting *reporting, guint64 exchange)
{
    for (guint i = mcx_list_length(reporting->offers); i > 0; i--)
        if (((McxPendingConfig *)reporting->offers->pdata[i - 1])->exchange == exchange)
            mcx_struct_free(&mcx_offer_desc, g_ptr_array_steal_index(reporting->offers, i - 1));
}

/* A dispatcher's Configuration that reaches a client as it is changes what we knew of that client's. */
static void forget_receivers_configuration(const McxRuleCtx *matter)
{
    const McxUri *addressed = mcx_reading_addressed(matter->reading, matter->message);
    McxUser *receiver = mcx_identity_owner(matter->analyzer, matter->reading->service,
                                           addressed ? addressed : &matter->message->to);
    if (receiver && receiver != matter->user)
        mcx_location_forget(matter->analyzer, receiver, NULL);
}

void mcx_location_order_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    const McxLocationInfo *configuration = mcx_message_location(matter->message, MCX_LOCATION_CONFIGURATION);
    mcx_addressing_conclude(matter, hop);
    if (configuration && matter->reading->secondhand && !mcx_is_refused(hop))
        forget_receivers_configuration(matter);
    if (!configuration || !matter->user || matter->reading->secondhand)
        return;
    withdraw_offer(&matter->user->reporting, matter->request->number);
    if (mcx_is_refused(hop) || mcx_addressing_misses_target(matter))
        return;
    /* Unanswered, the client may or may not have taken it. */
    if (!hop || matter->reading->partial)
        mcx_location_forget(matter->analyzer, matter->user, matter->request);
    else
        configure(matter, configuration, hop);
}
