#include "procedures/area_notifications.h"

#include "procedures/addressing.h"
#include "procedures/affiliation.h"
#include "procedures/alerts.h"
#include "procedures/request_headers.h"
#include "procedures/target.h"

/* clang-format off */
static McxRuleInfo group_missing = {"group-missing", MCX_SEVERITY_ERROR, "Area notifications",
    "A group area notification names no group",
    "group-geo-area-ind comes with associated-group-id. For an alert area that element is optional.",
    "The server builds both kinds of notification alike, or puts the group in request-uri.",
    "See whether the area is tied to a group in the server's settings.",
    MCX_GROUP_AREA_CLAUSE};
static McxRuleInfo area_repeat = {"area-repeat", MCX_SEVERITY_WARNING, "Area notifications",
    "The server repeats what the client has acknowledged",
    "On a 200 the server records that the client knows. This notification names a group, repeats the "
    "recorded state, and goes to the identity that acknowledged it, with no authorisation in between.",
    "The server lost the 200 or restarted, or the opposite notification was not captured.",
    "Look for a gap in the captures, and for a restart in the server's log.",
    MCX_ALERT_AREA_CLAUSE MCX_GROUP_AREA_CLAUSE};
/* clang-format on */

static McxStateKindInfo state_kinds[MCX_AREA_KIND_COUNT] = {{"alert-area"}, {"group-area"}};
static const char *const sides[MCX_FLAG_COUNT] = {[MCX_FLAG_TRUE] = "inside", [MCX_FLAG_FALSE] = "outside"};

static const McxField area_state_fields[] = {
    MCX_ENUM(1, McxAreaState, kind, MCX_AREA_KIND_COUNT),
    MCX_PLAIN(2, STRING, McxAreaState, group),
    MCX_ENUM(3, McxAreaState, inside, MCX_FLAG_COUNT),
    MCX_FIELD(4, STRUCT, McxAreaState, since, &mcx_frame_ref_desc),
    MCX_PLAIN(5, INT64, McxAreaState, exchange),
    MCX_FIELD(6, STRUCT, McxAreaState, notification, &mcx_frame_ref_desc),
    MCX_PLAIN(7, STRING, McxAreaState, acknowledged_by),
    MCX_PLAIN(8, INT, McxAreaState, gap_count),
    MCX_PLAIN(9, TIME, McxAreaState, entry_sent),
    MCX_PLAIN(10, TIME, McxAreaState, exit_sent),
    MCX_PLAIN(11, INT, McxAreaState, outdated),
    MCX_PLAIN(12, INT64, McxAreaState, open_exchange),
};
static const McxStructDesc area_state_desc = MCX_STRUCT_DESC(McxAreaState, area_state_fields);

typedef struct {
    GPtrArray *areas;      /* McxAreaState */
    guint64 excused_until; /* the latest exchange after which a repeat is excused */
} UserAreas;

static const McxField user_fields[] = {
    MCX_FIELD(1, LIST, UserAreas, areas, &area_state_desc),
    MCX_PLAIN(2, INT64, UserAreas, excused_until),
};
static const McxStructDesc user_desc = MCX_SLOT_DESC("areas/1", UserAreas, user_fields);

/* A classification has the sides that it tells of. Once a 200 is applied, the exchange has those that it
 * replaced, in case a nearer copy shows that the 200 never got there. */
typedef struct {
    McxFlag inside[MCX_AREA_KIND_COUNT];
    gboolean applied;
} Sides;

static const McxField sides_fields[] = {
    MCX_ENUM(1, Sides, inside[MCX_AREA_ALERT], MCX_FLAG_COUNT),
    MCX_ENUM(2, Sides, inside[MCX_AREA_GROUP], MCX_FLAG_COUNT),
    MCX_PLAIN(3, INT, Sides, applied),
};
static const McxStructDesc sides_desc = MCX_SLOT_DESC("area-sides/1", Sides, sides_fields);

const GPtrArray *mcx_areas_of(const McxUser *user)
{
    return ((const UserAreas *)mcx_state_peek(user->state, &user_desc))->areas;
}

