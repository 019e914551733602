/* Reported positions against the areas that the user of this program has given. */
#include "procedures/alias.h"
#include "procedures/area_notifications.h"
#include "procedures/emergency.h"
#include "procedures/location_reports.h"

/* clang-format off */
static McxRuleInfo notification_expected = {"notification-expected", MCX_SEVERITY_WARNING, "Position against area",
    "The user crossed a border and was not notified",
    "When two successive positions cross the border of an area given with --areas, a notification of "
    "that direction comes between the first and --reaction-timeout after the second.",
    "The server's area differs from the given one, or it has criteria of its own: functional alias, "
    "ongoing emergency, speed or heading.",
    "Compare the server's area and criteria with the values in the message.",
    MCX_ALERT_AREA_CLAUSE MCX_GROUP_AREA_CLAUSE};
static McxRuleInfo notification_unexpected = {"notification-unexpected", MCX_SEVERITY_WARNING, "Position against area",
    "A notification contradicts the user's position",
    "A notification agrees with the user's position against the areas given with --areas. This one "
    "contradicts a position at most --reaction-timeout old, and no Report in that time after it bears it out.",
    "The server's area differs from the given one, it has another source of positions, or it has criteria "
    "of its own.",
    "Compare the server's area and criteria with the values in the message.",
    MCX_ALERT_AREA_CLAUSE MCX_GROUP_AREA_CLAUSE};
/* clang-format on */

/* Of a user. */
typedef struct {
    McxPosition position;
    McxFrameRef at;
    McxTime clock;
} LastPosition;

static const McxField last_position_fields[] = {
    MCX_FIELD(8, STRUCT, LastPosition, position, &mcx_position_desc),
    MCX_FIELD(9, STRUCT, LastPosition, at, &mcx_frame_ref_desc),
    MCX_PLAIN(10, TIME, LastPosition, clock),
};
static const McxStructDesc last_position_desc =
    MCX_SLOT_DESC("last-position/1", LastPosition, last_position_fields);

/* A notification of a crossing, and a position that bears one out. `code` is the McxAreaKind, `value` whether
 * the user is inside, and `name` the area's. */
static const McxExpectationKind crossing_expected, position_expected;

static const LastPosition *last_of(const McxUser *user)
{
    return mcx_state_peek(user->state, &last_position_desc);
}

static const char *clause_of(McxAreaKind kind)
{
    return kind == MCX_AREA_ALERT ? MCX_ALERT_AREA_CLAUSE : MCX_GROUP_AREA_CLAUSE;
}

/* The side, judged by the border that matters for this direction. */
static McxSide side_of(const McxZone *zone, McxService service, gboolean inside, const McxPosition *position)
{
    return mcx_zone_side(zone, service, inside ? MCX_BORDER_ENTRY : MCX_BORDER_EXIT, position);
}

static McxSide side_for(gboolean inside)
{
    return inside ? MCX_SIDE_INSIDE : MCX_SIDE_OUTSIDE;
}

/* The zone at an index, if it is for this service. */
static const McxZone *zone_at(const McxAreas *areas, guint index, McxService service)
{
    const McxZone *zone = mcx_areas_zone(areas, index);
    return zone->services & MCX_SERVICE_BIT(service) ? zone : NULL;
}

static gboolean has_own_zone(const McxAreas *areas, McxService service, McxAreaKind kind, const char *group)
{
    for (guint i = 0; i < mcx_areas_zone_count(areas); i++) {
        const McxZone *zone = zone_at(areas, i, service);
        if (zone && zone->kind == kind && g_strcmp0(zone->group, group) == 0)
            return TRUE;
    }
    return FALSE;
}

/* Whether a notification may be about a zone's group. That of an alert area is optional on both sides. */
static gboolean may_mean(const McxAreas *areas, McxService service, McxAreaKind kind, const char *notified,
                         const char *zone_group)
{
    return g_strcmp0(notified, zone_group) == 0 || (kind == MCX_AREA_ALERT && (!notified || !zone_group) &&
                                                    !has_own_zone(areas, service, kind, notified));
}

/* A zone whose side the position contradicts; NULL if any that the notification may mean leaves a doubt. */
static const McxZone *find_contradiction(const McxAreas *areas, McxService service, McxAreaKind kind,
                                         const char *group, gboolean inside, const McxPosition *position)
{
    const McxZone *contradicted = NULL;
    for (guint i = 0; i < mcx_areas_zone_count(areas); i++) {
        const McxZone *zone = zone_at(areas, i, service);
        if (!zone || zone->kind != kind || !may_mean(areas, service, kind, group, zone->group))
            continue;
        if (side_of(zone, service, inside, position) != side_for(!inside))
            return NULL;
        contradicted = zone;
    }
    return contradicted;
}

