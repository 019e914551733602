#include "replay/identities.h"

#include <string.h>

#include "base/limit.h"
#include "base/list.h"
#include "replay/output.h"
#include "replay/state.h"

static const McxField used_request_id_fields[] = {
    MCX_REQUIRED(1, McxUsedRequestId, id),
    MCX_FIELD(2, STRUCT, McxUsedRequestId, at, &mcx_place_schema),
    MCX_PLAIN(3, INT, McxUsedRequestId, gap_count),
    MCX_PLAIN(4, INT64, McxUsedRequestId, exchange),
};
const McxSchema mcx_used_request_id_schema = MCX_SCHEMA(McxUsedRequestId, used_request_id_fields);

static const McxField identity_fields[] = {
    MCX_ENUM(1, McxIdentity, service, MCX_SERVICE_COUNT),
    MCX_FIELD(2, STRUCT, McxIdentity, uri, &mcx_uri_schema),
    MCX_PLAIN(3, INT, McxIdentity, has_sent),
    MCX_PLAIN(4, STRING, McxIdentity, user),
    MCX_PLAIN(5, INT, McxIdentity, bound),
    MCX_FIELD(6, STRUCT, McxIdentity, authorised_at, &mcx_place_schema),
    MCX_PLAIN(7, INT64, McxIdentity, authorisation),
    MCX_PLAIN(8, INT, McxIdentity, gap_count),
    MCX_PLAIN(9, INT, McxIdentity, in_doubt),
    MCX_PLAIN(10, STRING, McxIdentity, other_user),
    MCX_FIELD(11, LIST, McxIdentity, request_ids, &mcx_used_request_id_schema),
    MCX_FIELD(12, LIST, McxIdentity, associated, &mcx_uri_schema),
    MCX_PLAIN(13, STRING, McxIdentity, registered_as),
};
const McxSchema mcx_identity_schema = MCX_SCHEMA(McxIdentity, identity_fields);

McxIdentity *mcx_identity_named(const McxEngine *engine, McxService service, const char *bare)
{
    return bare ? g_hash_table_lookup(engine->identities[service], bare) : NULL;
}

McxIdentity *mcx_identity_find(const McxEngine *engine, McxService service, const McxUri *uri)
{
    McxIdentity *identity = mcx_identity_named(engine, service, uri->bare);
    if (identity || !uri->bare)
        return identity;
    if (uri->phone)
        return mcx_identity_named(engine, service, uri->phone);
    return g_str_has_prefix(uri->bare, "tel:") ? g_hash_table_lookup(engine->numbers[service], uri->bare)
                                               : NULL;
}

/* Of two SIP URIs with one number the lesser takes it, so that the order of restoring does not matter. */
static void index_number(McxEngine *engine, McxIdentity *identity)
{
    GHashTable *numbers = engine->numbers[identity->service];
    const McxIdentity *rival = g_hash_table_lookup(numbers, identity->uri.phone);
    if (!rival || strcmp(identity->uri.bare, rival->uri.bare) < 0)
        g_hash_table_replace(numbers, identity->uri.phone, identity);
}

void mcx_identity_insert(McxEngine *engine, McxIdentity *identity)
{
    g_hash_table_insert(engine->identities[identity->service], identity->uri.bare, identity);
    if (identity->uri.phone)
        index_number(engine, identity);
}

McxIdentity *mcx_identity_get(McxEngine *engine, McxService service, const McxUri *uri)
{
    McxIdentity *identity = mcx_identity_find(engine, service, uri);
    if (identity && uri->phone && !identity->uri.phone && strcmp(identity->uri.bare, uri->bare) == 0) {
        identity->uri.phone = g_strdup(uri->phone);
        index_number(engine, identity);
    }
    if (identity || !uri->bare ||
        !mcx_has_room(engine, g_hash_table_size(engine->identities[service]), MCX_MAX_IDENTITIES,
                      "public identities", NULL))
        return identity;
    identity = mcx_schema_copy(&mcx_identity_schema, &(McxIdentity){service, *uri});
    mcx_identity_insert(engine, identity);
    return identity;
}

