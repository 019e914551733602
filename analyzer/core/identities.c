#include "core/module.h"

McxStateKindInfo mcx_binding_state = {"binding"};

static const McxField identity_fields[] = {
    MCX_ENUM(1, McxIdentity, service, MCX_SERVICE_COUNT),
    MCX_FIELD(2, STRUCT, McxIdentity, uri, &mcx_uri_desc),
    MCX_PLAIN(3, INT, McxIdentity, has_sent),
    MCX_PLAIN(4, STRING, McxIdentity, user),
    MCX_PLAIN(5, INT, McxIdentity, bound),
    MCX_FIELD(6, STRUCT, McxIdentity, authorised_at, &mcx_frame_ref_desc),
    MCX_PLAIN(7, INT64, McxIdentity, authorisation),
    MCX_PLAIN(8, INT, McxIdentity, gap_count),
    MCX_PLAIN(9, INT, McxIdentity, in_doubt),
    MCX_PLAIN(10, STRING, McxIdentity, other_user),
    MCX_STATE_FIELD(McxIdentity),
};
const McxStructDesc mcx_identity_desc = MCX_STRUCT_DESC(McxIdentity, identity_fields);

McxIdentity *mcx_identity_named(const McxAnalyzer *analyzer, McxService service, const char *bare)
{
    return bare ? g_hash_table_lookup(analyzer->identities[service], bare) : NULL;
}

McxIdentity *mcx_identity_find(const McxAnalyzer *analyzer, McxService service, const McxUri *uri)
{
    McxIdentity *identity = mcx_identity_named(analyzer, service, uri->bare);
    if (identity || !uri->bare)
        return identity;
    if (uri->phone)
        return mcx_identity_named(analyzer, service, uri->phone);
    return g_str_has_prefix(uri->bare, "tel:") ? g_hash_table_lookup(analyzer->numbers[service], uri->bare)
                                               : NULL;
}

/* Of two SIP URIs with one number the lesser takes it, so that the order of restoring does not matter. */
void mcx_identity_index_number(McxAnalyzer *analyzer, McxIdentity *identity)
{
    if (!identity->uri.phone)
        return;
    GHashTable *numbers = analyzer->numbers[identity->service];
    const McxIdentity *rival = g_hash_table_lookup(numbers, identity->uri.phone);
    if (!rival || strcmp(identity->uri.bare, rival->uri.bare) < 0)
        g_hash_table_replace(numbers, identity->uri.phone, identity);
}

McxIdentity *mcx_identity_get(McxAnalyzer *analyzer, McxService service, const McxUri *uri)
{
    McxIdentity *identity = mcx_identity_find(analyzer, service, uri);
    if (identity && uri->phone && !identity->uri.phone && strcmp(identity->uri.bare, uri->bare) == 0) {
        identity->uri.phone = g_strdup(uri->phone);
        mcx_identity_index_number(analyzer, identity);
    }
    if (identity || !uri->bare ||
        !mcx_has_room(analyzer, g_hash_table_size(analyzer->identities[service]), MCX_MAX_IDENTITIES,
                      "public identities", NULL))
        return identity;
    identity = mcx_struct_copy(&mcx_identity_desc, &(McxIdentity){service, *uri});
    g_hash_table_insert(analyzer->identities[service], identity->uri.bare, identity);
    mcx_identity_index_number(analyzer, identity);
    return identity;
}

McxUser *mcx_identity_owner(const McxAnalyzer *analyzer, McxService service, const McxUri *uri)
{
    const McxIdentity *identity = mcx_identity_find(analyzer, service, uri);
    return mcx_user_find(analyzer, service, identity && identity->user ? identity->user : uri->bare);
}

McxUser *mcx_identity_get_owner(McxAnalyzer *analyzer, McxIdentity *identity)
{
    if (!identity->user)
        identity->user = g_strdup(identity->uri.bare);
    return mcx_user_get(analyzer, identity->service, identity->user, FALSE);
}

