/* Registration, service authorisation and log-off: what makes and ends bindings. */
#include "procedures/affiliation.h"
#include "procedures/area_notifications.h"
#include "procedures/location_config.h"

/* Of an identity under MCX_SERVICE_NONE: what its registration showed. */
typedef struct {
    GPtrArray *associated; /* McxUri: P-Associated-URI */
    char *registered_as;   /* the identity whose registration listed this one */
} Registration;

static const McxField registration_fields[] = {
    MCX_FIELD(1, LIST, Registration, associated, &mcx_uri_desc),
    MCX_PLAIN(2, STRING, Registration, registered_as),
};
static const McxStructDesc registration_desc =
    MCX_SLOT_DESC("registration/1", Registration, registration_fields);

static const McxUri *party(const McxRuleCtx *ctx)
{
    return mcx_request_party(ctx->analyzer, ctx->request, ctx->message);
}

/* A REGISTER may ask for several services, each in its own info body. */
static gboolean asks_for(const McxRuleCtx *ctx, McxService service)
{
    if (!(ctx->request->procedure->flags & MCX_BINDS_IDENTITY))
        return FALSE;
    const McxInfo *info = mcx_message_info(ctx->message, service);
    return service == ctx->request->service || info->has_token || info->request_uris;
}

static void on_register(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    MCX_FOREACH (const char, contact, ctx->message->contacts)
        mcx_contact_add(analyzer, contact);
    if (ctx->message->method == MCX_METHOD_REGISTER) {
        McxIdentity *registered = mcx_identity_get(analyzer, MCX_SERVICE_NONE, party(ctx));
        if (registered)
            registered->has_sent = TRUE;
    }
    /* The server may act on it before its response is captured. */
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        McxIdentity *identity =
            asks_for(ctx, service) ? mcx_identity_get(analyzer, service, party(ctx)) : NULL;
        if (identity)
            identity->in_doubt = TRUE;
        mcx_location_forget_request_ids(identity);
    }
}

/* Each identity of a registration learns of the registered one, which learns of all. */
static void learn_associated(const McxRuleCtx *ctx, const GPtrArray *uris)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    McxIdentity *registered =
        mcx_list_length(uris) ? mcx_identity_get(analyzer, MCX_SERVICE_NONE, party(ctx)) : NULL;
    if (!registered)
        return;
    Registration *own = mcx_state_get(&registered->state, &registration_desc);
    mcx_struct_clear(&registration_desc, own);
    MCX_FOREACH (const McxUri, uri, uris) {
        if (!mcx_has_room(analyzer, uri_index, MCX_MAX_IDENTITIES_PER_USER, "identities in one registration",
                          NULL))
            break;
        mcx_list_add(&own->associated, mcx_struct_copy(&mcx_uri_desc, uri));
        McxIdentity *other = mcx_identity_get(analyzer, MCX_SERVICE_NONE, uri);
        if (other && other != registered)
            mcx_set_string(&((Registration *)mcx_state_get(&other->state, &registration_desc))->registered_as,
                           registered->uri.bare);
    }
}

static const Registration *registration_of(const McxIdentity *identity)
{
    return mcx_state_peek(identity ? identity->state : NULL, &registration_desc);
}

/* Binds the rest of the registration alike, so that all end together. */
static void bind_associated(const McxRuleCtx *ctx, const McxIdentity *bound, McxUser *user)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const Registration *registration =
        registration_of(mcx_identity_find(analyzer, MCX_SERVICE_NONE, &bound->uri));
    if (registration->registered_as)
        registration =
            registration_of(mcx_identity_named(analyzer, MCX_SERVICE_NONE, registration->registered_as));
    McxExchange cause = *ctx->exchange;
    cause.at = bound->authorised_at;
    cause.number = bound->authorisation;
    MCX_FOREACH (const McxUri, uri, registration->associated) {
        McxIdentity *identity = mcx_identity_get(analyzer, user->service, uri);
        if (identity && identity != bound)
            mcx_identity_bind(analyzer, identity, user, &cause);
    }
}

static void on_authorised(const McxRuleCtx *ctx, McxUser *user)
{
    mcx_areas_excuse_repeat(user, ctx->exchange->number);
    /* The user's profile may affiliate them to groups at this point, with no PUBLISH. */
    mcx_affiliation_get(user)->others_are_no = FALSE;
    MCX_FOREACH (const char, uri, user->bindings)
        mcx_location_forget_request_ids(mcx_identity_named(ctx->analyzer, user->service, uri));
}

static void drop_expectations_of_device(McxAnalyzer *analyzer, McxUser *user, const McxIdentity *identity)
{
    MCX_FOREACH_EXPECTATION (expected, user)
        if (mcx_identities_share_device(analyzer, user->service, expected->identity, identity->uri.bare))
            mcx_expectation_remove(analyzer, expected);
}

/* The user has logged off from this device, or another user has taken it over. */
static void end_service(const McxRuleCtx *ctx, McxUser *user, McxIdentity *identity)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    gboolean was_configured = mcx_identities_share_device(
        analyzer, user->service, mcx_reporting_peek(user)->configured_identity, identity->uri.bare);
    mcx_identity_unbind(analyzer, identity, ctx->exchange);
    if (!mcx_list_length(user->bindings))
        mcx_affiliation_forget(analyzer, user, ctx->exchange);
    if (was_configured)
        mcx_location_forget(analyzer, user, ctx->exchange);
}