static char *zone_text(const McxZone *zone)
{
    return g_strdup_printf("the %s area%s%s%s%s%s", zone->kind == MCX_AREA_ALERT ? "alert" : "group",
                           zone->name ? " \"" : "", zone->name ? zone->name : "", zone->name ? "\"" : "",
                           zone->group ? " of " : "", zone->group ? zone->group : "");
}

/* Whether the client has been told, since the first position or before it. */
static gboolean is_notified(const McxRuleCtx *ctx, const McxZone *zone, gboolean inside)
{
    const McxUser *user = ctx->user;
    gboolean notified = FALSE;
    MCX_FOREACH (McxAreaState, area, mcx_areas_of(user)) {
        if (area->kind != zone->kind ||
            !may_mean(ctx->analyzer->settings.areas, user->service, area->kind, area->group, zone->group))
            continue;
        gboolean agrees = area->inside == (inside ? MCX_FLAG_TRUE : MCX_FLAG_FALSE);
        gboolean is_exact = g_strcmp0(area->group, zone->group) == 0;
        notified |= (inside ? area->entry_sent : area->exit_sent) >= last_of(user)->clock ||
                    (agrees && is_exact && !area->outdated);
        area->outdated |= !agrees;
    }
    return notified;
}

static McxExpectation *expect(const McxRuleCtx *ctx, const McxExpectationKind *kind, const McxZone *zone,
                              gboolean inside)
{
    McxExpectation *expected = mcx_expect(ctx->analyzer, ctx->user, kind, ctx->exchange);
    if (!expected)
        return NULL;
    expected->code = zone->kind;
    expected->value = inside;
    expected->name = zone_text(zone);
    expected->basis = last_of(ctx->user)->at;
    mcx_expectation_start(ctx->analyzer, expected, ctx->analyzer->settings.reaction_timeout);
    return expected;
}

static void check_crossing(const McxRuleCtx *ctx, const McxZone *zone, gboolean inside,
                           const McxPosition *position)
{
    const McxUser *user = ctx->user;
    if (side_of(zone, user->service, inside, position) != side_for(inside) ||
        side_of(zone, user->service, inside, &last_of(user)->position) != side_for(!inside))
        return;
    mcx_rule_mark_checked(ctx->analyzer, &notification_expected);
    McxExpectation *expected =
        is_notified(ctx, zone, inside) ? NULL : expect(ctx, &crossing_expected, zone, inside);
    if (!expected)
        return;
    mcx_set_string(&expected->group, zone->group);
    expected->start = last_of(user)->clock;
    expected->peer = g_strdup(ctx->message->destination);
    expected->waiter = g_strdup(ctx->message->source);
}

static void check_move(const McxRuleCtx *ctx, const McxPosition *position)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxAreas *areas = analyzer->settings.areas;
    McxUser *user = ctx->user;
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == &position_expected &&
            !find_contradiction(areas, user->service, expected->code, expected->group, expected->value,
                                position))
            mcx_expectation_remove(analyzer, expected);

    /* Positions on the two sides of a gap are not successive. */
    McxGap gap;
    if (!last_of(user)->at.frame ||
        !mcx_coverage_covers(&analyzer->coverage, last_of(user)->clock, analyzer->now, &gap))
        return;
    for (guint i = 0; i < mcx_areas_zone_count(areas); i++) {
        const McxZone *zone = zone_at(areas, i, user->service);
        if (zone) {
            check_crossing(ctx, zone, TRUE, position);
            check_crossing(ctx, zone, FALSE, position);
        }
    }
}

static void on_position(const McxRuleCtx *ctx, const McxPosition *position)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    LastPosition *last = mcx_state_get(&ctx->user->state, &last_position_desc);
    if (analyzer->settings.areas)
        check_move(ctx, position);
    McxPosition earlier = last->position;
    last->position = *position;
    if (!position->has_velocity) {
        last->position.has_velocity = earlier.has_velocity;
        last->position.speed = earlier.speed;
        last->position.heading = earlier.heading;
    }
    last->at = analyzer->at;
    last->clock = analyzer->now;

    McxResult result = mcx_result_for(analyzer, ctx->exchange, MCX_RESULT_POSITION);
    result.position = (McxPosition *)position;
    mcx_emit(analyzer, &result);
}

static void on_notification(const McxRuleCtx *ctx, McxAreaState *area, gboolean inside)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxAreas *areas = analyzer->settings.areas;
    McxUser *user = ctx->user;
    *(inside ? &area->entry_sent : &area->exit_sent) = analyzer->now;
    if (!areas)
        return;
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == &crossing_expected && expected->code == area->kind &&
            expected->value == inside &&
            may_mean(areas, user->service, area->kind, area->group, expected->group))
            mcx_expectation_meet(analyzer, expected, ctx->exchange);

    const LastPosition *last = last_of(user);
    if (!last->at.frame || analyzer->now - last->clock > analyzer->settings.reaction_timeout)
        return;
    const McxZone *zone =
        find_contradiction(areas, user->service, area->kind, area->group, inside, &last->position);
    McxExpectation *expected = mcx_rule_check(analyzer, &notification_unexpected, zone != NULL) && zone
                                   ? expect(ctx, &position_expected, zone, inside)
                                   : NULL;
    if (!expected)
        return;
    expected->peer = g_strdup(ctx->message->destination);
    expected->waiter = g_strdup(ctx->message->source);
    expected->agent = g_strdup(ctx->message->agent);
}

