/* Registration, service authorisation and log-off: what makes and ends bindings. */
#include "base/limit.h"
#include "core/affiliations.h"
#include "procedures/checks.h"

static const McxUri *party(const McxRuleCtx *matter)
{
    return mcx_reading_party(matter->analyzer, matter->reading, matter->message);
}

/* A REGISTER may ask for several services, each in its own info body. */
static gboolean asks_for(const McxRuleCtx *matter, McxService service)
{
    if (matter->reading->procedure != MCX_PROCEDURE_AUTHORISATION)
        return FALSE;
    const McxInfo *info = mcx_message_info(matter->message, service);
    return service == matter->reading->service || info->has_token || info->request_uris;
}

void mcx_registration_begin(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    MCX_FOREACH (const char, contact, matter->message->contacts)
        mcx_set_remember(analyzer->contacts, contact);
    if (matter->message->method == MCX_METHOD_REGISTER) {
        McxIdentity *registered = mcx_identity_get(analyzer, MCX_SERVICE_NONE, party(matter));
        if (registered)
            registered->has_sent = TRUE;
    }
    /* The server may act on it before its answer is captured. */
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        McxIdentity *identity =
            asks_for(matter, service) ? mcx_identity_get(analyzer, service, party(matter)) : NULL;
        if (identity)
            identity->in_doubt = TRUE;
        mcx_identity_forget_request_ids(identity);
    }
}

/* Each identity of a registration learns of the registered one, which learns of all. */
static void learn_associated(const McxRuleCtx *matter, const GPtrArray *uris)
{
    McxAnalyzer *analyzer = matter->analyzer;
    McxIdentity *registered =
        mcx_list_length(uris) ? mcx_identity_get(analyzer, MCX_SERVICE_NONE, party(matter)) : NULL;
    if (!registered)
        return;
    mcx_struct_free_list(&mcx_uri_desc, &registered->associated);
    g_clear_pointer(&registered->registered_as, g_free);
    MCX_FOREACH (const McxUri, uri, uris) {
        if (!mcx_has_room(analyzer, uri_index, MCX_MAX_IDENTITIES_PER_USER, "identities in one registration",
                          NULL))
            break;
        mcx_list_add(&registered->associated, mcx_struct_copy(&mcx_uri_desc, uri));
        McxIdentity *other = mcx_identity_get(analyzer, MCX_SERVICE_NONE, uri);
        if (other && other != registered)
            mcx_set_string(&other->registered_as, registered->uri.bare);
    }
}

static const McxIdentity *registration_of(const McxAnalyzer *analyzer, const McxUri *uri)
{
    const McxIdentity *identity = mcx_identity_find(analyzer, MCX_SERVICE_NONE, uri);
    return identity && identity->registered_as
               ? mcx_identity_named(analyzer, MCX_SERVICE_NONE, identity->registered_as)
               : identity;
}

/* Binds the rest of the registration alike, so that all end together. */
static void bind_associated(const McxRuleCtx *matter, const McxIdentity *bound, McxUser *user)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxIdentity *registration = registration_of(analyzer, &bound->uri);
    McxExchange cause = *matter->request;
    cause.at = bound->authorised_at;
    cause.number = bound->authorisation;
    MCX_FOREACH (const McxUri, uri, registration ? registration->associated : NULL) {
        McxIdentity *identity = mcx_identity_get(analyzer, user->service, uri);
        if (identity && identity != bound)
            mcx_identity_bind(analyzer, identity, user, &cause);
    }
}

static void start_afresh(const McxRuleCtx *matter, McxUser *user)
{
    user->fresh_start = MAX(user->fresh_start, matter->request->number);
    /* The user's profile may affiliate them to groups at this point, with no PUBLISH. */
    user->affiliation.others_are_no = FALSE;
    MCX_FOREACH (const char, uri, user->bindings)
        mcx_identity_forget_request_ids(mcx_identity_named(matter->analyzer, user->service, uri));
}

