#include "procedures/location_config.h"

#include "base/hash.h"
#include "procedures/addressing.h"
#include "procedures/location_reports.h"
#include "procedures/request_headers.h"

#define CONFIGURATION_CLAUSE MCX_CLAUSE("13.2.2", "18.2", "17.2")
#define REQUEST_CLAUSE MCX_CLAUSE("13.2.3", "18.2", "17.2")

/* clang-format off */
static McxRuleInfo trigger_id_missing = {"trigger-id-missing", MCX_SEVERITY_ERROR, "Location",
    "A trigger has no TriggerId",
    "Each trigger in a Configuration has a TriggerId, which the client cites when it fires.",
    "The server's template leaves the attribute out, or misspells it.",
    "See whether the client reports on this trigger at all.",
    CONFIGURATION_CLAUSE};
static McxRuleInfo trigger_id_duplicate = {"trigger-id-duplicate", MCX_SEVERITY_ERROR, "Location",
    "Two triggers share a TriggerId",
    "TriggerIds differ within one set of criteria. The parts of an adaptive trigger may share theirs.",
    "The server's template uses one fixed value.",
    "See which of the two triggers the client's Reports follow.",
    CONFIGURATION_CLAUSE};
static McxRuleInfo request_id_missing = {"request-id-missing", MCX_SEVERITY_ERROR, "Location",
    "A location Request has no RequestId",
    "A Request has a RequestId, or RequestID, which the Report repeats.",
    "The server leaves the attribute out or empty.",
    "See whether a Report followed all the same.",
    REQUEST_CLAUSE};
static McxRuleInfo request_id_reused = {"request-id-reused", MCX_SEVERITY_ERROR, "Location",
    "A RequestId is used again",
    "Each Request has its own RequestId. This one repeats one of the last 64 to the same identity, with "
    "no authorisation and no gap in between.",
    "The server uses a fixed value, or each node of a cluster counts by itself.",
    "Compare the senders of the two Requests.",
    REQUEST_CLAUSE};
/* clang-format on */

static McxStateKindInfo configuration_state = {"location-configuration"};

typedef struct {
    char *id;
    McxFrameRef at;
    guint gap_count;
    guint64 exchange;
} UsedRequestId;

static const McxField used_request_id_fields[] = {
    MCX_REQUIRED(1, UsedRequestId, id),
    MCX_FIELD(2, STRUCT, UsedRequestId, at, &mcx_frame_ref_desc),
    MCX_PLAIN(3, INT, UsedRequestId, gap_count),
    MCX_PLAIN(4, INT64, UsedRequestId, exchange),
};
static const McxStructDesc used_request_id_desc = MCX_STRUCT_DESC(UsedRequestId, used_request_id_fields);

/* Of an identity. */
typedef struct {
    GPtrArray *used; /* UsedRequestId, oldest first */
} RequestIds;

static const McxField request_ids_fields[] = {MCX_FIELD(1, LIST, RequestIds, used, &used_request_id_desc)};
static const McxStructDesc request_ids_desc = MCX_SLOT_DESC("request-ids/1", RequestIds, request_ids_fields);

void mcx_location_forget_request_ids(McxIdentity *identity)
{
    RequestIds *ids = identity ? mcx_slot_find(identity->state, &request_ids_desc) : NULL;
    if (ids)
        mcx_struct_clear(&request_ids_desc, ids);
}

enum {
    REMEMBERED_REQUEST_IDS = 64
};

static void check_missing_ids(const McxRuleCtx *ctx, const McxLocationInfo *configuration)
{
    const McxTrigger *first = NULL;
    guint count = 0;
    MCX_FOREACH (const McxTrigger, trigger, configuration->triggers)
        if (mcx_rule_check(ctx->analyzer, &trigger_id_missing, !trigger->id) && count++ == 0)
            first = trigger;
    if (first)
        mcx_finding_add(ctx, &trigger_id_missing, first->element,
                        "The trigger <%s> has no TriggerId%s, so a Report cannot say what fired.",
                        first->element,
                        count > 1 ? mcx_tmp_printf(ctx->analyzer, ", nor have %u more", count - 1) : "");
}