static const char *criteria_text(McxAnalyzer *analyzer, const McxUser *user)
{
    const char *alias = mcx_alias_of(user)->uri;
    const McxPosition *position = &last_of(user)->position;
    return mcx_tmp_printf(
        analyzer,
        "The server may have criteria of its own. Last seen: functional alias %s, emergency %s, %s.",
        alias ? alias : "unknown", mcx_emergency_is_set(user) ? "ongoing" : "unknown",
        position->has_velocity ? mcx_tmp_printf(analyzer, "speed %u km/h, heading %u degrees",
                                                position->speed, position->heading)
                               : "speed unknown, heading unknown");
}

static void on_crossing_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    const char *clause = clause_of(expected->code);
    const char *user = expected->user->name;
    const char *direction = expected->value ? "entry" : "exit";
    if (!mcx_expectation_is_missed(analyzer, expected, clause, "%s was notified of the %s at %s", user,
                                   direction, expected->name))
        return;
    McxResult *result = mcx_expectation_finding(
        analyzer, expected, &notification_expected, clause,
        "%s %s %s between the Report in %s and this one, but no %s notification came within %s. %s", user,
        expected->value ? "entered" : "left", expected->name,
        mcx_frame_ref_text(analyzer, &expected->basis, &expected->at), direction,
        mcx_span_text(analyzer->settings.reaction_timeout).text, criteria_text(analyzer, expected->user));
    mcx_finding_set_suspect(result, MCX_ROLE_SERVER,
                            mcx_host_is_proxy(analyzer, expected->peer) ? expected->user->server_address
                                                                        : expected->peer,
                            expected->user->server_agent);
    result->finding->mark = g_strdup("CurrentCoordinate");
    mcx_emit_finding(analyzer, result);
}

static void on_position_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    const char *clause = clause_of(expected->code);
    const char *user = expected->user->name;
    const char *direction = expected->value ? "entry" : "exit";
    if (!mcx_expectation_is_missed(analyzer, expected, clause, "a Report of %s bears out the %s at %s", user,
                                   direction, expected->name))
        return;
    McxResult *result = mcx_expectation_finding(
        analyzer, expected, &notification_unexpected, clause,
        "The server tells %s of an %s, but the Report in %s puts the user %s %s, and none within %s says "
        "otherwise. %s",
        user, direction, mcx_frame_ref_text(analyzer, &expected->basis, &expected->at),
        expected->value ? "outside" : "inside", expected->name,
        mcx_span_text(analyzer->settings.reaction_timeout).text, criteria_text(analyzer, expected->user));
    mcx_finding_set_suspect(result, MCX_ROLE_SERVER,
                            mcx_host_is_proxy(analyzer, expected->waiter) ? NULL : expected->waiter,
                            expected->agent);
    mcx_emit_finding(analyzer, result);
}

static const McxExpectationKind crossing_expected = {"notification", on_crossing_timeout, FALSE,
                                                     MCX_RELATION_STATE};
static const McxExpectationKind position_expected = {"position", on_position_timeout, FALSE,
                                                     MCX_RELATION_STATE};

static void on_any_request(const McxRuleCtx *ctx)
{
    const McxLocationInfo *report = mcx_own_report(ctx);
    if (report && report->position.known)
        on_position(ctx, &report->position);
    for (McxAreaKind kind = 0; kind < MCX_AREA_KIND_COUNT; kind++) {
        gboolean inside;
        McxAreaState *area = mcx_area_notified(ctx, kind, &inside);
        if (area)
            on_notification(ctx, area, inside);
    }
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    if (is_sender ? ctx->request->malformed || ctx->request->partial : mcx_area_may_be_notified(ctx))
        mcx_expectations_drop(ctx->analyzer, ctx->user, is_sender ? &position_expected : &crossing_expected);
}

static void on_merge(G_GNUC_UNUSED McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    if (mcx_is_newer(&last_of(other)->at, &last_of(user)->at))
        *(LastPosition *)mcx_state_get(&user->state, &last_position_desc) = *last_of(other);
}

const McxModule mcx_position_module = {
    .rules = MCX_LIST(&notification_expected, &notification_unexpected),
    .states = MCX_LIST(&last_position_desc),
    .expectation_kinds = MCX_LIST(&crossing_expected, &position_expected),
    .on_any_request = on_any_request,
    .on_unreadable = on_unreadable,
    .on_merge = on_merge,
};
