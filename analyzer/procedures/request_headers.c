#include "procedures/request_headers.h"

/* clang-format off */
static McxRuleInfo accept_contact_service_tag = {"accept-contact-service-tag", MCX_SEVERITY_ERROR, "Headers",
    "Accept-Contact does not require the service's feature tag",
    "An area notification carries an Accept-Contact value with the service's feature tag, such as "
    "+g.3gpp.mcptt, and both require and explicit.",
    "The server sends only the ICSI, drops one of the two parameters, or uses another service's tag.",
    "If the capture is behind a border controller, compare with the request as the server sent it.",
    .binds_senders = MCX_NEEDS_FEATURE_TAG};
static McxRuleInfo accept_contact_icsi = {"accept-contact-icsi", MCX_SEVERITY_ERROR, "Headers",
    "Accept-Contact does not require the service's ICSI",
    "Area notifications, location Configurations and Requests, and alerts carry an Accept-Contact value "
    "whose +g.3gpp.icsi-ref names the service, with both require and explicit.",
    "The sender gives only the feature tag, drops one of the two parameters, or names another service.",
    "If the capture is behind a border controller, compare with the request as it was sent.",
    .binds_senders = MCX_NEEDS_SERVICE_HEADERS};
static McxRuleInfo asserted_identity = {"asserted-identity", MCX_SEVERITY_ERROR, "Headers",
    "P-Asserted-Identity does not name the participating function",
    "Area notifications and location Configurations assert the participating function's identity, not "
    "the target's or the group's. Its absence counts only where no proxy can have removed it.",
    "The server leaves the header out, or copies it from another request.",
    "After a Configuration, see where the client sends its Reports: it takes the address from this header.",
    .binds_senders = MCX_NEEDS_ASSERTED_IDENTITY};
static McxRuleInfo service_header = {"service-header", MCX_SEVERITY_ERROR, "Headers",
    "The service header is missing or names another service",
    "A server names the service's ICSI in P-Asserted-Service, and a client in P-Preferred-Service. "
    "Its absence counts only where no proxy can have removed it.",
    "The sender leaves the header out, or uses MCPTT's ICSI for every service.",
    "See whether the core still routes the request to the right application server or client.",
    .binds_senders = MCX_NEEDS_SERVICE_HEADERS};
static McxRuleInfo service_header_spelling = {"service-header-spelling", MCX_SEVERITY_NOTE, "Headers",
    "The service header is spelt P-Asserted-Service-Id",
    "RFC 6050 names the header P-Asserted-Service. The other spelling is accepted in its place.",
    "The sender copies a misspelling that stands in the 3GPP clauses.",
    "See whether the core and the receiver understand the header.",
    .binds_senders = MCX_NEEDS_SERVICE_HEADERS};
/* clang-format on */

#define ACCEPT_CONTACT "Accept-Contact"
#define ASSERTED_IDENTITY "P-Asserted-Identity"
#define ASSERTED_SERVICE "P-Asserted-Service"
#define PREFERRED_SERVICE "P-Preferred-Service"

/* Of a copy that lacks P-Asserted-Identity: whether its finding says who supplied one. */
static const McxField supplier_named_fields[] = {{1, MCX_FIELD_INT}};
static const McxStructDesc supplier_named_desc =
    MCX_SLOT_DESC("supplier-named/1", gboolean, supplier_named_fields);

/* Proxies strip the P- headers at the edge of their trust. */
static gboolean absence_counts(const McxRuleCtx *ctx)
{
    return !ctx->request->proxied && !ctx->message->headers_cut;
}

static void check_accept_contact(const McxRuleCtx *ctx, const McxRuleInfo *rule, guint present,
                                 const char *due)
{
    if (ctx->message->headers_cut ||
        !mcx_rule_check(ctx->analyzer, rule, !(present & MCX_SERVICE_BIT(ctx->request->service))))
        return;
    const char *value = NULL;
    mcx_ctx_header(ctx, ACCEPT_CONTACT, &value);
    mcx_finding_add(ctx, rule, ACCEPT_CONTACT,
                    "The %s has no Accept-Contact value with %s%s and both require and explicit, so it may "
                    "reach a device without %s. It has %s%s.",
                    ctx->request->procedure->name,
                    rule == &accept_contact_icsi ? "+g.3gpp.icsi-ref for " : "", due, ctx->service->title,
                    value ? "only " : "no such header", value ? value : "");
}

/* "the user", "the group", or NULL for any other URI. */
static const char *wrongly_named(const McxRuleCtx *ctx, const McxUri *uri)
{
    if (mcx_uri_is(uri, ctx->request->group))
        return "the group";
    const McxUser *user = ctx->user;
    if (!user)
        return NULL;
    const McxIdentity *identity = mcx_identity_find(ctx->analyzer, user->service, uri);
    gboolean is_theirs = identity && g_strcmp0(identity->user, user->name) == 0 &&
                         (identity->bound || g_strcmp0(identity->uri.bare, ctx->exchange->identity) == 0);
    return is_theirs || mcx_uri_is(uri, user->name) ? "the user" : NULL;
}

