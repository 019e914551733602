/* Area notifications: their bodies, and the area state that their 200 changes. */
#include "procedures/checks.h"

static const char *const indicators[MCX_AREA_KIND_COUNT] = {
    [MCX_AREA_ALERT] = "emergency-alert-area-ind",
    [MCX_AREA_GROUP] = "group-geo-area-ind",
};

static const char *target_element(const McxRuleCtx *matter)
{
    return mcx_tmp_printf(matter->analyzer, "%s-request-uri", matter->service->id);
}

void mcx_target_judge_presence(const McxRuleCtx *matter, const char *what)
{
    const GPtrArray *uris = matter->info->request_uris;
    if (matter->reading->partial || (matter->info->hidden & MCX_HIDDEN_REQUEST_URI))
        return;
    gboolean named = FALSE;
    MCX_FOREACH (const char, uri, uris)
        named |= *uri != '\0';
    if (mcx_check(matter->analyzer, MCX_RULE_TARGET_MISSING, !named))
        mcx_finding_add(matter, MCX_RULE_TARGET_MISSING, target_element(matter),
                        "The %s has %s <%s>, so its body does not name %s.",
                        mcx_procedure_name(matter->reading->procedure),
                        mcx_list_length(uris) ? "an empty" : "no", target_element(matter), what);
}

static void judge_target(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const GPtrArray *uris = matter->info->request_uris;
    const char *first = mcx_list_first(uris);
    mcx_target_judge_presence(matter, "the user");
    if (!first)
        return;
    if (mcx_check(analyzer, MCX_RULE_TARGET_REPEATED, uris->len > 1)) {
        mcx_finding_add(
            matter, MCX_RULE_TARGET_REPEATED, target_element(matter),
            "<%s> occurs more than once, with \"%s\" and \"%s\". It is due once, with the user's %s "
            "ID; a client may "
            "read the wrong one.",
            target_element(matter), first, (const char *)uris->pdata[1], matter->service->title);
    } else if (*first && !matter->reading->partial && !(matter->info->hidden & MCX_HIDDEN_REQUEST_URI) &&
               mcx_check(analyzer, MCX_RULE_TARGET_IS_GROUP, !matter->reading->target)) {
        const McxFrameRef *seen = g_strcmp0(first, matter->reading->group)
                                      ? mcx_known_group(analyzer, matter->reading->service, first)
                                      : NULL;
        McxResult *record = mcx_finding_add(
            matter, MCX_RULE_TARGET_IS_GROUP, target_element(matter),
            "<%s> holds the group %s%s, not the user's %s ID.", target_element(matter), first,
            seen ? mcx_tmp_printf(analyzer, " (seen as one in %s)", mcx_ctx_frame_text(matter, seen)) : "",
            matter->service->title);
        if (seen)
            mcx_finding_relate(record, MCX_RELATION_STATE, seen);
    }
}

static void judge_group(const McxRuleCtx *matter)
{
    const McxInfo *info = matter->info;
    if (!info->group_area || matter->reading->partial || (info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP))
        return;
    if (mcx_check(matter->analyzer, MCX_RULE_GROUP_MISSING, !info->associated_group))
        mcx_finding_add(matter, MCX_RULE_GROUP_MISSING, indicators[MCX_AREA_GROUP],
                        "<group-geo-area-ind> comes without <associated-group-id>, so the client cannot tell "
                        "which group to "
                        "join or leave.");
}

void mcx_notification_judge(const McxRuleCtx *matter)
{
    mcx_addressing_judge(matter);
    mcx_headers_judge_service_tag(matter);
    mcx_headers_judge_asserted_identity(matter);
    mcx_headers_judge_service(matter);
    judge_target(matter);
    judge_group(matter);
}

