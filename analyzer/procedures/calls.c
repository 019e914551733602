/* Calls, as far as they carry alerts and emergencies, or may affiliate their user. */
#include "procedures/affiliation.h"
#include "procedures/alerts.h"
#include "procedures/emergency.h"

/* In an initial INVITE, or beside emergency-ind true, false only says that no alert comes with the call. */
static gboolean cancels_alert(const McxRuleCtx *ctx)
{
    return ctx->message->has_to_tag && ctx->info->alert == MCX_FLAG_FALSE &&
           ctx->info->emergency != MCX_FLAG_TRUE;
}

static void on_request(const McxRuleCtx *ctx)
{
    if (!mcx_ctx_is_from_client(ctx))
        return;
    if (ctx->info->alert == MCX_FLAG_TRUE)
        mcx_alert_on_request(ctx);
    else if (cancels_alert(ctx))
        mcx_emergency_on_cancellation(ctx);
    if (ctx->info->emergency == MCX_FLAG_TRUE)
        mcx_emergency_set(ctx, ctx->user, TRUE);
}

static void on_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    if (mcx_ctx_is_from_client(ctx) && ctx->info->alert == MCX_FLAG_TRUE)
        mcx_emergency_on_alert_response(ctx, hop);
    else if (mcx_ctx_is_from_client(ctx) && cancels_alert(ctx))
        mcx_emergency_on_cancellation_response(ctx, hop);
    if (!ctx->user || mcx_is_refused(hop))
        return;
    if (mcx_ctx_is_from_client(ctx) && ctx->message->has_to_tag && ctx->info->emergency == MCX_FLAG_FALSE &&
        !mcx_emergency_has_alert(ctx->user))
        mcx_emergency_set(ctx, ctx->user, FALSE);
    mcx_affiliation_may_be_implicit(ctx);
}

static const McxProcedure call = {"call", .on_request = on_request, on_response};

static gboolean classify(McxClassifier *classifier)
{
    const char *type = classifier->info->session_type;
    if (classifier->message->method != MCX_METHOD_INVITE)
        return FALSE;
    if (mcx_goes_to_client(classifier))
        return mcx_classify_to_client(classifier, &call);
    mcx_classify_to_group(classifier, &call);
    /* A private call names the callee there. */
    if (type && (g_str_equal(type, "private") || g_str_has_prefix(type, "one-to-one")))
        classifier->result.group = NULL;
    return TRUE;
}

const McxModule mcx_calls_module = {MCX_LIST(&call), .classify = classify};
