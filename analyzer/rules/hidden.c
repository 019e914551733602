/* Keeps the rules silent about what a cut, encrypted or malformed request may have been. */
#include "replay/affiliations.h"
#include "rules/checks.h"
#include "rules/procedures.h"

#define REPORTS (MCX_WAIT_BIT(REPORT) | MCX_WAIT_BIT(PERIODIC_REPORT) | MCX_WAIT_BIT(POSITION))

static void excuse_sender(McxEngine *engine, McxUser *user, const McxMessage *message,
                          const McxReading *reading)
{
    if (message->method == MCX_METHOD_PUBLISH && message->event != MCX_PACKAGE_POC_SETTINGS) {
        mcx_waits_drop(engine, user, MCX_WAIT_BIT(AFFILIATION));
        mcx_affiliation_forget(engine, user, NULL);
    }
    gboolean may_alert = message->method == MCX_METHOD_MESSAGE || message->method == MCX_METHOD_INVITE;
    if (may_alert && (reading->procedure != MCX_PROCEDURE_REPORT || reading->partial))
        mcx_waits_drop(engine, user, MCX_WAIT_BIT(ALERT));
    if (reading->malformed || reading->partial)
        mcx_waits_drop(engine, user, REPORTS);
}

static void excuse_receiver(McxEngine *engine, McxUser *user, const McxMessage *message,
                            const McxReading *reading)
{
    gboolean unknown = reading->procedure == MCX_PROCEDURE_OTHER;
    if (message->method == MCX_METHOD_NOTIFY && reading->procedure != MCX_PROCEDURE_ALIAS)
        mcx_affiliation_forget(engine, user, NULL);
    if (message->method != MCX_METHOD_MESSAGE)
        return;
    if (unknown || reading->procedure == MCX_PROCEDURE_CONFIGURATION)
        mcx_location_forget(engine, user, NULL);
    gboolean told =
        mcx_reading_tells_area(reading, MCX_AREA_ALERT) || mcx_reading_tells_area(reading, MCX_AREA_GROUP);
    if (unknown || (mcx_reading_is_notification(reading) && !told)) {
        user->fresh_start = engine->last_exchange;
        mcx_waits_drop(engine, user, MCX_WAIT_BIT(NOTIFICATION));
    }
}

static void excuse_both_ends(McxEngine *engine, const McxMessage *message, const McxReading *reading)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        if (reading->service && reading->service != service)
            continue;
        McxUser *sender = mcx_identity_owner(engine, service, mcx_message_sender(engine, message, service));
        McxUser *receiver = mcx_identity_owner(engine, service, mcx_reading_party(engine, reading, message));
        if (sender && reading->sender != MCX_ROLE_SERVER)
            excuse_sender(engine, sender, message, reading);
        if (receiver && reading->sender != MCX_ROLE_CLIENT)
            excuse_receiver(engine, receiver, message, reading);
    }
}

static gboolean hides_its_purpose(const McxMatter *matter)
{
    const McxReading *reading = matter->reading;
    return reading->malformed || reading->partial || matter->info->alert == MCX_FLAG_UNREADABLE ||
           reading->area[MCX_AREA_ALERT] == MCX_FLAG_UNREADABLE ||
           reading->area[MCX_AREA_GROUP] == MCX_FLAG_UNREADABLE ||
           (reading->area[MCX_AREA_GROUP] && (matter->info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP));
}

void mcx_hidden_begin(const McxMatter *matter)
{
    if (hides_its_purpose(matter))
        excuse_both_ends(matter->engine, matter->message, matter->reading);
}

void mcx_rules_miss_request(McxEngine *engine, const McxMessage *message)
{
    excuse_both_ends(engine, message, &(McxReading){.partial = TRUE});
}
