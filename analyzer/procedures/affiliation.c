/* Joining and leaving a group as its area is entered and left. */
#include "core/affiliations.h"
#include "core/attribution.h"
#include "core/hosts.h"
#include "procedures/checks.h"

static gboolean leaves_all(const McxMessage *message)
{
    return message->method == MCX_METHOD_PUBLISH && mcx_message_ends_now(message);
}

/* A refresh has no PIDF and changes nothing. */
static gboolean states_groups(const McxMessage *message)
{
    return leaves_all(message) || message->bodies.presence;
}

static const McxPresence *wanted_groups(const McxMessage *message)
{
    return leaves_all(message) ? NULL : message->bodies.presence;
}

static gboolean hides_groups(const McxMessage *message)
{
    return wanted_groups(message) && message->bodies.presence->groups_hidden;
}

static gboolean brings_about(const McxMessage *publish, const char *group, gboolean joined)
{
    return hides_groups(publish) || (mcx_presence_count(wanted_groups(publish), group) > 0) == joined;
}

void mcx_affiliation_expect(const McxRuleCtx *notification, gboolean inside)
{
    McxAnalyzer *analyzer = notification->analyzer;
    McxUser *user = notification->user;
    const char *group = notification->reading->group;
    const McxMessage *publishing = user->affiliation.publishing;
    McxFrameRef since;
    McxFlag affiliated = mcx_affiliation_of(user, group, &since);
    if (affiliated == (inside ? MCX_FLAG_TRUE : MCX_FLAG_FALSE) ||
        (publishing && brings_about(publishing, group, inside)))
        return;

    McxRule missing = inside ? MCX_RULE_AFFILIATION_MISSING : MCX_RULE_DEAFFILIATION_MISSING;
    mcx_check(analyzer, affiliated ? missing : MCX_RULE_AFFILIATION_UNCONFIRMED, FALSE);
    McxExpectation *wait = mcx_wait_add(analyzer, user, MCX_WAIT_AFFILIATION, notification->request);
    if (!wait)
        return;
    wait->inside = inside;
    /* Affiliation is per client, so another device's PUBLISH proves nothing about this one. */
    if (affiliated && mcx_identities_share_device(analyzer, user->service, user->affiliation.published_by,
                                                  notification->request->identity))
        wait->basis = since;
}

/* A dispatcher may publish for somebody else. */
static McxUser *subject_of(const McxRuleCtx *matter)
{
    const McxClassification *reading = matter->reading;
    return reading->target ? mcx_user_get(matter->analyzer, reading->service, reading->target, TRUE)
                           : matter->user;
}

static void take_as_reaction(const McxRuleCtx *matter, McxUser *user)
{
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_AFFILIATION && brings_about(matter->message, wait->group, wait->inside))
            mcx_wait_satisfy(matter->analyzer, wait, matter->request);
}

void mcx_affiliation_begin(const McxRuleCtx *matter)
{
    McxUser *subject = subject_of(matter);
    if (!subject || !states_groups(matter->message))
        return;
    take_as_reaction(matter, subject);
    if (!matter->reading->target) {
        g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(matter->analyzer, matter->request);
        MCX_FOREACH (McxUser, user, candidates)
            take_as_reaction(matter, user);
    }
    mcx_message_unref(subject->affiliation.publishing);
    subject->affiliation.publishing = mcx_message_ref(matter->message);
    subject->affiliation.publishing_exchange = matter->request->number;
}

void mcx_affiliation_review_waits(McxAnalyzer *analyzer, McxUser *user)
{
    MCX_FOREACH_WAIT (wait, user)
        if (wait->kind == MCX_WAIT_AFFILIATION && wait->group &&
            mcx_affiliation_of(user, wait->group, NULL) == (wait->inside ? MCX_FLAG_TRUE : MCX_FLAG_FALSE))
            mcx_wait_remove(analyzer, wait);
}

/* With no affiliation namespace in it, it may as well be about the functional aliases of a user who has some.
 */
static gboolean is_certain(const McxRuleCtx *matter, const McxUser *user)
{
    const McxPresence *presence = matter->message->bodies.presence;
    if (matter->reading->partial || hides_groups(matter->message))
        return FALSE;
    return (presence && presence->kind == MCX_PRESENCE_AFFILIATION) || !user->alias ||
           (user->alias_entity_tag && matter->message->entity_tag);
}