static void authorise(const McxRuleCtx *ctx, McxIdentity *identity)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxInfo *info = mcx_message_info(ctx->message, identity->service);
    const char *mc_id = info->token_id ? info->token_id : mcx_list_first(info->request_uris);
    McxUser *user = mc_id && *mc_id ? mcx_user_get(analyzer, identity->service, mc_id, TRUE) : NULL;
    McxUser *before = mcx_user_find(analyzer, identity->service, identity->user);
    if (user && before && before != user && before->has_mc_id) {
        drop_expectations_of_device(analyzer, before, identity);
        end_service(ctx, before, identity);
    }
    if (user) {
        mcx_identity_bind(analyzer, identity, user, ctx->exchange);
        bind_associated(ctx, identity, user);
    } else {
        /* It may be another user's, so the identity stays in doubt. */
        mcx_identity_unbind(analyzer, identity, ctx->exchange);
        user = mcx_identity_get_owner(analyzer, identity);
    }
    if (user)
        on_authorised(ctx, user);
}

static void on_register_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    gboolean registers = mcx_is_accepted(hop) && ctx->message->method == MCX_METHOD_REGISTER;
    if (registers)
        learn_associated(ctx, ctx->message->associated_uris ? ctx->message->associated_uris
                                                            : hop->response->associated_uris);

    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        McxIdentity *identity = mcx_identity_find(analyzer, service, party(ctx));
        McxUser *user = identity && identity->bound ? mcx_user_find(analyzer, service, identity->user) : NULL;
        if (identity && asks_for(ctx, service) && mcx_is_accepted(hop))
            authorise(ctx, identity);
        else if (identity && asks_for(ctx, service))
            identity->in_doubt = !hop;
        else if (user && registers)
            bind_associated(ctx, identity, user);
        if (registers && identity && (user = mcx_user_find(analyzer, service, identity->user)))
            user->bindings_cut = ctx->request->partial || hop->response->headers_cut;
    }
}

/* A REGISTER ends every service. */
static McxIdentity *leaving_identity(const McxRuleCtx *ctx, McxService service)
{
    gboolean all = ctx->message->method == MCX_METHOD_REGISTER;
    return all || service == ctx->request->service ? mcx_identity_find(ctx->analyzer, service, party(ctx))
                                                   : NULL;
}

static void on_log_off(const McxRuleCtx *ctx)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        const McxIdentity *identity = leaving_identity(ctx, service);
        McxUser *user = identity ? mcx_user_find(ctx->analyzer, service, identity->user) : NULL;
        if (user)
            drop_expectations_of_device(ctx->analyzer, user, identity);
    }
}

static void on_log_off_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT && !mcx_is_refused(hop);
         service++) {
        McxIdentity *identity = leaving_identity(ctx, service);
        McxUser *user = identity ? mcx_user_find(analyzer, service, identity->user) : NULL;
        if (user)
            end_service(ctx, user, identity);
    }
}

static void describe(const McxRuleCtx *ctx, McxExchangeMessage *sip, GString *text)
{
    McxClassification shown = *ctx->request;
    shown.group = shown.target;
    mcx_describe_request(text, &shown, sip->message);
}

#define CLAUSE MCX_CLAUSE("7.3", "7.3", "7.3")

static const McxProcedure authorisation = {"service authorisation",
                                           MCX_FROM_CLIENT | MCX_BINDS_IDENTITY,
                                           CLAUSE,
                                           CLAUSE,
                                           .on_request = on_register,
                                           on_register_response,
                                           describe};
static const McxProcedure plain_registration = {"registration", .on_request = on_register,
                                                on_register_response};
static const McxProcedure log_off = {"log-off", .on_request = on_log_off, on_log_off_response};

/* It need not name a service: then it is shown under the first one that knows the identity. */
static gboolean classify_log_off(McxClassifier *classifier)
{
    McxClassification *result = &classifier->result;
    mcx_classify(classifier, &log_off, MCX_ROLE_CLIENT);
    const McxUri *uri = mcx_request_party(classifier->analyzer, result, classifier->message);
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT && !result->service; service++)
        if (mcx_identity_find(classifier->analyzer, service, uri))
            result->service = service;
    return TRUE;
}

static gboolean classify(McxClassifier *classifier)
{
    const McxMessage *message = classifier->message;
    const McxInfo *info = classifier->info;
    gboolean registers = message->method == MCX_METHOD_REGISTER;
    if (!registers && !(message->method == MCX_METHOD_PUBLISH && message->event == MCX_PACKAGE_POC_SETTINGS))
        return FALSE;
    if (mcx_message_ends_now(message))
        return classify_log_off(classifier);
    classifier->result.target = info->token_id ? info->token_id : mcx_info_target(info);
    if (info->has_token || mcx_info_target(info) || (info->hidden & MCX_HIDDEN_REQUEST_URI) ||
        (classifier->result.service && classifier->result.partial))
        return mcx_classify(classifier, &authorisation, MCX_ROLE_CLIENT);
    return mcx_classify(classifier, registers ? &plain_registration : &mcx_other_procedure, MCX_ROLE_CLIENT);
}

const McxModule mcx_authorisation_module = {
    .procedures = MCX_LIST(&authorisation, &plain_registration, &log_off),
    .states = MCX_LIST(&registration_desc),
    .classify = classify,
};
