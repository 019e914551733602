#include "core/module.h"

static gboolean has_known_owner(const McxAnalyzer *analyzer, const McxIdentity *identity)
{
    const McxUser *owner = mcx_user_find(analyzer, identity->service, identity->user);
    return owner && owner->has_mc_id;
}

static McxUser *get_target(McxAnalyzer *analyzer, const McxClassification *request)
{
    return request->target ? mcx_user_get(analyzer, request->service, request->target, TRUE) : NULL;
}

static gboolean is_group(const McxAnalyzer *analyzer, const McxClassification *request, const McxUri *uri)
{
    return mcx_uri_is(uri, request->group) || mcx_group_find(analyzer, request->service, uri->bare);
}

static McxUser *attribute_to_receiver(McxAnalyzer *analyzer, const McxClassification *request,
                                      const McxUri *party, McxIdentity **identity)
{
    McxUser *target = get_target(analyzer, request);
    if (is_group(analyzer, request, party))
        return target;
    /* Other requests also pass between servers, where the addressed identity is no user's. */
    gboolean certain = (request->procedure->flags & MCX_ONLY_TO_CLIENT) != 0;
    *identity = certain ? mcx_identity_get(analyzer, request->service, party)
                        : mcx_identity_find(analyzer, request->service, party);
    if (!*identity)
        return target ? target : mcx_identity_owner(analyzer, request->service, party);
    if (!target)
        return mcx_identity_get_owner(analyzer, *identity);
    if (certain ||
        (!(request->procedure->flags & MCX_ABOUT_ANY_USER) && !has_known_owner(analyzer, *identity)))
        mcx_identity_pair(analyzer, *identity, target);
    return target;
}

static McxUser *attribute_to_sender(McxAnalyzer *analyzer, const McxClassification *request,
                                    const McxUri *party, McxIdentity **identity)
{
    /* A copy between servers comes from a server's identity, which must not become a user. */
    if (request->forwarded && request->target) {
        McxUser *target = get_target(analyzer, request);
        McxIdentity *known = mcx_identity_find(analyzer, request->service, party);
        *identity = known && target && g_strcmp0(known->user, target->name) == 0 ? known : NULL;
        return target;
    }
    *identity = mcx_identity_get(analyzer, request->service, party);
    if (!*identity)
        return get_target(analyzer, request);
    (*identity)->has_sent = TRUE;
    if ((request->procedure->flags & MCX_BINDS_IDENTITY) && request->target)
        return get_target(analyzer, request);

    McxUser *target = has_known_owner(analyzer, *identity) ? NULL : get_target(analyzer, request);
    if (target)
        mcx_identity_pair(analyzer, *identity, target);
    return mcx_identity_get_owner(analyzer, *identity);
}

static void learn_client(McxAnalyzer *analyzer, McxUser *user, const McxClassification *request,
                         const McxMessage *message)
{
    if (request->forwarded || message->third_party)
        return;
    if (message->agent)
        mcx_set_string(&user->agent, message->agent);
    if (!request->proxied && g_strcmp0(user->address, message->source) != 0 &&
        !mcx_host_is_proxy(analyzer, message->source))
        mcx_set_string(&user->address, message->source);
}

void mcx_attribute_request(McxAnalyzer *analyzer, McxExchange *exchange)
{
    const McxClassification *request = &exchange->request;
    const McxMessage *message = mcx_exchange_message(exchange);
    const McxUri *party = mcx_request_party(analyzer, request, message);
    McxIdentity *identity = NULL;
    McxUser *user = NULL;
    if (request->service && request->sender == MCX_ROLE_SERVER)
        user = attribute_to_receiver(analyzer, request, party, &identity);
    else if (request->service && request->sender == MCX_ROLE_CLIENT)
        user = attribute_to_sender(analyzer, request, party, &identity);

    if (user && request->sender == MCX_ROLE_CLIENT)
        learn_client(analyzer, user, request, message);
    if (user && (request->procedure->flags & MCX_ONLY_TO_CLIENT) && !request->forwarded) {
        mcx_set_string(&user->server_address, request->proxied ? NULL : message->source);
        mcx_set_string(&user->server_agent, message->agent);
    }
    if (request->sender == MCX_ROLE_SERVER)
        mcx_group_get(analyzer, request->group);
    /* A finding names whom the request was for, even if it is not sure enough to list them as a user. */
    gboolean names_receiver =
        request->service && request->sender == MCX_ROLE_SERVER && !is_group(analyzer, request, party);
    const char *unlisted = names_receiver ? party->bare : NULL;
    mcx_set_string(&exchange->user, user ? user->name : unlisted);
    if (identity || !request->service)
        mcx_set_string(&exchange->identity, identity ? identity->uri.bare : party->bare);
}

void mcx_attribution_link(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    if (!(analyzer->sink.wants & MCX_WANTS(MCX_RESULT_LINK)) ||
        (exchange->request.procedure->flags & MCX_BINDS_IDENTITY))
        return;
    const McxIdentity *identity = mcx_identity_named(analyzer, exchange->request.service, exchange->identity);
    if (identity && identity->bound)
        mcx_emit_link(analyzer, exchange, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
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

GPtrArray *mcx_attribution_candidates(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    const McxMessage *message = mcx_exchange_message(exchange);
    McxService service = exchange->request.service;
    GPtrArray *users = g_ptr_array_new();
    add_candidate(users, mcx_exchange_user(analyzer, exchange));
    MCX_FOREACH (const McxUri, uri, message->asserted_identities)
        add_owners(analyzer, users, service, uri);
    if (!mcx_uri_equal(&message->preferred_identity, &message->from))
        add_owners(analyzer, users, service, &message->preferred_identity);
    add_owners(analyzer, users, service, &message->from);
    return users;
}

GPtrArray *mcx_attribution_by_address(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    GPtrArray *users = g_ptr_array_new();
    const McxUser *sender = mcx_exchange_user(analyzer, exchange);
    const McxHost *host = mcx_host_find(analyzer, mcx_exchange_message(exchange)->source);
    if (host && !(sender && mcx_list_length(sender->bindings)))
        MCX_FOREACH (char, name, host->addressees)
            add_candidate(users, mcx_identity_owner(analyzer, exchange->request.service, &(McxUri){name}));
    return users;
}
