#include "procedures/affiliation_state.h"

McxStateKindInfo mcx_affiliation_state = {"affiliation"};

static const McxField membership_fields[] = {
    MCX_REQUIRED(1, McxMembership, group),
    MCX_ENUM(2, McxMembership, affiliated, MCX_FLAG_COUNT),
    MCX_FIELD(3, STRUCT, McxMembership, since, &mcx_frame_ref_desc),
};
static const McxStructDesc membership_desc = MCX_STRUCT_DESC(McxMembership, membership_fields);

static const McxField affiliation_fields[] = {
    MCX_FIELD(1, LIST, McxAffiliation, groups, &membership_desc),
    MCX_PLAIN(2, INT, McxAffiliation, others_are_no),
    MCX_FIELD(3, STRUCT, McxAffiliation, full_set_at, &mcx_frame_ref_desc),
    MCX_FIELD(4, POINTER, McxAffiliation, publishing, &mcx_message_desc),
    MCX_PLAIN(5, INT64, McxAffiliation, publishing_exchange),
    MCX_PLAIN(6, INT64, McxAffiliation, accepted_exchange),
    MCX_PLAIN(7, STRING, McxAffiliation, published_by),
    MCX_PLAIN(8, INT64, McxAffiliation, notified_exchange),
};
const McxStructDesc mcx_affiliation_desc = MCX_SLOT_DESC("affiliation/1", McxAffiliation, affiliation_fields);

static McxMembership *find(const McxAffiliation *affiliation, const char *group)
{
    MCX_FOREACH (McxMembership, membership, affiliation->groups)
        if (strcmp(membership->group, group) == 0)
            return membership;
    return NULL;
}

McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxFrameRef *since)
{
    const McxAffiliation *affiliation = mcx_affiliation_peek(user);
    const McxMembership *membership = find(affiliation, group);
    if (since)
        *since = membership ? membership->since : affiliation->full_set_at;
    if (membership)
        return membership->affiliated;
    return affiliation->others_are_no ? MCX_FLAG_FALSE : MCX_FLAG_ABSENT;
}

static void emit_change(McxAnalyzer *analyzer, const McxUser *user, const char *group, McxFlag from,
                        McxFlag to, const McxExchange *cause)
{
    static const char *const names[MCX_FLAG_COUNT] = {[MCX_FLAG_TRUE] = "yes", [MCX_FLAG_FALSE] = "no"};
    mcx_emit_change(analyzer, user, cause, &mcx_affiliation_state, group, names[from], names[to]);
}

void mcx_affiliation_set(McxAnalyzer *analyzer, McxUser *user, const char *group, McxFlag affiliated,
                         const McxExchange *cause)
{
    McxAffiliation *affiliation = mcx_affiliation_get(user);
    McxFlag before = mcx_affiliation_of(user, group, NULL);
    McxMembership *membership = find(affiliation, group);
    if (!membership && !mcx_has_room(analyzer, mcx_list_length(affiliation->groups), MCX_MAX_GROUPS_PER_USER,
                                     "groups", user)) {
        affiliation->others_are_no = FALSE;
        return;
    }
    if (!membership) {
        membership = mcx_struct_copy(&membership_desc, &(McxMembership){(char *)group});
        mcx_list_add(&affiliation->groups, membership);
    }
    if (before != affiliated || !membership->since.frame)
        membership->since = analyzer->at;
    membership->affiliated = affiliated;
    mcx_user_watch_gaps(analyzer, user);
    emit_change(analyzer, user, group, before, affiliated, cause);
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
    GPtrArray *groups = mcx_affiliation_peek(user)->groups;
    guint count = 0;
    MCX_FOREACH (McxMembership, membership, groups) {
        if (mcx_presence_count(kept, membership->group)) {
            groups->pdata[count++] = membership;
            continue;
        }
        emit_change(analyzer, user, membership->group, membership->affiliated, value, cause);
        mcx_struct_free(&membership_desc, membership);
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
    mcx_affiliation_get(user)->others_are_no = TRUE;
    mcx_affiliation_get(user)->full_set_at = analyzer->at;
    mcx_user_watch_gaps(analyzer, user);
}

void mcx_affiliation_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause)
{
    drop_groups(analyzer, user, NULL, MCX_FLAG_ABSENT, cause);
    mcx_affiliation_get(user)->others_are_no = FALSE;
}

void mcx_affiliation_merge(G_GNUC_UNUSED McxAnalyzer *analyzer, McxUser *user, McxUser *merged)
{
    McxAffiliation *own = mcx_affiliation_get(user);
    McxAffiliation *other = mcx_affiliation_get(merged);
    if (other->others_are_no && (!own->others_are_no || other->full_set_at.time > own->full_set_at.time))
        MCX_SWAP(McxAffiliation, *own, *other);
    MCX_FOREACH (const McxMembership, membership, other->groups) {
        gboolean newer = !own->others_are_no || membership->since.time > own->full_set_at.time;
        if (newer && !find(own, membership->group))
            mcx_list_add(&own->groups, mcx_struct_copy(&membership_desc, membership));
    }
}