void mcx_areas_excuse_repeat(McxUser *user, guint64 exchange)
{
    UserAreas *own = mcx_state_get(&user->state, &user_desc);
    own->excused_until = MAX(own->excused_until, exchange);
}

static McxAreaState *find_area(const McxUser *user, McxAreaKind kind, const char *group)
{
    const GPtrArray *areas = mcx_areas_of(user);
    MCX_FOREACH (McxAreaState, area, areas)
        if (area->kind == kind && g_strcmp0(area->group, group) == 0)
            return area;
    return NULL;
}

/* Adds it as unknown if need be. NULL beyond the limit. */
static McxAreaState *get_area(McxAnalyzer *analyzer, McxUser *user, McxAreaKind kind, const char *group)
{
    UserAreas *own = mcx_state_get(&user->state, &user_desc);
    McxAreaState *area = find_area(user, kind, group);
    if (area || !mcx_has_room(analyzer, mcx_list_length(own->areas), MCX_MAX_AREAS_PER_USER, "areas", user))
        return area;
    area = mcx_struct_copy(&area_state_desc, &(McxAreaState){kind, (char *)group});
    mcx_list_add(&own->areas, area);
    return area;
}

static McxFlag indicated(const McxClassification *request, McxAreaKind kind)
{
    return ((const Sides *)mcx_state_peek(request->state, &sides_desc))->inside[kind];
}

/* TRUE or FALSE if it tells the direction of this kind of area, and the group where one is needed. Else
 * ABSENT. */
static McxFlag told_side(const McxClassification *request, McxAreaKind kind)
{
    McxFlag inside = indicated(request, kind);
    return !request->malformed && sides[inside] && (request->group || kind == MCX_AREA_ALERT)
               ? inside
               : MCX_FLAG_ABSENT;
}

McxAreaState *mcx_area_notified(const McxRuleCtx *ctx, McxAreaKind kind, gboolean *inside)
{
    McxFlag side = told_side(ctx->request, kind);
    *inside = side == MCX_FLAG_TRUE;
    return ctx->user && side ? get_area(ctx->analyzer, ctx->user, kind, ctx->request->group) : NULL;
}

static const char *const indicators[MCX_AREA_KIND_COUNT] = {
    [MCX_AREA_ALERT] = "emergency-alert-area-ind",
    [MCX_AREA_GROUP] = "group-geo-area-ind",
};

static void check_group(const McxRuleCtx *ctx)
{
    const McxInfo *info = ctx->info;
    if (!info->group_area || ctx->request->partial || (info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP))
        return;
    if (mcx_rule_check(ctx->analyzer, &group_missing, !info->associated_group))
        mcx_finding_add(ctx, &group_missing, indicators[MCX_AREA_GROUP],
                        "<group-geo-area-ind> comes without <associated-group-id>, so the client cannot tell "
                        "which group to join or leave.");
}

static void check_repeat(const McxRuleCtx *ctx, const McxAreaState *area, McxFlag inside)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const UserAreas *own = mcx_state_peek(ctx->user->state, &user_desc);
    const char *identity = ctx->exchange->identity;
    if (!area->group || !area->inside || area->open_exchange || area->exchange == ctx->exchange->number)
        return;
    gboolean repeats = area->inside == inside && identity &&
                       g_strcmp0(area->acknowledged_by, identity) == 0 && own->excused_until < area->exchange;
    if (!mcx_rule_check(analyzer, &area_repeat, repeats))
        return;
    McxResult *result = mcx_finding_add_sticky(
        ctx, &area_repeat, indicators[area->kind],
        "The server again tells %s that it has %s the area of %s. The client acknowledged that %s earlier "
        "(notified in %s), so the server seems not to have recorded the 200.%s",
        identity, inside == MCX_FLAG_TRUE ? "entered" : "left", area->group,
        mcx_span_text(ctx->exchange->at.time - area->notification.time).text,
        mcx_ctx_frame_text(ctx, &area->notification),
        area->gap_count == analyzer->coverage.gap_count
            ? ""
            : " The captures have a gap since then, which may hide a notification.");
    mcx_finding_relate(result, MCX_RELATION_STATE, &area->notification);
}

