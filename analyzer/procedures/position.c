/* Reported positions against the areas that the user of this program has given. */
#include "core/hosts.h"
#include "procedures/checks.h"

static const char *direction_text(gboolean inside)
{
    return inside ? "entry" : "exit";
}

static McxClause clause_of(McxAreaKind kind)
{
    return kind == MCX_AREA_ALERT ? MCX_CLAUSE_ALERT_AREA : MCX_CLAUSE_GROUP_AREA;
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

/* A zone whose side the position contradicts; NULL if any zone that the notification may mean leaves a doubt.
 */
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
static gboolean is_notified(const McxRuleCtx *matter, const McxZone *zone, gboolean inside)
{
    const McxUser *user = matter->user;
    gboolean notified = FALSE;
    MCX_FOREACH (McxAreaState, area, user->areas) {
        if (area->kind != zone->kind ||
            !may_mean(matter->analyzer->settings.areas, user->service, area->kind, area->group, zone->group))
            continue;
        gboolean agrees = area->inside == (inside ? MCX_FLAG_TRUE : MCX_FLAG_FALSE);
        gboolean is_exact = g_strcmp0(area->group, zone->group) == 0;
        notified |= (inside ? area->entry_sent : area->exit_sent) >= user->reporting.position_clock ||
                    (agrees && is_exact && !area->outdated);
        area->outdated |= !agrees;
    }
    return notified;
}

static McxExpectation *add_wait(const McxRuleCtx *matter, McxExpectationKind kind, const McxZone *zone,
                                gboolean inside)
{
    McxExpectation *wait = mcx_wait_add(matter->analyzer, matter->user, kind, matter->request);
    if (!wait)
        return NULL;
    wait->area = zone->kind;
    wait->inside = inside;
    wait->name = zone_text(zone);
    wait->basis = matter->user->reporting.position_at;
    mcx_wait_arm(matter->analyzer, wait, matter->analyzer->settings.reaction_timeout);
    return wait;
}

static void judge_crossing(const McxRuleCtx *matter, const McxZone *zone, gboolean inside,
                           const McxPosition *position)
{
    const McxUser *user = matter->user;
    if (side_of(zone, user->service, inside, position) != side_for(inside) ||
        side_of(zone, user->service, inside, &user->reporting.position) != side_for(!inside))
        return;
    mcx_check(matter->analyzer, MCX_RULE_NOTIFICATION_EXPECTED, FALSE);
    McxExpectation *wait =
        is_notified(matter, zone, inside) ? NULL : add_wait(matter, MCX_WAIT_NOTIFICATION, zone, inside);
    if (!wait)
        return;
    mcx_set_string(&wait->group, zone->group);
    wait->start = user->reporting.position_clock;
    wait->peer = g_strdup(matter->message->destination);
    wait->waiter = g_strdup(matter->message->source);
}

static void judge_move(const McxRuleCtx *matter, const McxPosition *position)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxAreas *areas = analyzer->settings.areas;
    McxUser *user = matter->user;
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_POSITION &&
            !find_contradiction(areas, user->service, wait->area, wait->group, wait->inside, position))
            mcx_wait_remove(analyzer, wait);

    /* Positions on the two sides of a gap are not successive. */
    McxGap gap;
    if (!user->reporting.position_at.frame ||
        !mcx_coverage_covers(&analyzer->watch, user->reporting.position_clock, analyzer->now, &gap))
        return;
    for (guint i = 0; i < mcx_areas_zone_count(areas); i++) {
        const McxZone *zone = zone_at(areas, i, user->service);
        if (zone) {
            judge_crossing(matter, zone, TRUE, position);
            judge_crossing(matter, zone, FALSE, position);
        }
    }
}

void mcx_position_take_report(const McxRuleCtx *matter, const McxPosition *position)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxReporting *reporting = &matter->user->reporting;
    if (analyzer->settings.areas)
        judge_move(matter, position);
    McxPosition earlier = reporting->position;
    reporting->position = *position;
    if (!position->has_velocity) {
        reporting->position.has_velocity = earlier.has_velocity;
        reporting->position.speed = earlier.speed;
        reporting->position.heading = earlier.heading;
    }
    reporting->position_at = analyzer->at;
    reporting->position_clock = analyzer->now;

    McxResult record = mcx_result_for(analyzer, matter->request, MCX_RESULT_POSITION);
    record.position = (McxPosition *)position;
    mcx_emit(&analyzer->sink, &record);
}

