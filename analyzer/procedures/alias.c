#include "procedures/alias.h"

static McxStateKindInfo alias_state = {"functional-alias"};

static const McxField alias_fields[] = {
    MCX_PLAIN(1, STRING, McxAlias, uri),
    MCX_FIELD(2, STRUCT, McxAlias, since, &mcx_frame_ref_desc),
    MCX_PLAIN(3, STRING, McxAlias, entity_tag),
};
static const McxStructDesc alias_desc = MCX_SLOT_DESC("alias/1", McxAlias, alias_fields);

const McxAlias *mcx_alias_of(const McxUser *user)
{
    return mcx_state_peek(user->state, &alias_desc);
}

/* One with no telling body is, if it continues the alias publication. */
gboolean mcx_alias_is_subject(const McxClassifier *classifier)
{
    const McxPresence *presence = classifier->message->bodies.presence;
    if (presence && presence->kind != MCX_PRESENCE_PLAIN)
        return presence->kind == MCX_PRESENCE_ALIAS;
    const McxUser *user = mcx_known_sender(classifier);
    const char *tag = classifier->message->entity_tag;
    return user && tag && g_strcmp0(mcx_alias_of(user)->entity_tag, tag) == 0;
}

static void set_alias(const McxRuleCtx *ctx, const char *uri)
{
    McxAlias *alias = mcx_state_get(&ctx->user->state, &alias_desc);
    if (g_strcmp0(alias->uri, uri) == 0)
        return;
    mcx_emit_change(ctx->analyzer, ctx->user, ctx->exchange, &alias_state, NULL, alias->uri, uri);
    mcx_set_string(&alias->uri, uri);
    alias->since = ctx->analyzer->at;
}

static void on_any_request(const McxRuleCtx *ctx)
{
    const McxLocationInfo *report = mcx_message_location(ctx->message, MCX_LOCATION_REPORT);
    const char *uri =
        report && report->functional_alias ? report->functional_alias : ctx->info->functional_alias;
    if (uri && mcx_ctx_is_from_client(ctx))
        set_alias(ctx, uri);
}

static void on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    const McxPresence *presence = ctx->message->bodies.presence;
    if (!ctx->user || !mcx_is_accepted(hop))
        return;
    McxAlias *alias = mcx_state_get(&ctx->user->state, &alias_desc);
    gboolean published = ctx->message->method == MCX_METHOD_PUBLISH;
    if (published)
        mcx_set_string(&alias->entity_tag, hop->response->entity_tag);
    if (published && mcx_message_ends_now(ctx->message))
        set_alias(ctx, NULL);
    else if (presence && !mcx_list_has_string(presence->aliases, alias->uri))
        set_alias(ctx, mcx_list_first(presence->aliases));
}

static void describe(const McxRuleCtx *ctx, McxExchangeMessage *sip, GString *text)
{
    const McxPresence *presence = sip->message->status ? NULL : sip->message->bodies.presence;
    g_string_append(text, ctx->request->procedure->name);
    mcx_describe_list(text, ": ", presence ? presence->aliases : NULL);
}

const McxProcedure mcx_alias_procedure = {"functional alias request", .on_response = on_response, describe};

static void on_merge(G_GNUC_UNUSED McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    if (!mcx_is_newer(&mcx_alias_of(other)->since, &mcx_alias_of(user)->since))
        return;
    McxAlias *own = mcx_state_get(&user->state, &alias_desc);
    mcx_set_string(&own->uri, mcx_alias_of(other)->uri);
    own->since = mcx_alias_of(other)->since;
}

static void report_state(McxAnalyzer *analyzer, const McxUser *user)
{
    mcx_emit_state(analyzer, user, &alias_state, NULL, mcx_alias_of(user)->uri, &mcx_alias_of(user)->since);
}

const McxModule mcx_alias_module = {
    .procedures = MCX_LIST(&mcx_alias_procedure),
    .state_kinds = MCX_LIST(&alias_state),
    .states = MCX_LIST(&alias_desc),
    .on_any_request = on_any_request,
    .on_merge = on_merge,
    .report_state = report_state,
};