/* The earliest copy in which another node passes the request on with a P-Asserted-Identity. */
static const McxTransaction *find_asserting_hop(const McxExchange *exchange)
{
    MCX_FOREACH (const McxTransaction, hop, exchange->hops)
        if (hop->message && mcx_list_length(hop->message->asserted_identities) &&
            hop->source != mcx_exchange_hop(exchange)->source)
            return hop;
    return NULL;
}

/* Whoever looks at the client's side sees the header, and would take the finding for false. */
static void name_supplier(const McxRuleCtx *ctx)
{
    gboolean *named = mcx_slot_find(ctx->request->state, &supplier_named_desc);
    const McxTransaction *hop = named && !*named ? find_asserting_hop(ctx->exchange) : NULL;
    if (!hop)
        return;
    *named = TRUE;
    const McxUri *supplied = mcx_list_first(hop->message->asserted_identities);
    MCX_FOREACH (McxResult, result, ctx->exchange->form_findings) {
        if (result->finding->rule != asserted_identity.number)
            continue;
        mcx_set_string(&result->finding->message,
                       mcx_tmp_printf(ctx->analyzer, "%s The SIP core supplied one: %s in %s, from %s.",
                                      result->finding->message, supplied->bare,
                                      mcx_ctx_frame_text(ctx, &hop->at), hop->message->source));
        mcx_finding_relate(result, MCX_RELATION_COPY, &hop->at);
    }
}

static void check_asserted_identity(const McxRuleCtx *ctx)
{
    const GPtrArray *asserted = ctx->message->asserted_identities;
    const char *procedure = ctx->request->procedure->name;
    if (!mcx_list_length(asserted) && !absence_counts(ctx))
        return;
    if (mcx_rule_check(ctx->analyzer, &asserted_identity, !mcx_list_length(asserted))) {
        mcx_finding_add(ctx, &asserted_identity, ASSERTED_IDENTITY,
                        "The %s has no P-Asserted-Identity. The participating function's identity is due "
                        "there, so that the client knows who sent it.",
                        procedure);
        mcx_state_get(&ctx->exchange->request.state, &supplier_named_desc);
        name_supplier(ctx);
    }
    MCX_FOREACH (const McxUri, uri, asserted) {
        const char *whom = wrongly_named(ctx, uri);
        if (whom) {
            mcx_finding_add(ctx, &asserted_identity, ASSERTED_IDENTITY,
                            "P-Asserted-Identity of the %s names %s, %s, not the participating function.",
                            procedure, whom, uri->bare);
            break;
        }
    }
}

static void check_service(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxMessage *message = ctx->message;
    const char *procedure = ctx->request->procedure->name;
    check_accept_contact(ctx, &accept_contact_icsi, message->required_icsis, ctx->service->icsi);

    gboolean prefers =
        ctx->request->sender == MCX_ROLE_CLIENT && (message->preferred_service || !message->asserted_service);
    const char *header = prefers ? PREFERRED_SERVICE : ASSERTED_SERVICE;
    const char *value = prefers ? message->preferred_service : message->asserted_service;
    if (!value) {
        if (absence_counts(ctx) && mcx_rule_check(analyzer, &service_header, TRUE))
            mcx_finding_add(ctx, &service_header, header,
                            "The %s has no %s header. It must name the service: %s.", procedure, header,
                            ctx->service->icsi);
        return;
    }
    if (!prefers && mcx_rule_check(analyzer, &service_header_spelling,
                                   mcx_ctx_header(ctx, header, NULL) == MCX_FLAG_FALSE)) {
        header = ASSERTED_SERVICE "-Id";
        mcx_finding_add(
            ctx, &service_header_spelling, header,
            "The service header is named %s, as the clause misspells it. RFC 6050 calls it " ASSERTED_SERVICE
            ".",
            header);
    }
    if (mcx_rule_check(analyzer, &service_header,
                       !(mcx_services_in_icsi_list(value) & MCX_SERVICE_BIT(ctx->request->service))))
        mcx_finding_add(ctx, &service_header, header, "%s of this %s %s is \"%s\", not %s.", header,
                        ctx->service->title, procedure, value, ctx->service->icsi);
}

void mcx_request_headers_check(const McxRuleCtx *ctx)
{
    guint flags = ctx->request->procedure->flags;
    if (flags & MCX_NEEDS_FEATURE_TAG)
        check_accept_contact(ctx, &accept_contact_service_tag, ctx->message->required_tags,
                             ctx->service->feature_tag);
    if (flags & MCX_NEEDS_ASSERTED_IDENTITY)
        check_asserted_identity(ctx);
    if (flags & MCX_NEEDS_SERVICE_HEADERS)
        check_service(ctx);
}

const McxModule mcx_request_headers_module = {
    .rules = MCX_LIST(&accept_contact_service_tag, &accept_contact_icsi, &asserted_identity, &service_header,
                      &service_header_spelling),
    .states = MCX_LIST(&supplier_named_desc),
    .on_request_copy = name_supplier,
};
