#include "core/module.h"

static const McxField user_fields[] = {
    MCX_ENUM(1, McxUser, service, MCX_SERVICE_COUNT),
    MCX_REQUIRED(2, McxUser, name),
    MCX_PLAIN(3, INT, McxUser, has_mc_id),
    MCX_PLAIN(4, STRINGS, McxUser, bindings),
    MCX_PLAIN(6, STRING, McxUser, address),
    MCX_PLAIN(7, STRING, McxUser, agent),
    MCX_FIELD(17, LIST, McxUser, expectations, &mcx_expectation_desc),
    MCX_PLAIN(18, INT, McxUser, bindings_cut),
    MCX_PLAIN(19, STRING, McxUser, server_address),
    MCX_PLAIN(20, STRING, McxUser, server_agent),
    MCX_PLAIN(21, INT, McxUser, watches_gaps),
    MCX_STATE_FIELD(McxUser),
};
const McxStructDesc mcx_user_desc = MCX_STRUCT_DESC(McxUser, user_fields);

McxUser *mcx_user_find(const McxAnalyzer *analyzer, McxService service, const char *name)
{
    return name ? g_hash_table_lookup(analyzer->users[service], name) : NULL;
}

McxUser *mcx_user_get(McxAnalyzer *analyzer, McxService service, const char *name, gboolean is_mc_id)
{
    McxUser *user = mcx_user_find(analyzer, service, name);
    if (!user) {
        if (!mcx_has_room(analyzer, g_hash_table_size(analyzer->users[service]), MCX_MAX_USERS, "users",
                          NULL))
            return NULL;
        user = mcx_struct_copy(&mcx_user_desc, &(McxUser){service, (char *)name});
        g_hash_table_insert(analyzer->users[service], user->name, user);
    }
    user->has_mc_id |= is_mc_id;
    return user;
}

void mcx_user_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    if (!user->address)
        MCX_SWAP(char *, user->address, other->address);
    if (!user->agent)
        MCX_SWAP(char *, user->agent, other->agent);
    MCX_CALL_MODULES(on_merge, analyzer, user, other);
    mcx_expectations_merge(user, other);
    if (g_hash_table_remove(analyzer->gap_watchers, other))
        mcx_user_watch_gaps(analyzer, user);
    g_hash_table_remove(analyzer->users[other->service], other->name);
    mcx_struct_free(&mcx_user_desc, other);
}

static int compare_users(gconstpointer a, gconstpointer b)
{
    const McxUser *one = *(McxUser *const *)a;
    const McxUser *other = *(McxUser *const *)b;
    int order = strcmp(one->name, other->name);
    return order ? order : (int)one->service - (int)other->service;
}

void mcx_user_watch_gaps(McxAnalyzer *analyzer, McxUser *user)
{
    if (!user->watches_gaps)
        g_hash_table_add(analyzer->gap_watchers, user);
    user->watches_gaps = TRUE;
}

void mcx_users_on_gap(McxAnalyzer *analyzer)
{
    g_autoptr(GPtrArray) users = mcx_table_values(analyzer->gap_watchers, NULL);
    g_hash_table_remove_all(analyzer->gap_watchers);
    g_ptr_array_sort(users, compare_users);
    MCX_FOREACH (McxUser, user, users) {
        user->watches_gaps = FALSE;
        MCX_CALL_MODULES(on_gap, analyzer, user);
    }
}

void mcx_analyzer_report_states(McxAnalyzer *analyzer, const McxSink *sink)
{
    g_autoptr(GPtrArray) users = NULL;
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        users = mcx_table_values(analyzer->users[service], users);
    g_ptr_array_sort(users, compare_users);

    McxSink own = analyzer->sink;
    analyzer->sink = *sink;
    MCX_FOREACH (const McxUser, user, users) {
        MCX_FOREACH (const char, uri, user->bindings) {
            const McxIdentity *identity = mcx_identity_named(analyzer, user->service, uri);
            if (identity)
                mcx_emit_state(analyzer, user, &mcx_binding_state, NULL, uri, &identity->authorised_at);
        }
        MCX_CALL_MODULES(report_state, analyzer, user);
        g_ptr_array_set_size(analyzer->tmp_strings, 0);
    }
    analyzer->sink = own;
}