static void check_duplicate_ids(const McxRuleCtx *ctx, const McxLocationInfo *configuration,
                                gboolean emergency)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(mcx_hash_string, g_str_equal);
    MCX_FOREACH (McxTrigger, trigger, configuration->triggers) {
        if (!trigger->id || !trigger->emergency != !emergency || trigger->kind == MCX_TRIGGER_ADAPTIVE_PART)
            continue;
        const McxTrigger *same = g_hash_table_lookup(seen, trigger->id);
        if (mcx_rule_check(ctx->analyzer, &trigger_id_duplicate, same != NULL) && same) {
            mcx_finding_add(ctx, &trigger_id_duplicate, trigger->element,
                            "The triggers <%s> and <%s> share the TriggerId \"%s\", so a Report cannot say "
                            "which one fired.",
                            same->element, trigger->element, trigger->id);
            return;
        }
        g_hash_table_insert(seen, trigger->id, trigger);
    }
}

static void check_request(const McxRuleCtx *ctx)
{
    const McxLocationInfo *configuration = mcx_message_location(ctx->message, MCX_LOCATION_CONFIGURATION);
    const McxLocationInfo *request = mcx_message_location(ctx->message, MCX_LOCATION_REQUEST);
    /* What is cut off may be what marks it as a dispatcher's. */
    if (ctx->request->partial && ctx->request->proxied)
        return;
    mcx_addressing_check(ctx);
    mcx_request_headers_check(ctx);
    if (configuration) {
        check_missing_ids(ctx, configuration);
        check_duplicate_ids(ctx, configuration, FALSE);
        check_duplicate_ids(ctx, configuration, TRUE);
    }
    if (request && !ctx->request->partial && mcx_rule_check(ctx->analyzer, &request_id_missing, !request->id))
        mcx_finding_add(ctx, &request_id_missing, "Request",
                        "The location Request has no RequestId, so no Report can be matched to it.");
}

static void check_reuse(const McxRuleCtx *ctx, const char *id)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxIdentity *identity = mcx_identity_named(analyzer, ctx->request->service, ctx->exchange->identity);
    if (!identity)
        return;
    RequestIds *ids = mcx_state_get(&identity->state, &request_ids_desc);
    const UsedRequestId *earlier = NULL;
    MCX_FOREACH (const UsedRequestId, used, ids->used)
        if (used->gap_count == analyzer->coverage.gap_count && used->exchange != ctx->exchange->number &&
            g_str_equal(used->id, id))
            earlier = used;
    if (mcx_rule_check(analyzer, &request_id_reused, earlier != NULL) && earlier) {
        McxResult *result = mcx_finding_add_sticky(
            ctx, &request_id_reused, "Request",
            "RequestId \"%s\" was already sent to %s in %s, so a Report cannot be matched to one Request.",
            id, identity->uri.bare, mcx_ctx_frame_text(ctx, &earlier->at));
        mcx_finding_relate(result, MCX_RELATION_STATE, &earlier->at);
    }
    if (mcx_list_length(ids->used) >= REMEMBERED_REQUEST_IDS)
        mcx_struct_free(&used_request_id_desc, g_ptr_array_steal_index(ids->used, 0));
    UsedRequestId used = {(char *)id, analyzer->at, analyzer->coverage.gap_count, ctx->exchange->number};
    mcx_list_add(&ids->used, mcx_struct_copy(&used_request_id_desc, &used));
}

static void add_pending(const McxRuleCtx *ctx, const McxLocationInfo *configuration)
{
    McxReporting *reporting = mcx_state_get(&ctx->user->state, &mcx_reporting_desc);
    McxPendingConfig config = {ctx->exchange->number, ctx->exchange->at, mcx_exchange_message(ctx->exchange)};
    if (mcx_list_length(configuration->triggers) <= MCX_MAX_TRIGGERS_PER_USER &&
        mcx_has_room(ctx->analyzer, mcx_list_length(reporting->pending), MCX_MAX_EXPECTATIONS_PER_USER,
                     "unanswered Configurations", ctx->user))
        mcx_list_add(&reporting->pending, mcx_struct_copy(&mcx_pending_config_desc, &config));
    else
        reporting->complete = FALSE;
}

static void on_request(const McxRuleCtx *ctx)
{
    McxUser *user = ctx->user;
    if (!user || ctx->request->forwarded)
        return;
    const McxLocationInfo *configuration = mcx_message_location(ctx->message, MCX_LOCATION_CONFIGURATION);
    if (configuration)
        add_pending(ctx, configuration);
    const McxLocationInfo *request = mcx_message_location(ctx->message, MCX_LOCATION_REQUEST);
    if (request && request->id) {
        check_reuse(ctx, request->id);
        mcx_report_expect(ctx, request->id);
    }
}

