#include "replay/attribution.h"

#include "base/list.h"
#include "replay/identities.h"
#include "replay/nodes.h"
#include "replay/output.h"
#include "replay/state.h"

static gboolean has_known_owner(const McxEngine *engine, const McxIdentity *identity)
{
    const McxUser *owner = mcx_user_find(engine, identity->service, identity->user);
    return owner && owner->has_mc_id;
}

static McxUser *get_target(McxEngine *engine, const McxReading *reading)
{
    return reading->target ? mcx_user_get(engine, reading->service, reading->target, TRUE) : NULL;
}

/* Other requests also pass between servers, where the addressed identity is no user's. */
static gboolean always_goes_to_client(const McxReading *reading)
{
    return mcx_reading_is_notification(reading) || reading->procedure == MCX_PROCEDURE_CONFIGURATION ||
           reading->procedure == MCX_PROCEDURE_LOCATION_REQUEST;
}

static gboolean is_group(const McxEngine *engine, const McxReading *reading, const McxUri *uri)
{
    return mcx_uri_is(uri, reading->group) || mcx_known_group(engine, reading->service, uri->bare);
}

static McxUser *attribute_to_receiver(McxEngine *engine, const McxReading *reading, const McxUri *party,
                                      McxIdentity **identity)
{
    McxUser *target = get_target(engine, reading);
    if (is_group(engine, reading, party))
        return target;
    gboolean certain = always_goes_to_client(reading);
    *identity = certain ? mcx_identity_get(engine, reading->service, party)
                        : mcx_identity_find(engine, reading->service, party);
    if (!*identity)
        return target ? target : mcx_identity_owner(engine, reading->service, party);
    if (!target)
        return mcx_identity_get_owner(engine, *identity);
    if (certain ||
        (reading->procedure != MCX_PROCEDURE_AFFILIATION_STATUS && !has_known_owner(engine, *identity)))
        mcx_identity_pair(engine, *identity, target);
    return target;
}

static McxUser *attribute_to_sender(McxEngine *engine, const McxReading *reading, const McxUri *party,
                                    McxIdentity **identity)
{
    /* A copy between servers comes from a server's identity, which must not become a user. */
    if (reading->secondhand && reading->target) {
        McxUser *target = get_target(engine, reading);
        McxIdentity *known = mcx_identity_find(engine, reading->service, party);
        *identity = known && target && g_strcmp0(known->user, target->name) == 0 ? known : NULL;
        return target;
    }
    *identity = mcx_identity_get(engine, reading->service, party);
    if (!*identity)
        return get_target(engine, reading);
    (*identity)->has_sent = TRUE;
    if (reading->procedure == MCX_PROCEDURE_AUTHORISATION && reading->target)
        return get_target(engine, reading);

    McxUser *target = has_known_owner(engine, *identity) ? NULL : get_target(engine, reading);
    if (target)
        mcx_identity_pair(engine, *identity, target);
    return mcx_identity_get_owner(engine, *identity);
}

static void learn_groups(McxEngine *engine, const McxReading *reading, const McxMessage *message)
{
    if (reading->sender == MCX_ROLE_SERVER)
        mcx_remember_group(engine, reading->group);
    const McxPresence *presence = message->facts.presence;
    MCX_FOREACH (const McxTuple, tuple,
                 presence && presence->kind == MCX_PRESENCE_AFFILIATION ? presence->tuples : NULL)
        MCX_FOREACH (const char, group, tuple->groups)
            mcx_remember_group(engine, group);
}

static void learn_client(McxEngine *engine, McxUser *user, const McxReading *reading,
                         const McxMessage *message)
{
    if (reading->secondhand || message->third_party)
        return;
    if (message->agent)
        mcx_set_string(&user->agent, message->agent);
    if (!reading->relayed && g_strcmp0(user->address, message->source) != 0 &&
        !mcx_node_is_proxy(engine, message->source))
        mcx_set_string(&user->address, message->source);
}

void mcx_attribute_request(McxEngine *engine, McxRequest *request)
{
    const McxReading *reading = &request->reading;
    const McxMessage *message = mcx_request_message(request);
    const McxUri *party = mcx_reading_party(engine, reading, message);
    McxIdentity *identity = NULL;
    McxUser *user = NULL;
    if (reading->service && reading->sender == MCX_ROLE_SERVER)
        user = attribute_to_receiver(engine, reading, party, &identity);
    else if (reading->service && reading->sender == MCX_ROLE_CLIENT)
        user = attribute_to_sender(engine, reading, party, &identity);

    if (user && reading->sender == MCX_ROLE_CLIENT)
        learn_client(engine, user, reading, message);
    if (user && engine->settings.areas && always_goes_to_client(reading) && !reading->secondhand) {
        mcx_set_string(&user->server_address, reading->relayed ? NULL : message->source);
        mcx_set_string(&user->server_agent, message->agent);
    }
    learn_groups(engine, reading, message);
    /* A finding names whom the request was for, even if it is not sure enough to list them as a user. */
    gboolean names_receiver =
        reading->service && reading->sender == MCX_ROLE_SERVER && !is_group(engine, reading, party);
    const char *unlisted = names_receiver ? party->bare : NULL;
    mcx_set_string(&request->user, user ? user->name : unlisted);
    if (identity || !reading->service)
        mcx_set_string(&request->identity, identity ? identity->uri.bare : party->bare);
}

void mcx_attribution_link(McxEngine *engine, const McxRequest *request)
{
    if (!(engine->sink.wants & MCX_WANTS(MCX_RECORD_LINK)) ||
        request->reading.procedure == MCX_PROCEDURE_AUTHORISATION)
        return;
    const McxIdentity *identity = mcx_identity_named(engine, request->reading.service, request->identity);
    if (identity && identity->bound)
        mcx_send_link(engine, request, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
}

static void add_candidate(GPtrArray *users, McxUser *user)
{
    if (user && !g_ptr_array_find(users, user, NULL))
        g_ptr_array_add(users, user);
}

static void add_owners(const McxEngine *engine, GPtrArray *users, McxService service, const McxUri *uri)
{
    const McxIdentity *identity = mcx_identity_find(engine, service, uri);
    add_candidate(users,
                  mcx_user_find(engine, service, identity && identity->user ? identity->user : uri->bare));
    add_candidate(users, identity ? mcx_user_find(engine, service, identity->other_user) : NULL);
}

GPtrArray *mcx_attribution_candidates(McxEngine *engine, const McxRequest *request)
{
    const McxMessage *message = mcx_request_message(request);
    McxService service = request->reading.service;
    GPtrArray *users = g_ptr_array_new();
    add_candidate(users, mcx_request_user(engine, request));
    MCX_FOREACH (const McxUri, uri, message->asserted_identities)
        add_owners(engine, users, service, uri);
    if (!mcx_uri_equal(&message->preferred_identity, &message->from))
        add_owners(engine, users, service, &message->preferred_identity);
    add_owners(engine, users, service, &message->from);
    return users;
}

GPtrArray *mcx_attribution_by_address(McxEngine *engine, const McxRequest *request)
{
    GPtrArray *users = g_ptr_array_new();
    const McxUser *sender = mcx_request_user(engine, request);
    const McxNode *node = mcx_node_find(engine, mcx_request_message(request)->source);
    if (node && !(sender && mcx_list_length(sender->bindings)))
        MCX_FOREACH (char, name, node->addressees)
            add_candidate(users, mcx_identity_owner(engine, request->reading.service, &(McxUri){name}));
    return users;
}
