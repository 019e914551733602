#include "core/affiliations.h"

#include <string.h>

#include "base/limit.h"
#include "base/list.h"
#include "core/emit.h"
#include "core/state.h"

static McxMembership *find(const McxAffiliation *affiliation, const char *group)
{
    MCX_FOREACH (McxMembership, membership, affiliation->groups)
        if (strcmp(membership->group, group) == 0)
            return membership;
    return NULL;
}

McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxFrameRef *since)
{
    const McxMembership *membership = find(&user->affiliation, group);
    if (since)
        *since = membership ? membership->since : user->affiliation.full_set_at;
    if (membership)
        return membership->affiliated;
    return user->affiliation.others_are_no ? MCX_FLAG_FALSE : MCX_FLAG_ABSENT;
}

void mcx_affiliation_enlist(McxAnalyzer *analyzer, McxUser *user)
{
    gboolean knows = user->affiliation.others_are_no || mcx_list_length(user->affiliation.groups);
    if (knows && !user->listed_as_affiliated)
        g_hash_table_add(analyzer->affiliated, user);
    user->listed_as_affiliated |= knows;
}

static void send_change(McxAnalyzer *analyzer, const McxUser *user, const char *group, McxFlag from,
                        McxFlag to, const McxExchange *cause)
{
    static const char *const names[MCX_FLAG_COUNT] = {[MCX_FLAG_TRUE] = "yes", [MCX_FLAG_FALSE] = "no"};
    mcx_send_change(analyzer, user, cause, MCX_STATE_AFFILIATION, group, names[from], names[to]);
}

void mcx_affiliation_set(McxAnalyzer *analyzer, McxUser *user, const char *group, McxFlag affiliated,
                         const McxExchange *cause)
{
    McxAffiliation *affiliation = &user->affiliation;
    McxFlag before = mcx_affiliation_of(user, group, NULL);
    McxMembership *membership = find(affiliation, group);
    if (!membership && !mcx_has_room(analyzer, mcx_list_length(affiliation->groups), MCX_MAX_GROUPS_PER_USER,
                                     "groups", user)) {
        affiliation->others_are_no = FALSE;
        return;
    }
    if (!membership) {
        membership = mcx_struct_copy(&mcx_membership_desc, &(McxMembership){(char *)group});
        mcx_list_add(&affiliation->groups, membership);
    }
    if (before != affiliated || !membership->since.frame)
        membership->since = analyzer->at;
    membership->affiliated = affiliated;
    mcx_affiliation_enlist(analyzer, user);
    send_change(analyzer, user, group, before, affiliated, cause);
}

guint mcx_presence_count(const McxPresence *presence, const char *group)
{
    guint count = 0;
    MCX_FOREACH (const McxTuple, tuple, presence ? presence->tuples : NULL)
        count +=
            mcx_list_has_string(tuple->groups, group) || mcx_list_has_string(tuple->groups_joining, group);
    return count;
}

/* Drops the groups that `kept` does not want, which become `value`. */
static void drop_groups(McxAnalyzer *analyzer, McxUser *user, const McxPresence *kept, McxFlag value,
                        const McxExchange *cause)
{
    GPtrArray *groups = user->affiliation.groups;
    guint count = 0;
    MCX_FOREACH (McxMembership, membership, groups) {
        if (mcx_presence_count(kept, membership->group)) {
            groups->pdata[count++] = membership;
            continue;
        }
        send_change(analyzer, user, membership->group, membership->affiliated, value, cause);
        mcx_struct_free(&mcx_membership_desc, membership);
    }
    if (groups)
        g_ptr_array_set_size(groups, (int)count);
}

static void add_groups(McxAnalyzer *analyzer, McxUser *user, const McxPresence *presence,
                       const GPtrArray *groups, const McxExchange *cause)
{
    MCX_FOREACH (const char, group, groups) {
        gboolean all =
            presence->tuples->len == 1 || mcx_presence_count(presence, group) == presence->tuples->len;
        mcx_affiliation_set(analyzer, user, group, all ? MCX_FLAG_TRUE : MCX_FLAG_ABSENT, cause);
    }
}

void mcx_affiliation_replace(McxAnalyzer *analyzer, McxUser *user, const McxPresence *presence,
                             const McxExchange *cause)
{
    const GPtrArray *tuples = presence ? presence->tuples : NULL;
    guint listed = 0;
    MCX_FOREACH (const McxTuple, tuple, tuples)
        listed += mcx_list_length(tuple->groups) + mcx_list_length(tuple->groups_joining);
    if (listed && !mcx_has_room(analyzer, listed - 1, MCX_MAX_GROUPS_PER_USER, "groups", user)) {
        mcx_affiliation_forget(analyzer, user, cause);
        return;
    }

    drop_groups(analyzer, user, presence, MCX_FLAG_FALSE, cause);
    MCX_FOREACH (const McxTuple, tuple, tuples) {
        add_groups(analyzer, user, presence, tuple->groups, cause);
        add_groups(analyzer, user, presence, tuple->groups_joining, cause);
    }
    user->affiliation.others_are_no = TRUE;
    user->affiliation.full_set_at = analyzer->at;
    mcx_affiliation_enlist(analyzer, user);
}

void mcx_affiliation_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause)
{
    drop_groups(analyzer, user, NULL, MCX_FLAG_ABSENT, cause);
    user->affiliation.others_are_no = FALSE;
}

void mcx_affiliation_forget_all(McxAnalyzer *analyzer)
{
    g_autoptr(GPtrArray) users = mcx_table_values(analyzer->affiliated, NULL);
    g_ptr_array_sort(users, mcx_user_compare);
    MCX_FOREACH (McxUser, user, users) {
        mcx_affiliation_forget(analyzer, user, NULL);
        user->listed_as_affiliated = FALSE;
    }
    g_hash_table_remove_all(analyzer->affiliated);
}

void mcx_affiliation_absorb(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous)
{
    McxAffiliation *own = &user->affiliation;
    McxAffiliation *other = &anonymous->affiliation;
    if (other->others_are_no && (!own->others_are_no || other->full_set_at.time > own->full_set_at.time)) {
        McxAffiliation older = *own;
        *own = *other;
        *other = older;
    }
    MCX_FOREACH (const McxMembership, membership, other->groups) {
        gboolean newer = !own->others_are_no || membership->since.time > own->full_set_at.time;
        if (newer && !find(own, membership->group))
            mcx_list_add(&own->groups, mcx_struct_copy(&mcx_membership_desc, membership));
    }
    g_hash_table_remove(analyzer->affiliated, anonymous);
    mcx_affiliation_enlist(analyzer, user);
}
