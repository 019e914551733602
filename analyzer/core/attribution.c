#include "core/attribution.h"

#include "base/list.h"
#include "core/emit.h"
#include "core/hosts.h"
#include "core/identities.h"
#include "core/state.h"

static gboolean has_known_owner(const McxAnalyzer *analyzer, const McxIdentity *identity)
{
    const McxUser *owner = mcx_user_find(analyzer, identity->service, identity->user);
    return owner && owner->has_mc_id;
}

static McxUser *get_target(McxAnalyzer *analyzer, const McxClassification *reading)
{
    return reading->target ? mcx_user_get(analyzer, reading->service, reading->target, TRUE) : NULL;
}

/* Other requests also pass between servers, where the addressed identity is no user's. */
static gboolean always_goes_to_client(const McxClassification *reading)
{
    return mcx_reading_is_notification(reading) || reading->procedure == MCX_PROCEDURE_CONFIGURATION ||
           reading->procedure == MCX_PROCEDURE_LOCATION_REQUEST;
}

static gboolean is_group(const McxAnalyzer *analyzer, const McxClassification *reading, const McxUri *uri)
{
    return mcx_uri_is(uri, reading->group) || mcx_known_group(analyzer, reading->service, uri->bare);
}

static McxUser *attribute_to_receiver(McxAnalyzer *analyzer, const McxClassification *reading,
                                      const McxUri *party, McxIdentity **identity)
{
    McxUser *target = get_target(analyzer, reading);
    if (is_group(analyzer, reading, party))
        return target;
    gboolean certain = always_goes_to_client(reading);
    *identity = certain ? mcx_identity_get(analyzer, reading->service, party)
                        : mcx_identity_find(analyzer, reading->service, party);
    if (!*identity)
        return target ? target : mcx_identity_owner(analyzer, reading->service, party);
    if (!target)
        return mcx_identity_get_owner(analyzer, *identity);
    if (certain ||
        (reading->procedure != MCX_PROCEDURE_AFFILIATION_STATUS && !has_known_owner(analyzer, *identity)))
        mcx_identity_pair(analyzer, *identity, target);
    return target;
}

static McxUser *attribute_to_sender(McxAnalyzer *analyzer, const McxClassification *reading,
                                    const McxUri *party, McxIdentity **identity)
{
    /* A copy between servers comes from a server's identity, which must not become a user. */
    if (reading->secondhand && reading->target) {
        McxUser *target = get_target(analyzer, reading);
        McxIdentity *known = mcx_identity_find(analyzer, reading->service, party);
        *identity = known && target && g_strcmp0(known->user, target->name) == 0 ? known : NULL;
        return target;
    }
    *identity = mcx_identity_get(analyzer, reading->service, party);
    if (!*identity)
        return get_target(analyzer, reading);
    (*identity)->has_sent = TRUE;
    if (reading->procedure == MCX_PROCEDURE_AUTHORISATION && reading->target)
        return get_target(analyzer, reading);

    McxUser *target = has_known_owner(analyzer, *identity) ? NULL : get_target(analyzer, reading);
    if (target)
        mcx_identity_pair(analyzer, *identity, target);
    return mcx_identity_get_owner(analyzer, *identity);
}

static void learn_groups(McxAnalyzer *analyzer, const McxClassification *reading, const McxMessage *message)
{
    if (reading->sender == MCX_ROLE_SERVER)
        mcx_remember_group(analyzer, reading->group);
    const McxPresence *presence = message->bodies.presence;
    MCX_FOREACH (const McxTuple, tuple,
                 presence && presence->kind == MCX_PRESENCE_AFFILIATION ? presence->tuples : NULL)
        MCX_FOREACH (const char, group, tuple->groups)
            mcx_remember_group(analyzer, group);
}

static void learn_client(McxAnalyzer *analyzer, McxUser *user, const McxClassification *reading,
                         const McxMessage *message)
{
    if (reading->secondhand || message->third_party)
        return;
    if (message->agent)
        mcx_set_string(&user->agent, message->agent);
    if (!reading->relayed && g_strcmp0(user->address, message->source) != 0 &&
        !mcx_host_is_proxy(analyzer, message->source))
        mcx_set_string(&user->address, message->source);
}