void mcx_location_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause)
{
    McxReporting *reporting = mcx_state_get(&user->state, &mcx_reporting_desc);
    mcx_emit_change(analyzer, user, cause, &configuration_state, NULL,
                    mcx_reporting_name(analyzer, reporting), NULL);
    mcx_struct_free_list(&mcx_active_trigger_desc, &reporting->triggers);
    reporting->minimum_interval = 0;
    reporting->complete = FALSE;
    reporting->configured_at = (McxFrameRef){0};
    mcx_expectations_drop(analyzer, user, &mcx_periodic_report_expected);
}

/* A TriggerId that is used again replaces its trigger. FALSE beyond the limit. */
static gboolean activate(const McxRuleCtx *ctx, const McxTrigger *trigger)
{
    McxReporting *reporting = mcx_state_get(&ctx->user->state, &mcx_reporting_desc);
    McxActiveTrigger active = {trigger->id, trigger->kind == MCX_TRIGGER_PERIODIC ? trigger->period : 0,
                               trigger->emergency, ctx->exchange->at};
    MCX_FOREACH (McxActiveTrigger, old, trigger->id ? reporting->triggers : NULL) {
        if (old->emergency != active.emergency || g_strcmp0(old->id, active.id) != 0)
            continue;
        if (trigger->kind != MCX_TRIGGER_ADAPTIVE_PART)
            old->period = active.period;
        old->configured_at = active.configured_at;
        return TRUE;
    }
    if (!mcx_has_room(ctx->analyzer, mcx_list_length(reporting->triggers), MCX_MAX_TRIGGERS_PER_USER,
                      "triggers", ctx->user))
        return FALSE;
    mcx_list_add(&reporting->triggers, mcx_struct_copy(&mcx_active_trigger_desc, &active));
    return TRUE;
}

static void configure(const McxRuleCtx *ctx, const McxLocationInfo *configuration, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxReporting *reporting = mcx_state_get(&ctx->user->state, &mcx_reporting_desc);
    const char *before = mcx_reporting_name(analyzer, reporting);
    guint period = mcx_reporting_period(reporting);
    if (!configuration->is_update) {
        mcx_struct_free_list(&mcx_active_trigger_desc, &reporting->triggers);
        reporting->complete = TRUE;
    }
    if (!configuration->is_update || configuration->minimum_interval)
        reporting->minimum_interval = configuration->minimum_interval;
    MCX_FOREACH (const McxTrigger, trigger, configuration->triggers) {
        if (!activate(ctx, trigger)) {
            reporting->complete = FALSE;
            break;
        }
    }
    reporting->configured_at = ctx->exchange->at;
    mcx_set_string(&reporting->configured_identity, ctx->exchange->identity);
    mcx_emit_change(analyzer, ctx->user, ctx->exchange, &configuration_state, NULL, before,
                    mcx_reporting_name(analyzer, reporting));
    if (!configuration->is_update || period != mcx_reporting_period(reporting))
        mcx_report_expect_periodic(ctx, hop);
}

static void remove_pending(McxReporting *reporting, guint64 exchange)
{
    for (guint i = mcx_list_length(reporting->pending); i > 0; i--)
        if (((McxPendingConfig *)reporting->pending->pdata[i - 1])->exchange == exchange)
            mcx_struct_free(&mcx_pending_config_desc, g_ptr_array_steal_index(reporting->pending, i - 1));
}

/* A dispatcher's Configuration that reaches a client as it is changes what we knew of that client's. */
static void forget_receivers_configuration(const McxRuleCtx *ctx)
{
    McxUser *receiver = mcx_identity_owner(ctx->analyzer, ctx->request->service,
                                           mcx_request_receiver(ctx->request, ctx->message));
    if (receiver && receiver != ctx->user)
        mcx_location_forget(ctx->analyzer, receiver, NULL);
}