static void set_side(const McxRuleCtx *ctx, McxAreaState *area, McxFlag inside)
{
    mcx_emit_change(ctx->analyzer, ctx->user, ctx->exchange, &state_kinds[area->kind], area->group,
                    sides[area->inside], sides[inside]);
    if (area->inside != inside)
        area->since = ctx->analyzer->at;
    area->inside = inside;
}

static void check_request(const McxRuleCtx *ctx)
{
    mcx_addressing_check(ctx);
    mcx_request_headers_check(ctx);
    mcx_target_check_user(ctx);
    check_group(ctx);
}

static void on_request(const McxRuleCtx *ctx)
{
    for (McxAreaKind kind = 0; kind < MCX_AREA_KIND_COUNT; kind++) {
        gboolean inside;
        McxAreaState *area = mcx_area_notified(ctx, kind, &inside);
        if (!area)
            continue;
        mcx_emit_link(ctx->analyzer, ctx->exchange, MCX_RELATION_STATE, &area->notification);
        check_repeat(ctx, area, told_side(ctx->request, kind));
        area->open_exchange = ctx->exchange->number;

        const McxExpectationKind *reaction =
            kind == MCX_AREA_ALERT ? &mcx_alert_expected : &mcx_affiliation_expected;
        MCX_FOREACH_EXPECTATION (older, ctx->user)
            if (older->kind == reaction && g_strcmp0(older->group, area->group) == 0)
                mcx_expectation_remove(ctx->analyzer, older);
        if (mcx_addressing_misses_target(ctx))
            continue;
        if (kind == MCX_AREA_GROUP)
            mcx_affiliation_expect(ctx, inside);
        else if (inside)
            mcx_alert_expect(ctx);
    }
}

static void note_unreadable(const McxRuleCtx *ctx)
{
    McxFlag group_area = indicated(ctx->request, MCX_AREA_GROUP);
    if (indicated(ctx->request, MCX_AREA_ALERT) == MCX_FLAG_UNREADABLE || group_area == MCX_FLAG_UNREADABLE ||
        (group_area && (ctx->info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP)))
        mcx_request_is_unreadable(ctx);
}

static void on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxExchange *exchange = ctx->exchange;
    Sides *replaced = mcx_state_get(&exchange->state, &sides_desc);
    gboolean acknowledged = hop && hop->status == 200;
    mcx_addressing_on_response(ctx, hop);
    for (McxAreaKind kind = 0; kind < MCX_AREA_KIND_COUNT; kind++) {
        gboolean inside;
        McxAreaState *area = mcx_area_notified(ctx, kind, &inside);
        if (area && area->open_exchange == exchange->number)
            area->open_exchange = 0;
        /* A slow response to an older notification does not undo a newer one. */
        if (!area || area->exchange > exchange->number)
            continue;
        if (acknowledged) {
            if (!replaced->applied)
                replaced->inside[kind] = area->inside;
            set_side(ctx, area, told_side(ctx->request, kind));
            area->exchange = exchange->number;
            area->notification = exchange->at;
            area->gap_count = ctx->analyzer->coverage.gap_count;
            area->outdated = FALSE;
            mcx_set_string(&area->acknowledged_by, exchange->identity);
        } else if (replaced->applied) {
            set_side(ctx, area, replaced->inside[kind]);
            g_clear_pointer(&area->acknowledged_by, g_free);
        }
    }
    replaced->applied = acknowledged;
}

static void describe(const McxRuleCtx *ctx, McxExchangeMessage *sip, GString *text)
{
    const McxClassification *request = ctx->request;
    McxAreaKind kind = indicated(request, MCX_AREA_ALERT) ? MCX_AREA_ALERT : MCX_AREA_GROUP;
    if (sides[indicated(request, kind)])
        g_string_append_printf(text, "%s area %s%s%s", mcx_area_kind_name(kind),
                               indicated(request, kind) == MCX_FLAG_TRUE ? "entered" : "left",
                               request->group ? ": " : "", request->group ? request->group : "");
    else
        mcx_describe_request(text, request, sip->message);

    const McxUser *user = told_side(request, kind) ? ctx->user : NULL;
    if (!user)
        return;
    const McxAreaState *area = find_area(user, kind, request->group);
    gboolean changes = sip->kind == MCX_MESSAGE_RESPONSE && sip->message->status == 200 &&
                       !(area && area->exchange > ctx->exchange->number);
    sip->area_before = area ? sides[area->inside] : NULL;
    sip->area_after = changes ? sides[told_side(request, kind)] : sip->area_before;
}

