/* The form of an alert, and the alert that entering an alert area makes due. */
#include "core/attribution.h"
#include "core/hosts.h"
#include "procedures/checks.h"

static void judge_request_uri(const McxRuleCtx *matter)
{
    const McxUri *uri = &matter->message->request_uri;
    const McxUri *sender = mcx_message_sender(matter->analyzer, matter->message, matter->reading->service);
    gboolean is_group = mcx_uri_is(uri, matter->reading->group);
    gboolean is_own = mcx_uri_equal(uri, sender) || (matter->user && mcx_uri_is(uri, matter->user->name));
    if (mcx_check(matter->analyzer, MCX_RULE_ALERT_REQUEST_URI, is_group || is_own))
        mcx_finding_add(
            matter, MCX_RULE_ALERT_REQUEST_URI, "Request-URI",
            "The alert's Request-URI is %s, %s, not the participating function, so it may never reach "
            "the server.",
            is_group ? "its group" : "its own sender", uri->bare);
}

void mcx_alert_judge(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxInfo *info = matter->info;
    /* What is cut off may be what marks it as a receipt or a server's copy. */
    if (matter->reading->partial)
        return;
    judge_request_uri(matter);
    mcx_headers_judge_service(matter);
    mcx_target_judge_presence(matter, "the group");
    if (mcx_check(analyzer, MCX_RULE_ALERT_CLIENT_ID_MISSING,
                  !info->client_id && !(info->hidden & MCX_HIDDEN_CLIENT_ID)))
        mcx_finding_add(matter, MCX_RULE_ALERT_CLIENT_ID_MISSING, "alert-ind",
                        "The alert has no <%s-client-id>, so the server cannot tell which client raised it.",
                        matter->service->id);
    if (mcx_check(analyzer, MCX_RULE_ALERT_LOCATION_MISSING,
                  !mcx_message_location(matter->message, MCX_LOCATION_REPORT)))
        mcx_finding_add(
            matter, MCX_RULE_ALERT_LOCATION_MISSING, "Content-Type",
            "The alert has no location body with a Report, so those who get it do not learn where the "
            "user is.");
}

void mcx_alert_expect(const McxRuleCtx *notification)
{
    McxAnalyzer *analyzer = notification->analyzer;
    McxUser *user = notification->user;
    if (user->emergency_since.frame)
        return;
    mcx_check(analyzer, MCX_RULE_ALERT_MISSING, FALSE);
    mcx_wait_add(analyzer, user, MCX_WAIT_ALERT, notification->request);
    /* Addressed by MC ID, the client's own identity may be one that we have never seen. */
    if (user->has_mc_id && g_strcmp0(notification->request->identity, user->name) == 0)
        mcx_host_add_addressee(analyzer, notification->message->destination, user);
}

/* The oldest wait, if the alert fits none. */
static McxExpectation *find_misfit(const McxRuleCtx *matter, const McxUser *user)
{
    const char *group = matter->reading->group;
    McxExpectation *misfit = NULL;
    MCX_FOREACH_WAIT (wait, user) {
        if (wait->kind != MCX_WAIT_ALERT)
            continue;
        if (!group || !wait->group || wait->instead ||
            !mcx_check(matter->analyzer, MCX_RULE_ALERT_WRONG_GROUP, !g_str_equal(wait->group, group)))
            return NULL;
        misfit = wait;
    }
    return misfit;
}

static McxResult *accuse_of_wrong_group(const McxRuleCtx *matter, const McxExpectation *wait)
{
    McxResult *record = mcx_accusation_new(
        matter, MCX_RULE_ALERT_WRONG_GROUP,
        mcx_tmp_printf(matter->analyzer, "%s-request-uri", matter->service->id),
        mcx_tmp_printf(matter->analyzer,
                       "The alert goes to %s, but the notification in %s named %s, whose members are not "
                       "alerted. The user may have pressed the button just then.",
                       matter->reading->group, mcx_ctx_frame_text(matter, &wait->at), wait->group));
    record->finding->clause = MCX_CLAUSE_ALERT_AREA_CLIENT;
    mcx_finding_relate(record, MCX_RELATION_REQUEST, &wait->at);
    return record;
}

/* One alert meets every wait: the client is in emergency from then on, and raises no more. */
static void take_as_reaction(const McxRuleCtx *matter, McxUser *user)
{
    McxExpectation *misfit = find_misfit(matter, user);
    if (misfit && misfit->timer.slot)
        mcx_finding_add_sticky(matter, accuse_of_wrong_group(matter, misfit));
    else if (misfit)
        misfit->instead = accuse_of_wrong_group(matter, misfit);
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_ALERT && !wait->instead)
            mcx_wait_satisfy(matter->analyzer, wait, matter->request);
}

void mcx_alert_react(const McxRuleCtx *matter)
{
    g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(matter->analyzer, matter->request);
    MCX_FOREACH (McxUser, user, candidates)
        take_as_reaction(matter, user);

    g_autoptr(GPtrArray) neighbours = mcx_attribution_by_address(matter->analyzer, matter->request);
    MCX_FOREACH (McxUser, user, neighbours)
        MCX_FOREACH_WAIT (wait, user)
            if (wait->kind == MCX_WAIT_ALERT && !wait->instead && user->has_mc_id &&
                g_strcmp0(wait->identity, user->name) == 0)
                mcx_wait_satisfy(matter->analyzer, wait, matter->request);
}

void mcx_alert_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    const McxClause clause = MCX_CLAUSE_ALERT_AREA_CLIENT;
    const char *user = wait->user->name;
    if (!mcx_wait_is_missed(analyzer, wait, clause, mcx_tmp_printf(analyzer, "%s raised an alert", user)))
        return;
    McxResult *record = mcx_wait_finding(analyzer, wait, MCX_RULE_ALERT_MISSING, clause,
                                         "%s acknowledged entering an emergency alert area%s%s, but raised "
                                         "no alert within %s. That is right only if the "
                                         "user was already in emergency, is not authorised to raise alerts, "
                                         "or the group is for preconfigured use only.",
                                         user, wait->group ? " of " : "", wait->group ? wait->group : "",
                                         mcx_span_text(analyzer->settings.reaction_timeout).text);
    record->finding->mark = g_strdup("emergency-alert-area-ind");
    mcx_send_finding(analyzer, record);
}