void mcx_attribute_request(McxAnalyzer *analyzer, McxExchange *request)
{
    const McxClassification *reading = &request->reading;
    const McxMessage *message = mcx_exchange_message(request);
    const McxUri *party = mcx_reading_party(analyzer, reading, message);
    McxIdentity *identity = NULL;
    McxUser *user = NULL;
    if (reading->service && reading->sender == MCX_ROLE_SERVER)
        user = attribute_to_receiver(analyzer, reading, party, &identity);
    else if (reading->service && reading->sender == MCX_ROLE_CLIENT)
        user = attribute_to_sender(analyzer, reading, party, &identity);

    if (user && reading->sender == MCX_ROLE_CLIENT)
        learn_client(analyzer, user, reading, message);
    if (user && analyzer->settings.areas && always_goes_to_client(reading) && !reading->secondhand) {
        mcx_set_string(&user->server_address, reading->relayed ? NULL : message->source);
        mcx_set_string(&user->server_agent, message->agent);
    }
    learn_groups(analyzer, reading, message);
    /* A finding names whom the request was for, even if it is not sure enough to list them as a user. */
    gboolean names_receiver =
        reading->service && reading->sender == MCX_ROLE_SERVER && !is_group(analyzer, reading, party);
    const char *unlisted = names_receiver ? party->bare : NULL;
    mcx_set_string(&request->user, user ? user->name : unlisted);
    if (identity || !reading->service)
        mcx_set_string(&request->identity, identity ? identity->uri.bare : party->bare);
}

void mcx_attribution_link(McxAnalyzer *analyzer, const McxExchange *request)
{
    if (!(analyzer->sink.wants & MCX_WANTS(MCX_RESULT_LINK)) ||
        request->reading.procedure == MCX_PROCEDURE_AUTHORISATION)
        return;
    const McxIdentity *identity = mcx_identity_named(analyzer, request->reading.service, request->identity);
    if (identity && identity->bound)
        mcx_send_link(analyzer, request, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
}

static void add_candidate(GPtrArray *users, McxUser *user)
{
    if (user && !g_ptr_array_find(users, user, NULL))
        g_ptr_array_add(users, user);
}

static void add_owners(const McxAnalyzer *analyzer, GPtrArray *users, McxService service, const McxUri *uri)
{
    const McxIdentity *identity = mcx_identity_find(analyzer, service, uri);
    add_candidate(users,
                  mcx_user_find(analyzer, service, identity && identity->user ? identity->user : uri->bare));
    add_candidate(users, identity ? mcx_user_find(analyzer, service, identity->other_user) : NULL);
}

GPtrArray *mcx_attribution_candidates(McxAnalyzer *analyzer, const McxExchange *request)
{
    const McxMessage *message = mcx_exchange_message(request);
    McxService service = request->reading.service;
    GPtrArray *users = g_ptr_array_new();
    add_candidate(users, mcx_exchange_user(analyzer, request));
    MCX_FOREACH (const McxUri, uri, message->asserted_identities)
        add_owners(analyzer, users, service, uri);
    if (!mcx_uri_equal(&message->preferred_identity, &message->from))
        add_owners(analyzer, users, service, &message->preferred_identity);
    add_owners(analyzer, users, service, &message->from);
    return users;
}

GPtrArray *mcx_attribution_by_address(McxAnalyzer *analyzer, const McxExchange *request)
{
    GPtrArray *users = g_ptr_array_new();
    const McxUser *sender = mcx_exchange_user(analyzer, request);
    const McxHost *node = mcx_host_find(analyzer, mcx_exchange_message(request)->source);
    if (node && !(sender && mcx_list_length(sender->bindings)))
        MCX_FOREACH (char, name, node->addressees)
            add_candidate(users, mcx_identity_owner(analyzer, request->reading.service, &(McxUri){name}));
    return users;
}