static void on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    const McxLocationInfo *configuration = mcx_message_location(ctx->message, MCX_LOCATION_CONFIGURATION);
    mcx_addressing_on_response(ctx, hop);
    if (configuration && ctx->request->forwarded && !mcx_is_refused(hop))
        forget_receivers_configuration(ctx);
    if (!configuration || !ctx->user || ctx->request->forwarded)
        return;
    remove_pending(mcx_state_get(&ctx->user->state, &mcx_reporting_desc), ctx->exchange->number);
    if (mcx_is_refused(hop) || mcx_addressing_misses_target(ctx))
        return;
    /* Unanswered, the client may or may not have taken it. */
    if (!hop || ctx->request->partial)
        mcx_location_forget(ctx->analyzer, ctx->user, ctx->exchange);
    else
        configure(ctx, configuration, hop);
}

#define FLAGS (MCX_FROM_SERVER | MCX_FROM_CLIENT | MCX_ONLY_TO_CLIENT | MCX_NEEDS_SERVICE_HEADERS)
#define CALLBACKS check_request, on_request, on_response

static const McxProcedure configuration_procedure = {
    MCX_LOCATION_CONFIGURATION_REQUEST, FLAGS | MCX_NEEDS_ASSERTED_IDENTITY, CONFIGURATION_CLAUSE,
    MCX_CLAUSE("13.3.2", "18.3", "17.3"), CALLBACKS};
static const McxProcedure request_procedure = {"location request", FLAGS, REQUEST_CLAUSE,
                                               MCX_REPORT_REACTION_CLAUSE, CALLBACKS};

static gboolean is_dispatchers(const McxClassifier *classifier)
{
    if (classifier->message->preferred_service || classifier->message->bodies.has_resource_list)
        return TRUE;
    const McxUser *sender = mcx_known_sender(classifier);
    const char *target = mcx_info_target(classifier->info);
    if (!sender)
        return FALSE;
    return target ? sender->has_mc_id && g_strcmp0(sender->name, target) != 0
                  : sender->has_mc_id && sender != mcx_known_receiver(classifier);
}

static gboolean classify(McxClassifier *classifier)
{
    const McxLocationInfo *configuration =
        mcx_message_location(classifier->message, MCX_LOCATION_CONFIGURATION);
    const McxLocationInfo *request = mcx_message_location(classifier->message, MCX_LOCATION_REQUEST);
    if (classifier->message->method != MCX_METHOD_MESSAGE || !(configuration || request))
        return FALSE;
    const McxProcedure *procedure = configuration ? &configuration_procedure : &request_procedure;
    classifier->result.id = request ? request->id : NULL;
    classifier->result.forwarded = is_dispatchers(classifier);
    return classifier->result.forwarded ? mcx_classify(classifier, procedure, MCX_ROLE_CLIENT)
                                        : mcx_classify_to_client(classifier, procedure);
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    const McxProcedure *procedure = ctx->request->procedure;
    if (!is_sender && ctx->message->method == MCX_METHOD_MESSAGE &&
        (procedure == &mcx_other_procedure || procedure == &configuration_procedure))
        mcx_location_forget(ctx->analyzer, ctx->user, NULL);
}

static void on_merge(G_GNUC_UNUSED McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    McxReporting *own = mcx_state_get(&user->state, &mcx_reporting_desc);
    McxReporting *merged = mcx_state_get(&other->state, &mcx_reporting_desc);
    if (mcx_is_newer(&merged->configured_at, &own->configured_at))
        MCX_SWAP(McxReporting, *own, *merged);
    MCX_FOREACH (McxPendingConfig, config, merged->pending)
        mcx_list_add(&own->pending, mcx_struct_copy(&mcx_pending_config_desc, config));
}

static void report_state(McxAnalyzer *analyzer, const McxUser *user)
{
    const McxReporting *reporting = mcx_reporting_peek(user);
    mcx_emit_state(analyzer, user, &configuration_state, NULL, mcx_reporting_name(analyzer, reporting),
                   &reporting->configured_at);
}

const McxModule mcx_location_config_module = {
    .procedures = MCX_LIST(&configuration_procedure, &request_procedure),
    .rules = MCX_LIST(&trigger_id_missing, &trigger_id_duplicate, &request_id_missing, &request_id_reused),
    .state_kinds = MCX_LIST(&configuration_state),
    .states = MCX_LIST(&mcx_reporting_desc, &request_ids_desc),
    .classify = classify,
    .on_unreadable = on_unreadable,
    .on_merge = on_merge,
    .report_state = report_state,
};
