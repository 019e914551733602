#include "procedures/rule_context.h"

#include "core/hosts.h"
#include "procedures/procedures.h"

McxRuleCtx mcx_rule_ctx(McxAnalyzer *analyzer, McxExchange *request)
{
    const McxMessage *message = mcx_exchange_message(request);
    McxService service = request->reading.service;
    return (McxRuleCtx){analyzer,
                        request,
                        &request->reading,
                        message,
                        mcx_message_info(message, service),
                        mcx_service_names(service),
                        mcx_exchange_user(analyzer, request)};
}

McxResult *mcx_accusation_new(const McxRuleCtx *matter, McxRule rule, const char *mark, const char *message)
{
    McxResult *record = mcx_finding_for(matter->analyzer, matter->request, rule, message);
    record->finding->clause = mcx_rules_clause(matter->reading);
    record->finding->subject = mcx_message_ref(matter->message);
    record->finding->mark = g_strdup(mark);
    /* A relayed copy comes from a proxy's address, which is not the sender's. */
    const char *address = matter->message->source;
    if (matter->reading->relayed)
        address = matter->reading->sender == MCX_ROLE_CLIENT && matter->user ? matter->user->address : NULL;
    mcx_finding_set_suspect(record, matter->reading->sender, address, matter->message->agent);
    return record;
}

McxResult *mcx_finding_add(const McxRuleCtx *matter, McxRule rule, const char *mark, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    McxResult *record = mcx_accusation_new(matter, rule, mark, message);
    mcx_list_add(&matter->request->form_findings, record);
    return record;
}

void mcx_finding_add_sticky(const McxRuleCtx *matter, McxResult *record)
{
    mcx_list_add(&matter->request->history_findings, record);
}

const char *mcx_ctx_frame_text(const McxRuleCtx *matter, const McxFrameRef *place)
{
    return mcx_frame_ref_text(matter->analyzer, place, &matter->request->at);
}

void mcx_finding_relate_coverage(McxAnalyzer *analyzer, McxResult *record, McxTime start, McxTime deadline)
{
    McxGap gap;
    mcx_coverage_covers(&analyzer->watch, start, deadline, &gap);
    mcx_finding_relate(record, MCX_RELATION_COVERAGE, &gap.before);
}

McxResult *mcx_wait_finding(McxAnalyzer *analyzer, const McxExpectation *wait, McxRule rule, McxClause clause,
                            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const McxUser *user = wait->user;
    McxResult *record = mcx_finding_new(rule, &wait->at, message);
    record->exchange = wait->exchange;
    record->service = user->service;
    record->user = g_strdup(user->name);
    record->identity = g_strdup(wait->identity);
    record->group = g_strdup(wait->group);
    record->finding->clause = clause;
    record->finding->subject = mcx_message_ref(wait->subject);
    mcx_finding_set_suspect(record, MCX_ROLE_CLIENT,
                            mcx_host_is_proxy(analyzer, wait->peer) ? user->address : wait->peer,
                            wait->agent ? wait->agent : user->agent);
    mcx_finding_relate(record, MCX_RELATION_ANSWER, &wait->answer_at);
    mcx_finding_relate(
        record, wait->kind == MCX_WAIT_PERIODIC_REPORT ? MCX_RELATION_CONFIGURATION : MCX_RELATION_STATE,
        &wait->basis);
    mcx_finding_relate_authorisation(analyzer, record);
    mcx_finding_relate_coverage(analyzer, record, wait->start, wait->timer.due);
    return record;
}

gboolean mcx_wait_is_missed(McxAnalyzer *analyzer, const McxExpectation *wait, McxClause clause,
                            const char *what)
{
    McxGap gap;
    const char *doubt = mcx_host_blindness(analyzer, wait->waiter, wait->peer, wait->start, wait->at.capture);
    if (!mcx_coverage_covers(&analyzer->watch, wait->start, wait->timer.due, &gap))
        doubt = mcx_tmp_printf(analyzer, "the captures stop %s into the wait",
                               mcx_span_text(gap.from - wait->start).text);
    if (!mcx_check(analyzer, MCX_RULE_UNDECIDED, doubt != NULL))
        return TRUE;
    if (what) {
        McxResult *record = mcx_wait_finding(analyzer, wait, MCX_RULE_UNDECIDED, clause,
                                             "Cannot tell whether %s: %s.", what, doubt);
        mcx_finding_set_suspect(record, MCX_ROLE_NETWORK, NULL, NULL);
        mcx_send_finding(analyzer, record);
    }
    return FALSE;
}
