#include "procedures/addressing.h"

/* clang-format off */
static McxRuleInfo request_uri_is_group = {"request-uri-is-group", MCX_SEVERITY_ERROR, "Addressing",
    "The request is addressed to the group",
    "A notification goes to a public user identity of its target. This one is addressed to the group ID "
    "in its own body.",
    "The server builds the Request-URI from the wrong field of the notification.",
    "Ask the server's vendor to address the identity that the user authorised with.",
    .binds_senders = MCX_NEEDS_200};
static McxRuleInfo request_uri_is_mc_id = {"request-uri-is-mc-id", MCX_SEVERITY_ERROR, "Addressing",
    "The request is addressed to the MC ID",
    "The SIP core routes on public user identities, so the server must address one that is bound to the "
    "target. This request names the MC ID, and either the user is bound to other identities or the "
    "answer was 404 or 604.",
    "The server follows an early text of the clause, which said to use the MC ID. That only works where "
    "the two identities are the same.",
    "Compare the Request-URI with the identity in the user's authorisation, and see what the core answered.",
    .binds_senders = MCX_ONLY_TO_CLIENT};
static McxRuleInfo request_uri_unverified = {"request-uri-unverified", MCX_SEVERITY_WARNING, "Addressing",
    "The request is addressed to the MC ID, which may be routable here",
    "The server must address a public user identity. This request names the MC ID, but no authorisation "
    "shows whether the two differ. Raised once for a user, and not when the client has already sent "
    "from that identity.",
    "The capture began after the user logged on, or the token is encrypted.",
    "Add a capture of the log-on. If the network uses one URI for both, ignore this rule.",
    .binds_senders = MCX_ONLY_TO_CLIENT};
static McxRuleInfo request_uri_other_user = {"request-uri-other-user", MCX_SEVERITY_ERROR, "Addressing",
    "The request goes to another user's device",
    "The addressed identity must belong to the target. It is bound to somebody else, and the captures "
    "have no gap since that authorisation.",
    "A pool radio changed hands, and the server kept its old binding.",
    "Follow both users' log-ons and log-offs with --user.",
    .binds_senders = MCX_ONLY_TO_CLIENT};
static McxRuleInfo request_uri_unbound = {"request-uri-unbound", MCX_SEVERITY_WARNING, "Addressing",
    "The request goes to an identity that the user did not authorise with",
    "The addressed identity must be bound to the target. The target has bindings, and this is none of them.",
    "The server holds a stale binding, or the user has a second device whose log-on was not captured.",
    "List the user's bindings on the server, and the identities of their registration.",
    .binds_senders = MCX_ONLY_TO_CLIENT};
/* clang-format on */

/* Of a request that is addressed to the MC ID with no binding to compare: its response decides. */
typedef struct {
    gboolean names_mc_id;
    gboolean sender_seen;
} Addressing;

static const McxField addressing_fields[] = {
    MCX_PLAIN(1, INT, Addressing, names_mc_id),
    MCX_PLAIN(2, INT, Addressing, sender_seen),
};
static const McxStructDesc addressing_desc = MCX_SLOT_DESC("addressing/1", Addressing, addressing_fields);

#define REQUEST_URI "Request-URI"

static const char *header_name(const McxRuleCtx *ctx)
{
    return ctx->request->proxied ? "P-Called-Party-ID" : REQUEST_URI;
}

/* NULL also when not all of the user's identities can be known. */
static const McxIdentity *latest_binding(const McxRuleCtx *ctx)
{
    const GPtrArray *bindings = ctx->user->bindings_cut ? NULL : ctx->user->bindings;
    const McxIdentity *latest = NULL;
    MCX_FOREACH (const char, uri, bindings) {
        const McxIdentity *identity = mcx_identity_named(ctx->analyzer, ctx->user->service, uri);
        if (identity && (!latest || identity->authorisation > latest->authorisation))
            latest = identity;
    }
    return latest;
}

static gboolean has_sent_from(const McxAnalyzer *analyzer, const McxUri *uri)
{
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        const McxIdentity *identity = mcx_identity_find(analyzer, service, uri);
        if (identity && identity->has_sent)
            return TRUE;
    }
    return FALSE;
}

static const McxIdentity *addressed_identity(const McxRuleCtx *ctx)
{
    const McxUri *addressed = mcx_request_addressee(ctx->request, ctx->message);
    return addressed ? mcx_identity_find(ctx->analyzer, ctx->request->service, addressed) : NULL;
}

gboolean mcx_addressing_misses_target(const McxRuleCtx *ctx)
{
    const McxIdentity *identity = addressed_identity(ctx);
    return identity && identity->bound && !identity->in_doubt && ctx->user &&
           g_strcmp0(identity->user, ctx->user->name) != 0 &&
           identity->gap_count == ctx->analyzer->coverage.gap_count;
}

static void check_mc_id(const McxRuleCtx *ctx, const McxUri *addressed, const McxIdentity *binding)
{
    if (!binding) {
        Addressing *addressing = mcx_state_get(&ctx->exchange->request.state, &addressing_desc);
        *addressing = (Addressing){TRUE, has_sent_from(ctx->analyzer, addressed)};
        return;
    }
    McxResult *result =
        mcx_finding_add(ctx, &request_uri_is_mc_id, header_name(ctx),
                        "%s is the %s ID %s, not its public user identity %s (authorised in %s).",
                        header_name(ctx), ctx->service->title, addressed->bare, binding->uri.bare,
                        mcx_ctx_frame_text(ctx, &binding->authorised_at));
    mcx_finding_relate(result, MCX_RELATION_AUTHORISATION, &binding->authorised_at);
}