McxUser *mcx_identity_owner(const McxEngine *engine, McxService service, const McxUri *uri)
{
    const McxIdentity *identity = mcx_identity_find(engine, service, uri);
    return mcx_user_find(engine, service, identity && identity->user ? identity->user : uri->bare);
}

McxUser *mcx_identity_get_owner(McxEngine *engine, McxIdentity *identity)
{
    if (!identity->user)
        identity->user = g_strdup(identity->uri.bare);
    return mcx_user_get(engine, identity->service, identity->user, FALSE);
}

static void hand_over(McxEngine *engine, McxIdentity *identity, McxUser *user)
{
    if (g_strcmp0(identity->user, user->name) == 0)
        return;
    McxUser *before = mcx_user_find(engine, identity->service, identity->user);
    if (before && !before->has_mc_id)
        mcx_user_absorb(engine, user, before);
    else if (before)
        mcx_set_string(&identity->other_user, before->name);
    mcx_set_string(&identity->user, user->name);
    mcx_sink_send(&engine->sink, &(McxRecord){MCX_RECORD_IDENTITY, engine->at, .service = user->service,
                                              .user = user->name, .identity = identity->uri.bare});
}

void mcx_identity_pair(McxEngine *engine, McxIdentity *identity, McxUser *user)
{
    if (!identity->bound)
        hand_over(engine, identity, user);
    else if (g_strcmp0(identity->user, user->name) != 0)
        mcx_set_string(&identity->other_user, user->name);
}

void mcx_identity_bind(McxEngine *engine, McxIdentity *identity, McxUser *user, const McxRequest *cause)
{
    if (identity->bound && g_strcmp0(identity->user, user->name) != 0)
        mcx_identity_unbind(engine, identity, cause);
    hand_over(engine, identity, user);
    identity->in_doubt =
        !identity->bound && !mcx_has_room(engine, mcx_list_length(user->bindings),
                                          MCX_MAX_IDENTITIES_PER_USER, "bound identities", user);
    if (identity->in_doubt)
        return;

    if (!identity->bound) {
        mcx_list_add(&user->bindings, g_strdup(identity->uri.bare));
        mcx_send_change(engine, user, cause, MCX_ASPECT_BINDING, NULL, NULL, identity->uri.bare);
    }
    identity->bound = TRUE;
    identity->authorised_at = cause->at;
    identity->authorisation = cause->number;
    identity->gap_count = engine->watch.gap_count;
    g_clear_pointer(&identity->other_user, g_free);
}

void mcx_identity_unbind(McxEngine *engine, McxIdentity *identity, const McxRequest *cause)
{
    McxUser *user = identity->bound ? mcx_user_find(engine, identity->service, identity->user) : NULL;
    for (guint i = user ? mcx_list_length(user->bindings) : 0; i > 0; i--) {
        McxIdentity *bound = mcx_identity_named(engine, user->service, user->bindings->pdata[i - 1]);
        if (!bound || bound->authorisation != identity->authorisation)
            continue;
        bound->bound = FALSE;
        g_free(g_ptr_array_steal_index(user->bindings, i - 1));
        mcx_send_change(engine, user, cause, MCX_ASPECT_BINDING, NULL, bound->uri.bare, NULL);
    }
}

gboolean mcx_identities_share_device(const McxEngine *engine, McxService service, const char *one,
                                     const char *other)
{
    if (g_strcmp0(one, other) == 0)
        return TRUE;
    const McxIdentity *a = mcx_identity_named(engine, service, one);
    const McxIdentity *b = mcx_identity_named(engine, service, other);
    return !a || !b || !a->bound || !b->bound || a->authorisation == b->authorisation;
}

void mcx_identity_forget_request_ids(McxIdentity *identity)
{
    if (identity)
        mcx_schema_free_list(&mcx_used_request_id_schema, &identity->request_ids);
}
