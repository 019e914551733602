#include "rules/matter.h"

#include "replay/nodes.h"
#include "rules/procedures.h"

McxMatter mcx_matter_of(McxEngine *engine, McxRequest *request)
{
    const McxMessage *message = mcx_request_message(request);
    McxService service = request->reading.service;
    return (McxMatter){engine,
                       request,
                       &request->reading,
                       message,
                       mcx_message_info(message, service),
                       mcx_service_names(service),
                       mcx_request_user(engine, request)};
}

McxRecord *mcx_accusation_new(const McxMatter *matter, McxRule rule, const char *mark, const char *message)
{
    McxRecord *record = mcx_finding_for(matter->engine, matter->request, rule, message);
    record->finding->clause = mcx_rules_clause(matter->reading);
    record->finding->subject = mcx_message_ref(matter->message);
    record->finding->mark = g_strdup(mark);
    /* A relayed copy comes from a proxy's address, which is not the sender's. */
    const char *address = matter->message->source;
    if (matter->reading->relayed)
        address = matter->reading->sender == MCX_ROLE_CLIENT && matter->user ? matter->user->address : NULL;
    mcx_finding_blame(record, matter->reading->sender, address, matter->message->agent);
    return record;
}

McxRecord *mcx_accuse(const McxMatter *matter, McxRule rule, const char *mark, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    McxRecord *record = mcx_accusation_new(matter, rule, mark, message);
    mcx_list_add(&matter->request->form_findings, record);
    return record;
}

void mcx_accuse_once(const McxMatter *matter, McxRecord *record)
{
    mcx_list_add(&matter->request->history_findings, record);
}

const char *mcx_matter_cite(const McxMatter *matter, const McxPlace *place)
{
    return mcx_cite(matter->engine, place, &matter->request->at);
}

void mcx_finding_relate_coverage(McxEngine *engine, McxRecord *record, McxTime start, McxTime deadline)
{
    McxGap gap;
    mcx_watch_covers(&engine->watch, start, deadline, &gap);
    mcx_finding_relate(record, MCX_RELATION_COVERAGE, &gap.before);
}

McxRecord *mcx_wait_finding(McxEngine *engine, const McxWait *wait, McxRule rule, McxClause clause,
                            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const McxUser *user = wait->user;
    McxRecord *record = mcx_finding_new(rule, &wait->at, message);
    record->exchange = wait->exchange;
    record->service = user->service;
    record->user = g_strdup(user->name);
    record->identity = g_strdup(wait->identity);
    record->group = g_strdup(wait->group);
    record->finding->clause = clause;
    record->finding->subject = mcx_message_ref(wait->subject);
    mcx_finding_blame(record, MCX_ROLE_CLIENT,
                      mcx_node_is_proxy(engine, wait->peer) ? user->address : wait->peer,
                      wait->agent ? wait->agent : user->agent);
    mcx_finding_relate(record, MCX_RELATION_ANSWER, &wait->answer_at);
    mcx_finding_relate(
        record, wait->kind == MCX_WAIT_PERIODIC_REPORT ? MCX_RELATION_CONFIGURATION : MCX_RELATION_STATE,
        &wait->basis);
    mcx_finding_relate_authorisation(engine, record);
    mcx_finding_relate_coverage(engine, record, wait->start, wait->timer.due);
    return record;
}

gboolean mcx_wait_is_missed(McxEngine *engine, const McxWait *wait, McxClause clause, const char *what)
{
    McxGap gap;
    const char *doubt = mcx_node_blindness(engine, wait->waiter, wait->peer, wait->start, wait->at.capture);
    if (!mcx_watch_covers(&engine->watch, wait->start, wait->timer.due, &gap))
        doubt = mcx_phrase(engine, "the captures stop %s into the wait",
                           mcx_span_text(gap.from - wait->start).text);
    if (!mcx_check(engine, MCX_RULE_UNDECIDED, doubt != NULL))
        return TRUE;
    if (what) {
        McxRecord *record = mcx_wait_finding(engine, wait, MCX_RULE_UNDECIDED, clause,
                                             "Cannot tell whether %s: %s.", what, doubt);
        mcx_finding_blame(record, MCX_ROLE_NETWORK, NULL, NULL);
        mcx_send_finding(engine, record);
    }
    return FALSE;
}