void mcx_position_take_notification(const McxRuleCtx *matter, McxAreaState *area, gboolean inside)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxAreas *areas = analyzer->settings.areas;
    McxUser *user = matter->user;
    *(inside ? &area->entry_sent : &area->exit_sent) = analyzer->now;
    if (!areas)
        return;
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_NOTIFICATION && wait->area == area->kind && wait->inside == inside &&
            may_mean(areas, user->service, area->kind, area->group, wait->group))
            mcx_wait_satisfy(analyzer, wait, matter->request);

    const McxReporting *reporting = &user->reporting;
    if (!reporting->position_at.frame ||
        analyzer->now - reporting->position_clock > analyzer->settings.reaction_timeout)
        return;
    const McxZone *zone =
        find_contradiction(areas, user->service, area->kind, area->group, inside, &reporting->position);
    McxExpectation *wait = mcx_check(analyzer, MCX_RULE_NOTIFICATION_UNEXPECTED, zone != NULL) && zone
                               ? add_wait(matter, MCX_WAIT_POSITION, zone, inside)
                               : NULL;
    if (!wait)
        return;
    wait->peer = g_strdup(matter->message->destination);
    wait->waiter = g_strdup(matter->message->source);
    wait->agent = g_strdup(matter->message->agent);
}

static const char *criteria_text(McxAnalyzer *analyzer, const McxUser *user)
{
    const McxPosition *position = &user->reporting.position;
    return mcx_tmp_printf(
        analyzer,
        "The server may have criteria of its own. Last seen: functional alias %s, emergency %s, %s.",
        user->alias ? user->alias : "unknown", user->emergency_since.frame ? "ongoing" : "unknown",
        position->has_velocity ? mcx_tmp_printf(analyzer, "speed %u km/h, heading %u degrees",
                                                position->speed, position->heading)
                               : "speed unknown, heading unknown");
}

void mcx_notification_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    McxClause clause = clause_of(wait->area);
    const char *user = wait->user->name;
    const char *direction = direction_text(wait->inside);
    if (!mcx_wait_is_missed(
            analyzer, wait, clause,
            mcx_tmp_printf(analyzer, "%s was notified of the %s at %s", user, direction, wait->name)))
        return;
    McxResult *record = mcx_wait_finding(
        analyzer, wait, MCX_RULE_NOTIFICATION_EXPECTED, clause,
        "%s %s %s between the Report in %s and this one, but no %s notification came within %s. %s", user,
        wait->inside ? "entered" : "left", wait->name, mcx_frame_ref_text(analyzer, &wait->basis, &wait->at),
        direction, mcx_span_text(analyzer->settings.reaction_timeout).text,
        criteria_text(analyzer, wait->user));
    mcx_finding_set_suspect(record, MCX_ROLE_SERVER,
                            mcx_host_is_proxy(analyzer, wait->peer) ? wait->user->server_address : wait->peer,
                            wait->user->server_agent);
    record->finding->mark = g_strdup("CurrentCoordinate");
    mcx_send_finding(analyzer, record);
}

void mcx_position_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    McxClause clause = clause_of(wait->area);
    const char *user = wait->user->name;
    const char *direction = direction_text(wait->inside);
    if (!mcx_wait_is_missed(
            analyzer, wait, clause,
            mcx_tmp_printf(analyzer, "a Report of %s bears out the %s at %s", user, direction, wait->name)))
        return;
    McxResult *record = mcx_wait_finding(
        analyzer, wait, MCX_RULE_NOTIFICATION_UNEXPECTED, clause,
        "The server tells %s of an %s, but the Report in %s puts the user %s %s, and none within %s says "
        "otherwise. %s",
        user, direction, mcx_frame_ref_text(analyzer, &wait->basis, &wait->at),
        wait->inside ? "outside" : "inside", wait->name,
        mcx_span_text(analyzer->settings.reaction_timeout).text, criteria_text(analyzer, wait->user));
    mcx_finding_set_suspect(record, MCX_ROLE_SERVER,
                            mcx_host_is_proxy(analyzer, wait->waiter) ? NULL : wait->waiter, wait->agent);
    mcx_send_finding(analyzer, record);
}