static void judge_repeat(const McxRuleCtx *matter, const McxAreaState *area, McxFlag inside)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const char *identity = matter->request->identity;
    if (!area->group || !area->inside || area->open_exchange || area->exchange == matter->request->number)
        return;
    gboolean repeats = area->inside == inside && identity &&
                       g_strcmp0(area->acknowledged_by, identity) == 0 &&
                       matter->user->fresh_start < area->exchange;
    if (!mcx_check(analyzer, MCX_RULE_AREA_REPEAT, repeats))
        return;
    McxResult *record = mcx_accusation_new(
        matter, MCX_RULE_AREA_REPEAT, indicators[area->kind],
        mcx_tmp_printf(
            analyzer,
            "The server again tells %s that it has %s the area of %s. The client acknowledged that %s "
            "earlier (notified in %s), so the server seems not to have recorded the 200.%s",
            identity, inside == MCX_FLAG_TRUE ? "entered" : "left", area->group,
            mcx_span_text(matter->request->at.time - area->notification.time).text,
            mcx_ctx_frame_text(matter, &area->notification),
            area->gap_count == analyzer->watch.gap_count
                ? ""
                : " The captures have a gap since then, which may hide a notification."));
    mcx_finding_relate(record, MCX_RELATION_STATE, &area->notification);
    mcx_finding_add_sticky(matter, record);
}

static void cancel_older_reactions(const McxRuleCtx *matter, McxAreaKind kind)
{
    McxExpectationKind reaction = kind == MCX_AREA_ALERT ? MCX_WAIT_ALERT : MCX_WAIT_AFFILIATION;
    MCX_FOREACH_WAIT (wait, matter->user)
        if (wait->kind == reaction && g_strcmp0(wait->group, matter->reading->group) == 0)
            mcx_wait_remove(matter->analyzer, wait);
}

static McxAreaState *told_area(const McxRuleCtx *matter, McxAreaKind kind)
{
    if (!matter->user || !mcx_reading_tells_area(matter->reading, kind))
        return NULL;
    return mcx_user_get_area(matter->analyzer, matter->user, kind, matter->reading->group);
}

void mcx_notification_begin(const McxRuleCtx *matter)
{
    for (McxAreaKind kind = 0; kind < MCX_AREA_KIND_COUNT; kind++) {
        McxAreaState *area = told_area(matter, kind);
        if (!area)
            continue;
        gboolean inside = matter->reading->area[kind] == MCX_FLAG_TRUE;
        mcx_send_link(matter->analyzer, matter->request, MCX_RELATION_STATE, &area->notification);
        judge_repeat(matter, area, matter->reading->area[kind]);
        area->open_exchange = matter->request->number;
        mcx_position_take_notification(matter, area, inside);
        cancel_older_reactions(matter, kind);
        if (mcx_addressing_misses_target(matter))
            continue;
        if (kind == MCX_AREA_GROUP)
            mcx_affiliation_expect(matter, inside);
        else if (inside)
            mcx_alert_expect(matter);
    }
}

static void set_side(const McxRuleCtx *matter, McxAreaState *area, McxFlag inside)
{
    mcx_send_change(matter->analyzer, matter->user, matter->request, mcx_area_aspect(area->kind), area->group,
                    mcx_side_name(area->inside), mcx_side_name(inside));
    if (area->inside != inside)
        area->since = matter->analyzer->at;
    area->inside = inside;
}

static void record_acknowledgement(const McxRuleCtx *matter, McxAreaState *area)
{
    McxExchange *request = matter->request;
    if (!request->applied)
        request->replaced[area->kind] = area->inside;
    set_side(matter, area, matter->reading->area[area->kind]);
    area->exchange = request->number;
    area->notification = request->at;
    area->gap_count = matter->analyzer->watch.gap_count;
    area->outdated = FALSE;
    mcx_set_string(&area->acknowledged_by, request->identity);
}

void mcx_notification_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxExchange *request = matter->request;
    gboolean acknowledged = hop && hop->status == 200;
    mcx_addressing_conclude(matter, hop);
    for (McxAreaKind kind = 0; kind < MCX_AREA_KIND_COUNT; kind++) {
        McxAreaState *area = told_area(matter, kind);
        if (area && area->open_exchange == request->number)
            area->open_exchange = 0;
        /* A slow answer to an older notification does not undo a newer one. */
        if (!area || area->exchange > request->number)
            continue;
        if (acknowledged) {
            record_acknowledgement(matter, area);
        } else if (request->applied) {
            set_side(matter, area, request->replaced[kind]);
            g_clear_pointer(&area->acknowledged_by, g_free);
        }
    }
    request->applied = acknowledged;
}
