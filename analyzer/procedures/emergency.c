/* The emergency and alert states, as alerts, cancellations and calls change them. */
#include "core/affiliations.h"
#include "procedures/checks.h"

static void set_emergency(const McxRuleCtx *matter, McxUser *user, gboolean set)
{
    if (!user || set == (user->emergency_since.frame != 0))
        return;
    user->emergency_since = set ? matter->analyzer->at : (McxFrameRef){0};
    mcx_send_change(matter->analyzer, user, matter->request, MCX_STATE_EMERGENCY, NULL, set ? NULL : "set",
                    set ? "set" : NULL);
}

static void set_alert(const McxRuleCtx *matter, McxUser *user, McxAlertState state)
{
    if (!user || user->alert == state)
        return;
    mcx_send_change(matter->analyzer, user, matter->request, MCX_STATE_ALERT, matter->reading->group,
                    mcx_alert_state_name(user->alert), mcx_alert_state_name(state));
    user->alert = state;
    user->alert_since = matter->analyzer->at;
}

static gboolean has_alert(const McxUser *user)
{
    return user->alert == MCX_ALERT_CONFIRM_PENDING || user->alert == MCX_ALERT_INITIATED;
}

void mcx_alert_begin(const McxRuleCtx *matter)
{
    McxUser *user = matter->user;
    if (!user)
        return;
    mcx_alert_react(matter);
    set_emergency(matter, user, TRUE);
    if (!matter->reading->secondhand || !has_alert(user))
        set_alert(matter, user, MCX_ALERT_CONFIRM_PENDING);
}

/* Unanswered, it may have taken effect unseen. */
static void doubt_non_affiliation(const McxRuleCtx *matter)
{
    const char *group = matter->reading->group;
    if (group && mcx_affiliation_of(matter->user, group, NULL) == MCX_FLAG_FALSE)
        mcx_affiliation_set(matter->analyzer, matter->user, group, MCX_FLAG_ABSENT, matter->request);
}

void mcx_alert_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxUser *user = matter->user;
    const char *group = matter->reading->group;
    if (!user)
        return;
    if (hop && user->alert == MCX_ALERT_CONFIRM_PENDING)
        set_alert(matter, user, mcx_is_accepted(hop) ? MCX_ALERT_INITIATED : MCX_ALERT_NONE);
    if (!hop)
        doubt_non_affiliation(matter);
    if (!mcx_is_accepted(hop) || !group)
        return;
    /* A private call names a user there, and so may a faulty alert whose sender's MC ID we cannot compare. */
    if (matter->message->method == MCX_METHOD_MESSAGE && user->has_mc_id)
        mcx_remember_group(matter->analyzer, group);
    mcx_affiliation_set(matter->analyzer, user, group, MCX_FLAG_TRUE, matter->request);
    mcx_affiliation_review_waits(matter->analyzer, user);
}

static McxUser *alert_owner(const McxRuleCtx *matter)
{
    const char *owner = matter->info->originated_by;
    return owner ? mcx_user_find(matter->analyzer, matter->reading->service, owner) : matter->user;
}

void mcx_cancellation_begin(const McxRuleCtx *matter)
{
    McxUser *user = matter->user;
    if (user && alert_owner(matter) == user && (!matter->reading->secondhand || has_alert(user)))
        set_alert(matter, user, MCX_ALERT_CANCEL_PENDING);
}

void mcx_cancellation_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxUser *owner = alert_owner(matter);
    if (owner && mcx_is_refused(hop) && owner->alert == MCX_ALERT_CANCEL_PENDING)
        set_alert(matter, owner, MCX_ALERT_INITIATED);
    if (mcx_is_refused(hop))
        return;
    set_emergency(matter, owner, FALSE);
    /* One's own cancellation by MESSAGE ends with its receipt, not with the 200. */
    if (hop && (owner != matter->user || matter->message->method == MCX_METHOD_INVITE))
        set_alert(matter, owner, MCX_ALERT_NONE);
}

/* A receipt, or a delivery to the user whose alert somebody else has cancelled. */
void mcx_alert_news_begin(const McxRuleCtx *matter)
{
    McxUser *user = matter->user;
    if (!user || matter->info->alert != MCX_FLAG_FALSE)
        return;
    gboolean is_theirs = g_strcmp0(matter->info->originated_by, user->name) == 0;
    if (is_theirs)
        set_emergency(matter, user, FALSE);
    if (is_theirs ||
        (matter->reading->procedure == MCX_PROCEDURE_ALERT_RECEIPT && !matter->info->originated_by))
        set_alert(matter, user, MCX_ALERT_NONE);
}

static gboolean is_own_call(const McxRuleCtx *matter)
{
    return matter->user && matter->reading->sender == MCX_ROLE_CLIENT;
}

/* In an initial INVITE, or beside emergency-ind true, false only says that no alert comes with the call. */
static gboolean cancels_alert(const McxRuleCtx *matter)
{
    return matter->message->has_to_tag && matter->info->alert == MCX_FLAG_FALSE &&
           matter->info->emergency != MCX_FLAG_TRUE;
}

void mcx_call_begin(const McxRuleCtx *matter)
{
    if (!is_own_call(matter))
        return;
    if (matter->info->alert == MCX_FLAG_TRUE)
        mcx_alert_begin(matter);
    else if (cancels_alert(matter))
        mcx_cancellation_begin(matter);
    if (matter->info->emergency == MCX_FLAG_TRUE)
        set_emergency(matter, matter->user, TRUE);
}

void mcx_call_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    if (is_own_call(matter) && matter->info->alert == MCX_FLAG_TRUE)
        mcx_alert_conclude(matter, hop);
    else if (is_own_call(matter) && cancels_alert(matter))
        mcx_cancellation_conclude(matter, hop);
    if (!matter->user || mcx_is_refused(hop))
        return;
    if (is_own_call(matter) && matter->message->has_to_tag && matter->info->emergency == MCX_FLAG_FALSE &&
        !has_alert(matter->user))
        set_emergency(matter, matter->user, FALSE);
    doubt_non_affiliation(matter);
}