static void take_full_set(const McxRuleCtx *matter, McxUser *user, gboolean took_effect)
{
    if (took_effect && is_certain(matter, user))
        mcx_affiliation_replace(matter->analyzer, user, wanted_groups(matter->message), matter->request);
    else
        mcx_affiliation_forget(matter->analyzer, user, matter->request);
    gboolean is_own = matter->reading->sender == MCX_ROLE_CLIENT && user == matter->user;
    mcx_set_string(&user->affiliation.published_by, is_own ? matter->request->identity : NULL);
    mcx_affiliation_review_waits(matter->analyzer, user);
}

/* A NOTIFY that overtakes the 200 may show that the server dropped a group. */
static gboolean is_confirmed(const McxRuleCtx *matter, const McxUser *user)
{
    const McxPresence *wanted = wanted_groups(matter->message);
    MCX_FOREACH (const McxTuple, tuple, wanted ? wanted->tuples : NULL)
        MCX_FOREACH (const char, group, tuple->groups)
            if (mcx_affiliation_of(user, group, NULL) != MCX_FLAG_TRUE)
                return FALSE;
    MCX_FOREACH (const McxMembership, membership, user->affiliation.groups)
        if (!mcx_presence_count(wanted, membership->group))
            return FALSE;
    return TRUE;
}

void mcx_affiliation_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxUser *subject = subject_of(matter);
    if (!subject || !states_groups(matter->message))
        return;
    McxAffiliation *affiliation = &subject->affiliation;
    /* The latest PUBLISH decides, however the answers are ordered. */
    if (affiliation->accepted_exchange > matter->request->number)
        return;
    if (affiliation->publishing_exchange == matter->request->number)
        g_clear_pointer(&affiliation->publishing, mcx_message_unref);
    if (mcx_is_accepted(hop))
        affiliation->accepted_exchange = matter->request->number;
    gboolean disputed =
        affiliation->notified_exchange > matter->request->number && !is_confirmed(matter, subject);
    if (!mcx_is_refused(hop))
        take_full_set(matter, subject, hop && !disputed);
}

void mcx_affiliation_status_begin(const McxRuleCtx *matter)
{
    if (!matter->user || !states_groups(matter->message))
        return;
    matter->user->affiliation.notified_exchange = matter->request->number;
    take_full_set(matter, matter->user, TRUE);
}

void mcx_affiliation_expire(McxAnalyzer *analyzer, McxExpectation *wait)
{
    const McxClause clause = MCX_CLAUSE_GROUP_AREA_CLIENT;
    const char *user = wait->user->name;
    const char *verb = wait->inside ? "joined" : "left";
    if (!mcx_wait_is_missed(analyzer, wait, clause,
                            mcx_tmp_printf(analyzer, "%s %s %s", user, verb, wait->group)))
        return;

    const char *fault = mcx_tmp_printf(
        analyzer, "%s acknowledged %s the area of %s, but within %s sent no PUBLISH that %s the group.", user,
        wait->inside ? "entering" : "leaving", wait->group,
        mcx_span_text(analyzer->settings.reaction_timeout).text, wait->inside ? "lists" : "drops");
    McxResult *record;
    if (!wait->basis.frame || mcx_host_lost_data_since(analyzer, wait->peer, &wait->basis))
        record =
            mcx_wait_finding(analyzer, wait, MCX_RULE_AFFILIATION_UNCONFIRMED, clause,
                             "%s The captures do not show whether the user had already %s it.", fault, verb);
    else if (wait->inside)
        record = mcx_wait_finding(
            analyzer, wait, MCX_RULE_AFFILIATION_MISSING, clause,
            "%s The user is not affiliated (%s), and so misses the group's calls and alerts.", fault,
            mcx_frame_ref_text(analyzer, &wait->basis, &wait->at));
    else
        record =
            mcx_wait_finding(analyzer, wait, MCX_RULE_DEAFFILIATION_MISSING, clause,
                             "%s The user is affiliated (%s), and so stays in the group outside its area.",
                             fault, mcx_frame_ref_text(analyzer, &wait->basis, &wait->at));
    record->finding->mark = g_strdup("group-geo-area-ind");
    mcx_send_finding(analyzer, record);
}
