#include "procedures/target.h"

/* clang-format off */
static McxRuleInfo target_missing = {"target-missing", MCX_SEVERITY_ERROR, "Area notifications",
    "The info body names no target",
    "The info body's request-uri holds the user's MC ID in an area notification, and the group in an "
    "alert. Here it is absent or empty.",
    "The sender relies on the SIP Request-URI alone.",
    "See whether the receiver acted on the request all the same.",
    .binds_senders = MCX_NEEDS_TARGET};
static McxRuleInfo target_repeated = {"target-repeated", MCX_SEVERITY_ERROR, "Area notifications",
    "The info body has two request-uri elements",
    "request-uri occurs once, with the user's MC ID. The value that is not the group is taken as the "
    "target, or else the first.",
    "The server follows an early text of the clause, which put the group there too.",
    "Ask the server's vendor to give the group in associated-group-id only.",
    .binds_senders = MCX_NEEDS_200};
static McxRuleInfo target_is_group = {"target-is-group", MCX_SEVERITY_ERROR, "Area notifications",
    "The info body's target is a group",
    "request-uri holds the user's MC ID. Here it holds the notification's own group, or a group seen "
    "earlier.",
    "The server follows an early text of the clause, and the group overwrote the user.",
    "Ask the server's vendor to give the group in associated-group-id only.",
    .binds_senders = MCX_NEEDS_200};
/* clang-format on */

static const char *target_element(const McxRuleCtx *ctx)
{
    return mcx_tmp_printf(ctx->analyzer, "%s-request-uri", ctx->service->id);
}

void mcx_target_check_present(const McxRuleCtx *ctx, const char *what)
{
    const GPtrArray *uris = ctx->info->request_uris;
    if (ctx->request->partial || (ctx->info->hidden & MCX_HIDDEN_REQUEST_URI))
        return;
    gboolean named = FALSE;
    MCX_FOREACH (const char, uri, uris)
        named |= *uri != '\0';
    if (mcx_rule_check(ctx->analyzer, &target_missing, !named))
        mcx_finding_add(ctx, &target_missing, target_element(ctx),
                        "The %s has %s <%s>, so its body does not name %s.", ctx->request->procedure->name,
                        mcx_list_length(uris) ? "an empty" : "no", target_element(ctx), what);
}

void mcx_target_check_user(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const GPtrArray *uris = ctx->info->request_uris;
    const char *first = mcx_list_first(uris);
    mcx_target_check_present(ctx, "the user");
    if (!first)
        return;
    if (mcx_rule_check(analyzer, &target_repeated, uris->len > 1)) {
        mcx_finding_add(ctx, &target_repeated, target_element(ctx),
                        "<%s> occurs more than once, with \"%s\" and \"%s\". It is due once, with the user's "
                        "%s ID; a client may read the wrong one.",
                        target_element(ctx), first, (const char *)uris->pdata[1], ctx->service->title);
    } else if (*first && !ctx->request->partial && !(ctx->info->hidden & MCX_HIDDEN_REQUEST_URI) &&
               mcx_rule_check(analyzer, &target_is_group, !ctx->request->target)) {
        const McxGroup *group = g_strcmp0(first, ctx->request->group)
                                    ? mcx_group_find(analyzer, ctx->request->service, first)
                                    : NULL;
        const McxFrameRef *seen = group ? &group->first_seen : NULL;
        McxResult *result = mcx_finding_add(
            ctx, &target_is_group, target_element(ctx), "<%s> holds the group %s%s, not the user's %s ID.",
            target_element(ctx), first,
            seen ? mcx_tmp_printf(analyzer, " (seen as one in %s)", mcx_ctx_frame_text(ctx, seen)) : "",
            ctx->service->title);
        if (seen)
            mcx_finding_relate(result, MCX_RELATION_STATE, seen);
    }
}

const McxModule mcx_target_module = {.rules = MCX_LIST(&target_missing, &target_repeated, &target_is_group)};
