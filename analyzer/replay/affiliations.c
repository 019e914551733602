#include "replay/affiliations.h"

#include <string.h>

#include "base/limit.h"
#include "base/list.h"
#include "replay/output.h"
#include "replay/state.h"

static McxMembership *find(const McxAffiliation *affiliation, const char *group)
{
    MCX_FOREACH (McxMembership, membership, affiliation->groups)
        if (strcmp(membership->group, group) == 0)
            return membership;
    return NULL;
}

McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxPlace *since)
{
    const McxMembership *membership = find(&user->affiliation, group);
    if (since)
        *since = membership ? membership->since : user->affiliation.full_set_at;
    if (membership)
        return membership->affiliated;
    return user->affiliation.others_are_no ? MCX_FLAG_FALSE : MCX_FLAG_ABSENT;
}

void mcx_affiliation_enlist(McxEngine *engine, McxUser *user)
{
    gboolean knows = user->affiliation.others_are_no || mcx_list_length(user->affiliation.groups);
    if (knows && !user->listed_as_affiliated)
        g_hash_table_add(engine->affiliated, user);
    user->listed_as_affiliated |= knows;
}

static void send_change(McxEngine *engine, const McxUser *user, const char *group, McxFlag from, McxFlag to,
                        const McxRequest *cause)
{
    static const char *const names[MCX_FLAG_COUNT] = {[MCX_FLAG_TRUE] = "yes", [MCX_FLAG_FALSE] = "no"};
    mcx_send_change(engine, user, cause, MCX_ASPECT_AFFILIATION, group, names[from], names[to]);
}

void mcx_affiliation_set(McxEngine *engine, McxUser *user, const char *group, McxFlag affiliated,
                         const McxRequest *cause)
{
    McxAffiliation *affiliation = &user->affiliation;
    McxFlag before = mcx_affiliation_of(user, group, NULL);
    McxMembership *membership = find(affiliation, group);
    if (!membership && !mcx_has_room(engine, mcx_list_length(affiliation->groups), MCX_MAX_GROUPS_PER_USER,
                                     "groups", user)) {
        affiliation->others_are_no = FALSE;
        return;
    }
    if (!membership) {
        membership = mcx_schema_copy(&mcx_membership_schema, &(McxMembership){(char *)group});
        mcx_list_add(&affiliation->groups, membership);
    }
    if (before != affiliated || !membership->since.frame)
        membership->since = engine->at;
    membership->affiliated = affiliated;
    mcx_affiliation_enlist(engine, user);
    send_change(engine, user, group, before, affiliated, cause);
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
static void drop_groups(McxEngine *engine, McxUser *user, const McxPresence *kept, McxFlag value,
                        const McxRequest *cause)
{
    GPtrArray *groups = user->affiliation.groups;
    guint count = 0;
    MCX_FOREACH (McxMembership, membership, groups) {
        if (mcx_presence_count(kept, membership->group)) {
            groups->pdata[count++] = membership;
            continue;
        }
        send_change(engine, user, membership->group, membership->affiliated, value, cause);
        mcx_schema_free(&mcx_membership_schema, membership);
    }
    if (groups)
        g_ptr_array_set_size(groups, (int)count);
}

static void add_groups(McxEngine *engine, McxUser *user, const McxPresence *presence, const GPtrArray *groups,
                       const McxRequest *cause)
{
    MCX_FOREACH (const char, group, groups) {
        gboolean all =
            presence->tuples->len == 1 || mcx_presence_count(presence, group) == presence->tuples->len;
        mcx_affiliation_set(engine, user, group, all ? MCX_FLAG_TRUE : MCX_FLAG_ABSENT, cause);
    }
}

void mcx_affiliation_replace(McxEngine *engine, McxUser *user, const McxPresence *presence,
                             const McxRequest *cause)
{
    const GPtrArray *tuples = presence ? presence->tuples : NULL;
    guint listed = 0;
    MCX_FOREACH (const McxTuple, tuple, tuples)
        listed += mcx_list_length(tuple->groups) + mcx_list_length(tuple->groups_joining);
    if (listed && !mcx_has_room(engine, listed - 1, MCX_MAX_GROUPS_PER_USER, "groups", user)) {
        mcx_affiliation_forget(engine, user, cause);
        return;
    }

    drop_groups(engine, user, presence, MCX_FLAG_FALSE, cause);
    MCX_FOREACH (const McxTuple, tuple, tuples) {
        add_groups(engine, user, presence, tuple->groups, cause);
        add_groups(engine, user, presence, tuple->groups_joining, cause);
    }
    user->affiliation.others_are_no = TRUE;
    user->affiliation.full_set_at = engine->at;
    mcx_affiliation_enlist(engine, user);
}

void mcx_affiliation_forget(McxEngine *engine, McxUser *user, const McxRequest *cause)
{
    drop_groups(engine, user, NULL, MCX_FLAG_ABSENT, cause);
    user->affiliation.others_are_no = FALSE;
}

void mcx_affiliation_forget_all(McxEngine *engine)
{
    g_autoptr(GPtrArray) users = mcx_table_values(engine->affiliated, NULL);
    g_ptr_array_sort(users, mcx_user_compare);
    MCX_FOREACH (McxUser, user, users) {
        mcx_affiliation_forget(engine, user, NULL);
        user->listed_as_affiliated = FALSE;
    }
    g_hash_table_remove_all(engine->affiliated);
}

void mcx_affiliation_absorb(McxEngine *engine, McxUser *user, McxUser *anonymous)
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
            mcx_list_add(&own->groups, mcx_schema_copy(&mcx_membership_schema, membership));
    }
    g_hash_table_remove(engine->affiliated, anonymous);
    mcx_affiliation_enlist(engine, user);
}
