/* Finds the users at both ends of a request that cannot be read whole. */
#include "core/module.h"

static void tell_modules(McxRuleCtx ctx, McxUser *user, gboolean is_sender)
{
    ctx.user = user;
    MCX_CALL_MODULES(on_unreadable, &ctx, is_sender);
}

void mcx_request_is_unreadable(const McxRuleCtx *ctx)
{
    McxAnalyzer *analyzer = ctx->analyzer;
    const McxClassification *request = ctx->request;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        if (request->service && request->service != service)
            continue;
        McxUser *sender =
            mcx_identity_owner(analyzer, service, mcx_message_sender(analyzer, ctx->message, service));
        McxUser *receiver =
            mcx_identity_owner(analyzer, service, mcx_request_party(analyzer, request, ctx->message));
        if (sender && request->sender != MCX_ROLE_SERVER)
            tell_modules(*ctx, sender, TRUE);
        if (receiver && request->sender != MCX_ROLE_CLIENT)
            tell_modules(*ctx, receiver, FALSE);
    }
}