static void drop_waits_of_device(McxAnalyzer *analyzer, McxUser *user, const McxIdentity *identity)
{
    MCX_FOREACH_WAIT (wait, user)
        if (mcx_identities_share_device(analyzer, user->service, wait->identity, identity->uri.bare))
            mcx_wait_remove(analyzer, wait);
}

/* The user has logged off from this device, or another user has taken it over. */
static void end_service(const McxRuleCtx *matter, McxUser *user, McxIdentity *identity)
{
    McxAnalyzer *analyzer = matter->analyzer;
    gboolean was_configured = mcx_identities_share_device(
        analyzer, user->service, user->reporting.configured_identity, identity->uri.bare);
    mcx_identity_unbind(analyzer, identity, matter->request);
    if (!mcx_list_length(user->bindings))
        mcx_affiliation_forget(analyzer, user, matter->request);
    if (was_configured)
        mcx_location_forget(analyzer, user, matter->request);
}

static void authorise(const McxRuleCtx *matter, McxIdentity *identity)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxInfo *info = mcx_message_info(matter->message, identity->service);
    const char *mc_id = info->token_id ? info->token_id : mcx_list_first(info->request_uris);
    McxUser *user = mc_id && *mc_id ? mcx_user_get(analyzer, identity->service, mc_id, TRUE) : NULL;
    McxUser *before = mcx_user_find(analyzer, identity->service, identity->user);
    if (user && before && before != user && before->has_mc_id) {
        drop_waits_of_device(analyzer, before, identity);
        end_service(matter, before, identity);
    }
    if (user) {
        mcx_identity_bind(analyzer, identity, user, matter->request);
        bind_associated(matter, identity, user);
    } else {
        /* It may be another user's, so the identity stays in doubt. */
        mcx_identity_unbind(analyzer, identity, matter->request);
        user = mcx_identity_get_owner(analyzer, identity);
    }
    if (user)
        start_afresh(matter, user);
}

void mcx_registration_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = matter->analyzer;
    gboolean registers = mcx_is_accepted(hop) && matter->message->method == MCX_METHOD_REGISTER;
    if (registers)
        learn_associated(matter, matter->message->associated_uris ? matter->message->associated_uris
                                                                  : hop->answer->associated_uris);

    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        McxIdentity *identity = mcx_identity_find(analyzer, service, party(matter));
        McxUser *user = identity && identity->bound ? mcx_user_find(analyzer, service, identity->user) : NULL;
        if (identity && asks_for(matter, service) && mcx_is_accepted(hop))
            authorise(matter, identity);
        else if (identity && asks_for(matter, service))
            identity->in_doubt = !hop;
        else if (user && registers)
            bind_associated(matter, identity, user);
        if (registers && identity && (user = mcx_user_find(analyzer, service, identity->user)))
            user->bindings_cut = matter->reading->partial || hop->answer->headers_cut;
    }
}

/* A REGISTER ends every service. */
static McxIdentity *leaving_identity(const McxRuleCtx *matter, McxService service)
{
    gboolean all = matter->message->method == MCX_METHOD_REGISTER;
    return all || service == matter->reading->service
               ? mcx_identity_find(matter->analyzer, service, party(matter))
               : NULL;
}

void mcx_log_off_begin(const McxRuleCtx *matter)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        const McxIdentity *identity = leaving_identity(matter, service);
        McxUser *user = identity ? mcx_user_find(matter->analyzer, service, identity->user) : NULL;
        if (user)
            drop_waits_of_device(matter->analyzer, user, identity);
    }
}

void mcx_log_off_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = matter->analyzer;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT && !mcx_is_refused(hop);
         service++) {
        McxIdentity *identity = leaving_identity(matter, service);
        McxUser *user = identity ? mcx_user_find(analyzer, service, identity->user) : NULL;
        if (user)
            end_service(matter, user, identity);
    }
}