static void hand_over(McxAnalyzer *analyzer, McxIdentity *identity, McxUser *user)
{
    if (g_strcmp0(identity->user, user->name) == 0)
        return;
    McxUser *before = mcx_user_find(analyzer, identity->service, identity->user);
    const McxUser *namesake = mcx_user_find(analyzer, identity->service, identity->uri.bare);
    gboolean merges = !(before && before->has_mc_id) && !(namesake && namesake->has_mc_id);
    if (before && !before->has_mc_id)
        mcx_user_merge(analyzer, user, before);
    else if (before)
        mcx_set_string(&identity->other_user, before->name);
    mcx_set_string(&identity->user, user->name);
    mcx_emit(analyzer,
             &(McxResult){MCX_RESULT_IDENTITY, analyzer->at, .service = user->service, .user = user->name,
                          .identity = identity->uri.bare,
                          .merged_id = merges ? mcx_user_id(identity->service, identity->uri.bare) : 0});
}

void mcx_identity_pair(McxAnalyzer *analyzer, McxIdentity *identity, McxUser *user)
{
    if (!identity->bound)
        hand_over(analyzer, identity, user);
    else if (g_strcmp0(identity->user, user->name) != 0)
        mcx_set_string(&identity->other_user, user->name);
}

void mcx_identity_bind(McxAnalyzer *analyzer, McxIdentity *identity, McxUser *user, const McxExchange *cause)
{
    if (identity->bound && g_strcmp0(identity->user, user->name) != 0)
        mcx_identity_unbind(analyzer, identity, cause);
    hand_over(analyzer, identity, user);
    identity->in_doubt =
        !identity->bound && !mcx_has_room(analyzer, mcx_list_length(user->bindings),
                                          MCX_MAX_IDENTITIES_PER_USER, "bound identities", user);
    if (identity->in_doubt)
        return;

    if (!identity->bound) {
        mcx_list_add(&user->bindings, g_strdup(identity->uri.bare));
        mcx_emit_change(analyzer, user, cause, &mcx_binding_state, NULL, NULL, identity->uri.bare);
    }
    identity->bound = TRUE;
    identity->authorised_at = cause->at;
    identity->authorisation = cause->number;
    identity->gap_count = analyzer->coverage.gap_count;
    g_clear_pointer(&identity->other_user, g_free);
}

void mcx_identity_unbind(McxAnalyzer *analyzer, McxIdentity *identity, const McxExchange *cause)
{
    McxUser *user = identity->bound ? mcx_user_find(analyzer, identity->service, identity->user) : NULL;
    for (guint i = user ? mcx_list_length(user->bindings) : 0; i > 0; i--) {
        McxIdentity *bound = mcx_identity_named(analyzer, user->service, user->bindings->pdata[i - 1]);
        if (!bound || bound->authorisation != identity->authorisation)
            continue;
        bound->bound = FALSE;
        g_free(g_ptr_array_steal_index(user->bindings, i - 1));
        mcx_emit_change(analyzer, user, cause, &mcx_binding_state, NULL, bound->uri.bare, NULL);
    }
}

gboolean mcx_identities_share_device(const McxAnalyzer *analyzer, McxService service, const char *one,
                                     const char *other)
{
    if (g_strcmp0(one, other) == 0)
        return TRUE;
    const McxIdentity *a = mcx_identity_named(analyzer, service, one);
    const McxIdentity *b = mcx_identity_named(analyzer, service, other);
    return !a || !b || !a->bound || !b->bound || a->authorisation == b->authorisation;
}

void mcx_contact_add(McxAnalyzer *analyzer, const char *uri)
{
    if (!g_hash_table_contains(analyzer->contacts, uri) &&
        mcx_has_room(analyzer, g_hash_table_size(analyzer->contacts), MCX_MAX_CONTACTS, "registered contacts",
                     NULL))
        g_hash_table_add(analyzer->contacts, g_strdup(uri));
}

gboolean mcx_may_be_contact(const McxAnalyzer *analyzer, const char *uri)
{
    return g_hash_table_size(analyzer->contacts) >= MCX_MAX_CONTACTS ||
           g_hash_table_contains(analyzer->contacts, uri);
}
