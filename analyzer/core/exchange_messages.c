/* MESSAGE results: each message of an exchange, described for a person. */
#include "core/module.h"

void mcx_describe_list(GString *text, const char *lead, const GPtrArray *items)
{
    enum {
        SHOWN = 4
    };
    for (guint i = 0; i < MIN(mcx_list_length(items), SHOWN); i++)
        g_string_append(g_string_append(text, i ? ", " : lead), items->pdata[i]);
    if (mcx_list_length(items) > SHOWN)
        g_string_append_printf(text, " and %u more", items->len - SHOWN);
}

void mcx_describe_request(GString *text, const McxClassification *request, const McxMessage *message)
{
    const McxLocationInfo *location = message->status ? NULL : mcx_list_first(message->bodies.locations);
    g_string_append(text, request->procedure == &mcx_other_procedure ? message->method_name
                                                                     : request->procedure->name);
    if (request->group)
        g_string_append(g_string_append(text, ": "), request->group);
    else if (location && location->id)
        g_string_append_printf(text, "%s %s", location->kind == MCX_LOCATION_REPORT ? " for request" : "",
                               location->id);
    else if (location)
        mcx_describe_list(text, " on trigger ", location->fired);
}

void mcx_emit_message(McxAnalyzer *analyzer, McxExchange *exchange, McxMessageKind kind, McxMessage *message)
{
    if (!(analyzer->sink.wants & MCX_WANTS(MCX_RESULT_MESSAGE)))
        return;
    const McxClassification *request = &exchange->request;
    McxExchangeMessage sip = {kind, request->procedure->name, request->sender, NULL, message, exchange->at};
    g_autoptr(GString) text =
        g_string_new(request->service ? mcx_service_names(request->service)->title : "SIP");
    g_string_append_c(text, ' ');
    if (request->procedure->describe)
        request->procedure->describe(&(McxRuleCtx){analyzer, exchange, request, message,
                                                   .user = mcx_exchange_user(analyzer, exchange)},
                                     &sip, text);
    else
        mcx_describe_request(text, request, message);
    sip.summary = text->str;

    McxResult result = mcx_result_for(analyzer, exchange, MCX_RESULT_MESSAGE);
    result.sip = &sip;
    mcx_emit(analyzer, &result);
}
