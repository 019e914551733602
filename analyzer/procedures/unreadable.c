/* Keeps the rules silent about what a cut, encrypted or malformed request may have been. */
#include "core/affiliations.h"
#include "procedures/checks.h"
#include "procedures/procedures.h"

#define REPORTS (MCX_WAIT_BIT(REPORT) | MCX_WAIT_BIT(PERIODIC_REPORT) | MCX_WAIT_BIT(POSITION))

static void excuse_sender(McxAnalyzer *analyzer, McxUser *user, const McxMessage *message,
                          const McxClassification *reading)
{
    if (message->method == MCX_METHOD_PUBLISH && message->event != MCX_PACKAGE_POC_SETTINGS) {
        mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(AFFILIATION));
        mcx_affiliation_forget(analyzer, user, NULL);
    }
    gboolean may_alert = message->method == MCX_METHOD_MESSAGE || message->method == MCX_METHOD_INVITE;
    if (may_alert && (reading->procedure != MCX_PROCEDURE_REPORT || reading->partial))
        mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(ALERT));
    if (reading->malformed || reading->partial)
        mcx_waits_drop(analyzer, user, REPORTS);
}

static void excuse_receiver(McxAnalyzer *analyzer, McxUser *user, const McxMessage *message,
                            const McxClassification *reading)
{
    gboolean unknown = reading->procedure == MCX_PROCEDURE_OTHER;
    if (message->method == MCX_METHOD_NOTIFY && reading->procedure != MCX_PROCEDURE_ALIAS)
        mcx_affiliation_forget(analyzer, user, NULL);
    if (message->method != MCX_METHOD_MESSAGE)
        return;
    if (unknown || reading->procedure == MCX_PROCEDURE_CONFIGURATION)
        mcx_location_forget(analyzer, user, NULL);
    gboolean told =
        mcx_reading_tells_area(reading, MCX_AREA_ALERT) || mcx_reading_tells_area(reading, MCX_AREA_GROUP);
    if (unknown || (mcx_reading_is_notification(reading) && !told)) {
        user->fresh_start = analyzer->last_exchange;
        mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(NOTIFICATION));
    }
}

static void excuse_both_ends(McxAnalyzer *analyzer, const McxMessage *message,
                             const McxClassification *reading)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        if (reading->service && reading->service != service)
            continue;
        McxUser *sender =
            mcx_identity_owner(analyzer, service, mcx_message_sender(analyzer, message, service));
        McxUser *receiver =
            mcx_identity_owner(analyzer, service, mcx_reading_party(analyzer, reading, message));
        if (sender && reading->sender != MCX_ROLE_SERVER)
            excuse_sender(analyzer, sender, message, reading);
        if (receiver && reading->sender != MCX_ROLE_CLIENT)
            excuse_receiver(analyzer, receiver, message, reading);
    }
}

static gboolean hides_its_purpose(const McxRuleCtx *matter)
{
    const McxClassification *reading = matter->reading;
    return reading->malformed || reading->partial || matter->info->alert == MCX_FLAG_UNREADABLE ||
           reading->area[MCX_AREA_ALERT] == MCX_FLAG_UNREADABLE ||
           reading->area[MCX_AREA_GROUP] == MCX_FLAG_UNREADABLE ||
           (reading->area[MCX_AREA_GROUP] && (matter->info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP));
}

void mcx_hidden_begin(const McxRuleCtx *matter)
{
    if (hides_its_purpose(matter))
        excuse_both_ends(matter->analyzer, matter->message, matter->reading);
}

void mcx_rules_miss_request(McxAnalyzer *analyzer, const McxMessage *message)
{
    excuse_both_ends(analyzer, message, &(McxClassification){.partial = TRUE});
}
