
#include "core/module.h"
#include "sip/display_text.h"

McxRuleCtx mcx_rule_ctx(McxAnalyzer *analyzer, McxExchange *exchange)
{
    const McxMessage *message = mcx_exchange_message(exchange);
    McxService service = exchange->request.service;
    return (McxRuleCtx){analyzer,
                        exchange,
                        &exchange->request,
                        message,
                        mcx_message_info(message, service),
                        mcx_service_names(service),
                        mcx_exchange_user(analyzer, exchange)};
}

McxFlag mcx_ctx_header(const McxRuleCtx *ctx, const char *name, const char **value)
{
    const McxSipPdu *pdu = ctx->message->lacks_bytes ? NULL : ctx->analyzer->pdu;
    /* Format 1 kept no bytes, but the text for a person, which begins with the headers. */
    const char *text = ctx->message->text ? ctx->message->text : "";
    McxSlice bytes = pdu ? mcx_slice_of(pdu->data, pdu->size) : mcx_slice_of(text, strlen(text));
    char *found = mcx_headers_search(mcx_slice_from(bytes, mcx_slice_skip_blanks(bytes)), name);
    if (value)
        *value = found;
    if (found)
        g_ptr_array_add(ctx->analyzer->tmp_strings, found);
    gboolean is_whole = !ctx->message->headers_cut &&
                        (pdu || strstr(text, "\n\n") || (*text && strlen(text) < MCX_DISPLAY_TEXT_SIZE));
    return found ? MCX_FLAG_TRUE : is_whole ? MCX_FLAG_FALSE : MCX_FLAG_UNREADABLE;
}

static McxResult *add_finding(const McxRuleCtx *ctx, GPtrArray **list, const McxRuleInfo *rule,
                              const char *mark, const char *message)
{
    McxResult *result = mcx_finding_for(ctx->analyzer, ctx->exchange, rule, message);
    result->finding->clause = ctx->request->malformed ? NULL : ctx->request->procedure->clause;
    result->finding->subject = mcx_message_ref(ctx->message);
    result->finding->mark = g_strdup(mark);
    /* A proxied copy comes from a proxy's address, which is not the sender's. */
    const char *address = ctx->message->source;
    if (ctx->request->proxied)
        address = ctx->request->sender == MCX_ROLE_CLIENT && ctx->user ? ctx->user->address : NULL;
    mcx_finding_set_suspect(result, ctx->request->sender, address, ctx->message->agent);
    mcx_list_add(list, result);
    return result;
}

McxResult *mcx_finding_add(const McxRuleCtx *ctx, const McxRuleInfo *rule, const char *mark,
                           const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    return add_finding(ctx, &ctx->exchange->form_findings, rule, mark, message);
}

McxResult *mcx_finding_add_sticky(const McxRuleCtx *ctx, const McxRuleInfo *rule, const char *mark,
                                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return add_finding(ctx, &ctx->exchange->sticky_findings, rule, mark, message);
}

const char *mcx_ctx_frame_text(const McxRuleCtx *ctx, const McxFrameRef *ref)
{
    return mcx_frame_ref_text(ctx->analyzer, ref, &ctx->exchange->at);
}

void mcx_finding_relate_coverage(McxAnalyzer *analyzer, McxResult *result, McxTime start, McxTime deadline)
{
    McxGap gap;
    mcx_coverage_covers(&analyzer->coverage, start, deadline, &gap);
    mcx_finding_relate(result, MCX_RELATION_COVERAGE, &gap.before);
}

McxResult *mcx_expectation_finding(McxAnalyzer *analyzer, const McxExpectation *expected,
                                   const McxRuleInfo *rule, const char *clause, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const McxUser *user = expected->user;
    McxResult *result = mcx_finding_new(rule, &expected->at, message);
    result->exchange = expected->exchange;
    result->service = user->service;
    result->user = g_strdup(user->name);
    result->identity = g_strdup(expected->identity);
    result->group = g_strdup(expected->group);
    result->finding->clause = clause;
    result->finding->subject = mcx_message_ref(expected->subject);
    mcx_finding_set_suspect(result, MCX_ROLE_CLIENT,
                            mcx_host_is_proxy(analyzer, expected->peer) ? user->address : expected->peer,
                            expected->agent ? expected->agent : user->agent);
    mcx_finding_relate(result, MCX_RELATION_RESPONSE, &expected->response_at);
    mcx_finding_relate(result, expected->kind->basis, &expected->basis);
    mcx_finding_relate_authorisation(analyzer, result);
    mcx_finding_relate_coverage(analyzer, result, expected->start, expected->timer.due);
    return result;
}

gboolean mcx_expectation_is_missed(McxAnalyzer *analyzer, const McxExpectation *expected, const char *clause,
                                   const char *what, ...)
{
    McxGap gap;
    const char *doubt = mcx_host_why_unseen(analyzer, expected->waiter, expected->peer, expected->start,
                                            expected->at.capture);
    if (!mcx_coverage_covers(&analyzer->coverage, expected->start, expected->timer.due, &gap))
        doubt = mcx_tmp_printf(analyzer, "the captures stop %s into the wait",
                               mcx_span_text(gap.from - expected->start).text);
    if (!mcx_rule_check(analyzer, &mcx_undecided, doubt != NULL))
        return TRUE;
    if (what) {
        va_list arguments;
        va_start(arguments, what);
        g_autofree char *subject = g_strdup_vprintf(what, arguments);
        va_end(arguments);
        McxResult *result = mcx_expectation_finding(analyzer, expected, &mcx_undecided, clause,
                                                    "Cannot tell whether %s: %s.", subject, doubt);
        mcx_finding_set_suspect(result, MCX_ROLE_NETWORK, NULL, NULL);
        mcx_emit_finding(analyzer, result);
    }
    return FALSE;
}