#define NOTIFICATION                                                                                         \
    (MCX_FROM_SERVER | MCX_ONLY_TO_CLIENT | MCX_NEEDS_SERVICE_HEADERS | MCX_NEEDS_FEATURE_TAG |              \
     MCX_NEEDS_ASSERTED_IDENTITY | MCX_NEEDS_TARGET | MCX_NEEDS_200)
#define CALLBACKS check_request, on_request, on_response, describe

static const McxProcedure alert_area = {MCX_ALERT_AREA_NOTIFICATION, NOTIFICATION, MCX_ALERT_AREA_CLAUSE,
                                        MCX_ALERT_REACTION_CLAUSE, CALLBACKS};
static const McxProcedure group_area = {MCX_GROUP_AREA_NOTIFICATION, NOTIFICATION, MCX_GROUP_AREA_CLAUSE,
                                        MCX_AFFILIATION_REACTION_CLAUSE, CALLBACKS};

static gboolean classify(McxClassifier *classifier)
{
    McxClassification *result = &classifier->result;
    const McxInfo *info = classifier->info;
    if (classifier->message->method != MCX_METHOD_MESSAGE || !(info->alert_area || info->group_area))
        return FALSE;
    Sides *told = mcx_state_get(&result->state, &sides_desc);
    *told = (Sides){{info->alert_area, info->group_area}};
    /* Which alert area it is cannot be told. */
    if (info->alert_area && (info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP))
        told->inside[MCX_AREA_ALERT] = MCX_FLAG_UNREADABLE;
    result->group = info->associated_group;
    MCX_FOREACH (char, uri, info->request_uris)
        if (!result->target && *uri && g_strcmp0(uri, result->group) != 0 &&
            !mcx_group_find(classifier->analyzer, result->service, uri))
            result->target = uri;
    return mcx_classify(classifier, info->alert_area ? &alert_area : &group_area, MCX_ROLE_SERVER);
}

gboolean mcx_area_may_be_notified(const McxRuleCtx *ctx)
{
    const McxClassification *request = ctx->request;
    if (request->procedure == &alert_area || request->procedure == &group_area)
        return !told_side(request, MCX_AREA_ALERT) && !told_side(request, MCX_AREA_GROUP);
    return request->procedure == &mcx_other_procedure && ctx->message->method == MCX_METHOD_MESSAGE;
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    if (!is_sender && mcx_area_may_be_notified(ctx))
        mcx_areas_excuse_repeat(ctx->user, ctx->analyzer->last_exchange);
}

static void on_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    const UserAreas *merged = mcx_state_peek(other->state, &user_desc);
    MCX_FOREACH (McxAreaState, area, merged->areas) {
        McxAreaState *own = get_area(analyzer, user, area->kind, area->group);
        if (own && area->exchange >= own->exchange)
            MCX_SWAP(McxAreaState, *own, *area);
    }
    mcx_areas_excuse_repeat(user, merged->excused_until);
}

static void report_state(McxAnalyzer *analyzer, const McxUser *user)
{
    MCX_FOREACH (const McxAreaState, area, mcx_areas_of(user))
        mcx_emit_state(analyzer, user, &state_kinds[area->kind], area->group, sides[area->inside],
                       &area->since);
}

const McxModule mcx_area_notifications_module = {
    .procedures = MCX_LIST(&alert_area, &group_area),
    .rules = MCX_LIST(&group_missing, &area_repeat),
    .state_kinds = MCX_LIST(&state_kinds[MCX_AREA_ALERT], &state_kinds[MCX_AREA_GROUP]),
    .states = MCX_LIST(&user_desc, &sides_desc),
    .classify = classify,
    .on_any_request = note_unreadable,
    .on_unreadable = on_unreadable,
    .on_merge = on_merge,
    .report_state = report_state,
};
