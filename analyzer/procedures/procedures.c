/* Which rules see which procedure. */
#include "procedures/procedures.h"

#include "procedures/checks.h"

typedef struct {
    McxClause clause;
    McxClause answer_clause;
    void (*judge)(const McxRuleCtx *matter);
    void (*begin)(const McxRuleCtx *matter);
    void (*conclude)(const McxRuleCtx *matter, const McxTransaction *hop);
} Procedure;

#define NOTIFICATION mcx_notification_judge, mcx_notification_begin, mcx_notification_conclude
#define LOCATION_ORDER mcx_location_order_judge, mcx_location_order_begin, mcx_location_order_conclude

static const Procedure procedures[MCX_PROCEDURE_COUNT] = {
    [MCX_PROCEDURE_ALERT_AREA] = {MCX_CLAUSE_ALERT_AREA, MCX_CLAUSE_ALERT_AREA_CLIENT, NOTIFICATION},
    [MCX_PROCEDURE_GROUP_AREA] = {MCX_CLAUSE_GROUP_AREA, MCX_CLAUSE_GROUP_AREA_CLIENT, NOTIFICATION},
    [MCX_PROCEDURE_CONFIGURATION] = {MCX_CLAUSE_CONFIGURATION, MCX_CLAUSE_CONFIGURATION_CLIENT,
                                     LOCATION_ORDER},
    [MCX_PROCEDURE_LOCATION_REQUEST] = {MCX_CLAUSE_LOCATION_REQUEST, MCX_CLAUSE_LOCATION_REQUEST_CLIENT,
                                        LOCATION_ORDER},
    [MCX_PROCEDURE_REPORT] = {MCX_CLAUSE_REPORT, MCX_CLAUSE_REPORT},
    [MCX_PROCEDURE_ALERT] = {MCX_CLAUSE_ALERT, MCX_CLAUSE_ALERT, mcx_alert_judge, mcx_alert_begin,
                             mcx_alert_conclude},
    [MCX_PROCEDURE_ALERT_CANCEL] = {.begin = mcx_cancellation_begin, mcx_cancellation_conclude},
    [MCX_PROCEDURE_ALERT_DELIVERY] = {.begin = mcx_alert_news_begin},
    [MCX_PROCEDURE_ALERT_RECEIPT] = {.begin = mcx_alert_news_begin},
    [MCX_PROCEDURE_AFFILIATION] = {MCX_CLAUSE_AFFILIATION, MCX_CLAUSE_AFFILIATION, NULL,
                                   mcx_affiliation_begin, mcx_affiliation_conclude},
    [MCX_PROCEDURE_AFFILIATION_STATUS] = {.begin = mcx_affiliation_status_begin},
    [MCX_PROCEDURE_ALIAS] = {.conclude = mcx_alias_conclude},
    [MCX_PROCEDURE_AUTHORISATION] = {MCX_CLAUSE_AUTHORISATION, MCX_CLAUSE_AUTHORISATION, NULL,
                                     mcx_registration_begin, mcx_registration_conclude},
    [MCX_PROCEDURE_LOG_OFF] = {.begin = mcx_log_off_begin, mcx_log_off_conclude},
    [MCX_PROCEDURE_REGISTRATION] = {.begin = mcx_registration_begin, mcx_registration_conclude},
    [MCX_PROCEDURE_CALL] = {.begin = mcx_call_begin, mcx_call_conclude},
};

/* No rule but the bodies' looks at a malformed request, and it changes no state. */
static const Procedure *procedure_of(const McxClassification *reading)
{
    return &procedures[reading->malformed ? MCX_PROCEDURE_OTHER : reading->procedure];
}

McxClause mcx_rules_clause(const McxClassification *reading)
{
    return procedure_of(reading)->clause;
}

McxClause mcx_rules_answer_clause(const McxClassification *reading)
{
    const Procedure *procedure = procedure_of(reading);
    if (!reading->service)
        return MCX_CLAUSE_NONE;
    return procedure->answer_clause && reading->sender == MCX_ROLE_CLIENT ? procedure->clause
                                                                          : procedure->answer_clause;
}

void mcx_rules_judge_form(McxAnalyzer *analyzer, McxExchange *request)
{
    McxRuleCtx matter = mcx_rule_ctx(analyzer, request);
    const Procedure *procedure = procedure_of(matter.reading);
    request->names_mc_id = FALSE;
    mcx_bodies_judge(&matter);
    if (procedure->judge && matter.reading->service && !matter.reading->secondhand)
        procedure->judge(&matter);
}

void mcx_rules_begin(McxAnalyzer *analyzer, McxExchange *request)
{
    McxRuleCtx matter = mcx_rule_ctx(analyzer, request);
    const Procedure *procedure = procedure_of(matter.reading);
    if (procedure->begin)
        procedure->begin(&matter);

    const McxLocationInfo *report = mcx_message_location(matter.message, MCX_LOCATION_REPORT);
    if (matter.user && matter.reading->sender == MCX_ROLE_CLIENT && !matter.reading->malformed) {
        mcx_alias_note(&matter, report && report->functional_alias ? report->functional_alias
                                                                   : matter.info->functional_alias);
        if (report)
            mcx_report_begin(&matter, report);
    }
    mcx_hidden_begin(&matter);
}

void mcx_rules_conclude(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop)
{
    const Procedure *procedure = procedure_of(&request->reading);
    if (!procedure->conclude)
        return;
    McxRuleCtx matter = mcx_rule_ctx(analyzer, request);
    procedure->conclude(&matter, hop);
}

void mcx_rules_judge_expiry(McxAnalyzer *analyzer, McxExpectation *wait)
{
    static void (*const judges[MCX_WAIT_KIND_COUNT])(McxAnalyzer *, McxExpectation *) = {
        [MCX_WAIT_AFFILIATION] = mcx_affiliation_expire,
        [MCX_WAIT_ALERT] = mcx_alert_expire,
        [MCX_WAIT_REPORT] = mcx_report_expire,
        [MCX_WAIT_PERIODIC_REPORT] = mcx_periodic_report_expire,
        [MCX_WAIT_NOTIFICATION] = mcx_notification_expire,
        [MCX_WAIT_POSITION] = mcx_position_expire,
    };
    judges[wait->kind](analyzer, wait);
}
