#include "core/exchange_messages.h"

#include "base/list.h"
#include "core/emit.h"
#include "core/state.h"

static McxAreaKind area_kind(const McxClassification *reading)
{
    return reading->procedure == MCX_PROCEDURE_ALERT_AREA ? MCX_AREA_ALERT : MCX_AREA_GROUP;
}

static void append_list(GString *text, const char *lead, const GPtrArray *items)
{
    enum {
        SHOWN = 4
    };
    for (guint i = 0; i < MIN(mcx_list_length(items), SHOWN); i++)
        g_string_append(g_string_append(text, i ? ", " : lead), items->pdata[i]);
    if (mcx_list_length(items) > SHOWN)
        g_string_append_printf(text, " and %u more", items->len - SHOWN);
}

static void append_details(GString *text, const McxClassification *reading, const McxMessage *message)
{
    const McxLocationInfo *location = mcx_list_first(message->bodies.locations);
    const McxPresence *presence = message->bodies.presence;
    const McxTuple *tuple = presence ? mcx_list_first(presence->tuples) : NULL;
    if (reading->procedure == MCX_PROCEDURE_AFFILIATION ||
        reading->procedure == MCX_PROCEDURE_AFFILIATION_STATUS) {
        append_list(text, ": ", tuple ? tuple->groups : NULL);
        if (mcx_message_ends_now(message))
            g_string_append(text, ": leave all groups");
    } else if (reading->procedure == MCX_PROCEDURE_ALIAS) {
        append_list(text, ": ", presence ? presence->aliases : NULL);
    } else if (location && location->id) {
        g_string_append_printf(text, "%s %s", location->kind == MCX_LOCATION_REPORT ? " for request" : "",
                               location->id);
    } else if (location) {
        append_list(text, " on trigger ", location->fired);
    }
}

static char *describe(const McxExchange *request, const McxMessage *message)
{
    const McxClassification *reading = &request->reading;
    GString *text = g_string_new(reading->service ? mcx_service_names(reading->service)->title : "SIP");
    McxFlag direction = reading->area[area_kind(reading)];
    g_string_append_c(text, ' ');
    if (mcx_flag_is_readable(direction)) {
        g_string_append(text, area_kind(reading) == MCX_AREA_ALERT ? "alert area" : "group area");
        g_string_append(text, direction == MCX_FLAG_TRUE ? " entered" : " left");
    } else {
        g_string_append(text,
                        reading->procedure ? mcx_procedure_name(reading->procedure) : message->method_name);
    }

    const char *subject =
        reading->procedure == MCX_PROCEDURE_AUTHORISATION ? reading->target : reading->group;
    if (subject)
        g_string_append(g_string_append(text, ": "), subject);
    else if (!message->status)
        append_details(text, reading, message);
    return g_string_free(text, FALSE);
}

static void add_area_state(const McxAnalyzer *analyzer, const McxExchange *request, McxExchangeMessage *step)
{
    const McxClassification *reading = &request->reading;
    McxAreaKind kind = area_kind(reading);
    const McxUser *user = mcx_reading_tells_area(reading, kind) ? mcx_exchange_user(analyzer, request) : NULL;
    if (!user)
        return;
    const McxAreaState *area = mcx_user_find_area(user, kind, reading->group);
    gboolean changes = step->kind == MCX_MESSAGE_ANSWER && step->message->status == 200 &&
                       !(area && area->exchange > request->number);
    step->area_before = area ? mcx_side_name(area->inside) : NULL;
    step->area_after = changes ? mcx_side_name(reading->area[kind]) : step->area_before;
}

void mcx_send_step(McxAnalyzer *analyzer, const McxExchange *request, McxMessageKind kind,
                   McxMessage *message)
{
    if (!(analyzer->sink.wants & MCX_WANTS(MCX_RESULT_MESSAGE)))
        return;
    g_autofree char *summary = describe(request, message);
    McxExchangeMessage step = {
        kind,       mcx_procedure_name(request->reading.procedure), request->reading.sender, summary, message,
        request->at};
    add_area_state(analyzer, request, &step);
    McxResult record = mcx_result_for(analyzer, request, MCX_RESULT_MESSAGE);
    record.step = &step;
    mcx_emit(&analyzer->sink, &record);
}
