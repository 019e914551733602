/* The form of an alert, and the alert that entering an alert area makes due. */
#include "replay/attribution.h"
#include "replay/nodes.h"
#include "rules/checks.h"

static void judge_request_uri(const McxMatter *matter)
{
    const McxUri *uri = &matter->message->request_uri;
    const McxUri *sender = mcx_message_sender(matter->engine, matter->message, matter->reading->service);
    gboolean is_group = mcx_uri_is(uri, matter->reading->group);
    gboolean is_own = mcx_uri_equal(uri, sender) || (matter->user && mcx_uri_is(uri, matter->user->name));
    if (mcx_check(matter->engine, MCX_RULE_ALERT_REQUEST_URI, is_group || is_own))
        mcx_accuse(matter, MCX_RULE_ALERT_REQUEST_URI, "Request-URI",
                   "The alert's Request-URI is %s, %s, not the participating function, so it may never reach "
                   "the server.",
                   is_group ? "its group" : "its own sender", uri->bare);
}

void mcx_alert_judge(const McxMatter *matter)
{
    McxEngine *engine = matter->engine;
    const McxInfo *info = matter->info;
    /* What is cut off may be what marks it as a receipt or a server's copy. */
    if (matter->reading->partial)
        return;
    judge_request_uri(matter);
    mcx_headers_judge_service(matter);
    mcx_target_judge_presence(matter, "the group");
    if (mcx_check(engine, MCX_RULE_ALERT_CLIENT_ID_MISSING,
                  !info->client_id && !(info->hidden & MCX_HIDDEN_CLIENT_ID)))
        mcx_accuse(matter, MCX_RULE_ALERT_CLIENT_ID_MISSING, "alert-ind",
                   "The alert has no <%s-client-id>, so the server cannot tell which client raised it.",
                   matter->service->id);
    if (mcx_check(engine, MCX_RULE_ALERT_LOCATION_MISSING,
                  !mcx_message_location(matter->message, MCX_LOCATION_REPORT)))
        mcx_accuse(matter, MCX_RULE_ALERT_LOCATION_MISSING, "Content-Type",
                   "The alert has no location body with a Report, so those who get it do not learn where the "
                   "user is.");
}

void mcx_alert_expect(const McxMatter *notification)
{
    McxEngine *engine = notification->engine;
    McxUser *user = notification->user;
    if (user->emergency_since.frame)
        return;
    mcx_check(engine, MCX_RULE_ALERT_MISSING, FALSE);
    mcx_wait_add(engine, user, MCX_WAIT_ALERT, notification->request);
    /* Addressed by MC ID, the client's own identity may be one that we have never seen. */
    if (user->has_mc_id && g_strcmp0(notification->request->identity, user->name) == 0)
        mcx_node_add_addressee(engine, notification->message->destination, user);
}

/* The oldest wait, if the alert fits none. */
static McxWait *find_misfit(const McxMatter *matter, const McxUser *user)
{
    const char *group = matter->reading->group;
    McxWait *misfit = NULL;
    MCX_FOREACH_WAIT (wait, user) {
        if (wait->kind != MCX_WAIT_ALERT)
            continue;
        if (!group || !wait->group || wait->instead ||
            !mcx_check(matter->engine, MCX_RULE_ALERT_WRONG_GROUP, !g_str_equal(wait->group, group)))
            return NULL;
        misfit = wait;
    }
    return misfit;
}

static McxRecord *accuse_of_wrong_group(const McxMatter *matter, const McxWait *wait)
{
    McxRecord *record = mcx_accusation_new(
        matter, MCX_RULE_ALERT_WRONG_GROUP, mcx_phrase(matter->engine, "%s-request-uri", matter->service->id),
        mcx_phrase(matter->engine,
                   "The alert goes to %s, but the notification in %s named %s, whose members are not "
                   "alerted. The user may have pressed the button just then.",
                   matter->reading->group, mcx_matter_cite(matter, &wait->at), wait->group));
    record->finding->clause = MCX_CLAUSE_ALERT_AREA_CLIENT;
    mcx_finding_relate(record, MCX_RELATION_REQUEST, &wait->at);
    return record;
}

/* One alert meets every wait: the client is in emergency from then on, and raises no more. */
static void take_as_reaction(const McxMatter *matter, McxUser *user)
{
    McxWait *misfit = find_misfit(matter, user);
    if (misfit && misfit->timer.slot)
        mcx_accuse_once(matter, accuse_of_wrong_group(matter, misfit));
    else if (misfit)
        misfit->instead = accuse_of_wrong_group(matter, misfit);
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_ALERT && !wait->instead)
            mcx_wait_satisfy(matter->engine, wait, matter->request);
}

void mcx_alert_react(const McxMatter *matter)
{
    g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(matter->engine, matter->request);
    MCX_FOREACH (McxUser, user, candidates)
        take_as_reaction(matter, user);

    g_autoptr(GPtrArray) neighbours = mcx_attribution_by_address(matter->engine, matter->request);
    MCX_FOREACH (McxUser, user, neighbours)
        MCX_FOREACH_WAIT (wait, user)
            if (wait->kind == MCX_WAIT_ALERT && !wait->instead && user->has_mc_id &&
                g_strcmp0(wait->identity, user->name) == 0)
                mcx_wait_satisfy(matter->engine, wait, matter->request);
}

void mcx_alert_expire(McxEngine *engine, McxWait *wait)
{
    const McxClause clause = MCX_CLAUSE_ALERT_AREA_CLIENT;
    const char *user = wait->user->name;
    if (!mcx_wait_is_missed(engine, wait, clause, mcx_phrase(engine, "%s raised an alert", user)))
        return;
    McxRecord *record = mcx_wait_finding(engine, wait, MCX_RULE_ALERT_MISSING, clause,
                                         "%s acknowledged entering an emergency alert area%s%s, but raised "
                                         "no alert within %s. That is right only if the "
                                         "user was already in emergency, is not authorised to raise alerts, "
                                         "or the group is for preconfigured use only.",
                                         user, wait->group ? " of " : "", wait->group ? wait->group : "",
                                         mcx_span_text(engine->settings.reaction_timeout).text);
    record->finding->mark = g_strdup("emergency-alert-area-ind");
    mcx_send_finding(engine, record);
}