static void check_identity(const McxRuleCtx *ctx, const McxUri *addressed, const McxIdentity *binding)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxIdentity *identity = addressed_identity(ctx);
    if (mcx_rule_check(analyzer, &request_uri_other_user, mcx_addressing_misses_target(ctx))) {
        mcx_finding_add(
            ctx, &request_uri_other_user, header_name(ctx),
            "The %s for %s is addressed to %s, which %s has held since %s. It reaches the wrong person.",
            ctx->request->procedure->name, ctx->user->name, addressed->bare, identity->user,
            mcx_ctx_frame_text(ctx, &identity->authorised_at));
    } else if (binding) {
        McxResult *result =
            mcx_finding_add(ctx, &request_uri_unbound, header_name(ctx),
                            "%s is %s, but %s authorised as %s (%s). Unless the user has a device whose "
                            "log-on was not captured, the %s misses them.",
                            header_name(ctx), addressed->bare, ctx->user->name, binding->uri.bare,
                            mcx_ctx_frame_text(ctx, &binding->authorised_at), ctx->request->procedure->name);
        mcx_finding_relate(result, MCX_RELATION_AUTHORISATION, &binding->authorised_at);
    }
}

void mcx_addressing_check(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxUri *addressed = mcx_request_addressee(ctx->request, ctx->message);
    if (!addressed || ctx->message->headers_cut)
        return;
    if (ctx->request->group &&
        mcx_rule_check(analyzer, &request_uri_is_group, mcx_uri_is(addressed, ctx->request->group))) {
        mcx_finding_add(ctx, &request_uri_is_group, header_name(ctx),
                        "%s is the group %s, not a public user identity of %s.", header_name(ctx),
                        addressed->bare, ctx->user ? ctx->user->name : "the user");
        return;
    }
    if (!ctx->user || !ctx->user->has_mc_id)
        return;

    const McxIdentity *binding = latest_binding(ctx);
    const McxIdentity *identity = addressed_identity(ctx);
    mcx_rule_mark_checked(analyzer, &request_uri_is_mc_id);
    mcx_rule_mark_checked(analyzer, binding ? &request_uri_unbound : &request_uri_unverified);
    if (identity && identity->bound && g_strcmp0(identity->user, ctx->user->name) == 0) {
        mcx_rule_mark_checked(analyzer, &request_uri_other_user);
        return;
    }
    gboolean in_doubt = identity && identity->in_doubt;
    if (mcx_uri_is(addressed, ctx->user->name))
        check_mc_id(ctx, addressed, in_doubt ? NULL : binding);
    else if (!in_doubt)
        check_identity(ctx, addressed, binding);
}

static void add_consequence(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    MCX_FOREACH (McxResult, result, ctx->exchange->form_findings) {
        McxFinding *finding = result->finding;
        if (finding->rule != request_uri_is_mc_id.number && finding->rule != request_uri_is_group.number)
            continue;
        mcx_set_string(&finding->message,
                       mcx_tmp_printf(ctx->analyzer, "%s The SIP core could not route it: %u in %s.",
                                      finding->message, hop->status,
                                      mcx_ctx_frame_text(ctx, &hop->response_at)));
        mcx_finding_relate(result, MCX_RELATION_RESPONSE, &hop->response_at);
    }
}

gboolean mcx_addressing_is_unverified(const McxRuleCtx *ctx)
{
    const Addressing *addressing = mcx_state_peek(ctx->request->state, &addressing_desc);
    return addressing->names_mc_id && !addressing->sender_seen;
}

void mcx_addressing_on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    gboolean unroutable = hop && (hop->status == 404 || hop->status == 604);
    const McxExchange *exchange = ctx->exchange;
    const Addressing *addressing = mcx_state_peek(ctx->request->state, &addressing_desc);
    if (addressing->names_mc_id && unroutable) {
        mcx_finding_add(ctx, &request_uri_is_mc_id, header_name(ctx),
                        "%s is the %s ID %s, not a public user identity.", header_name(ctx),
                        ctx->service->title, exchange->user);
    } else if (mcx_addressing_is_unverified(ctx)) {
        McxResult *result = mcx_finding_add(ctx, &request_uri_unverified, header_name(ctx),
                                            "%s is the %s ID %s. A public user identity is due there; no "
                                            "authorisation shows whether the two are the same for this user.",
                                            header_name(ctx), ctx->service->title, exchange->user);
        result->finding->once = g_strconcat("unverified ", ctx->service->id, " ", exchange->user, NULL);
    }
    if (unroutable && !(ctx->user && g_strcmp0(ctx->user->address, hop->response->source) == 0))
        add_consequence(ctx, hop);
}

const McxModule mcx_addressing_module = {
    .rules = MCX_LIST(&request_uri_is_group, &request_uri_is_mc_id, &request_uri_unverified,
                      &request_uri_other_user, &request_uri_unbound),
    .states = MCX_LIST(&addressing_desc),
};
