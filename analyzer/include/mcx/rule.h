/* Every rule: its permanent id, its severity, and what a user needs to know about it. */
#pragma once

#include "mcx/service.h"

/* Stored in case files: only append. */
typedef enum {
    MCX_RULE_REQUEST_URI_IS_GROUP,
    MCX_RULE_REQUEST_URI_IS_MC_ID,
    MCX_RULE_REQUEST_URI_UNVERIFIED,
    MCX_RULE_REQUEST_URI_OTHER_USER,
    MCX_RULE_REQUEST_URI_UNBOUND,
    MCX_RULE_ACCEPT_CONTACT_SERVICE_TAG,
    MCX_RULE_ACCEPT_CONTACT_ICSI,
    MCX_RULE_ASSERTED_IDENTITY,
    MCX_RULE_SERVICE_HEADER,
    MCX_RULE_SERVICE_HEADER_SPELLING,
    MCX_RULE_TARGET_MISSING,
    MCX_RULE_TARGET_REPEATED,
    MCX_RULE_TARGET_IS_GROUP,
    MCX_RULE_GROUP_MISSING,
    MCX_RULE_AREA_REPEAT,
    MCX_RULE_ACK_MISSING,
    MCX_RULE_ACK_UNSEEN,
    MCX_RULE_ACK_LATE,
    MCX_RULE_ACK_REJECTED,
    MCX_RULE_ACK_NOT_200,
    MCX_RULE_REQUEST_REFUSED,
    MCX_RULE_AFFILIATION_MISSING,
    MCX_RULE_DEAFFILIATION_MISSING,
    MCX_RULE_AFFILIATION_UNCONFIRMED,
    MCX_RULE_ALERT_MISSING,
    MCX_RULE_ALERT_WRONG_GROUP,
    MCX_RULE_ALERT_REQUEST_URI,
    MCX_RULE_ALERT_CLIENT_ID_MISSING,
    MCX_RULE_ALERT_LOCATION_MISSING,
    MCX_RULE_TRIGGER_ID_MISSING,
    MCX_RULE_TRIGGER_ID_DUPLICATE,
    MCX_RULE_TRIGGER_ID_UNKNOWN,
    MCX_RULE_REQUEST_ID_MISSING,
    MCX_RULE_REQUEST_ID_REUSED,
    MCX_RULE_REPORT_MISSING,
    MCX_RULE_REPORT_TOO_SOON,
    MCX_RULE_REPORT_OVERDUE,
    MCX_RULE_NOTIFICATION_EXPECTED,
    MCX_RULE_NOTIFICATION_UNEXPECTED,
    MCX_RULE_BODY_MALFORMED,
    MCX_RULE_BODY_WRONG_TYPE,
    MCX_RULE_VALUE_INVALID,
    MCX_RULE_BODY_DIALECT,
    MCX_RULE_BODY_UNREADABLE,
    MCX_RULE_LIMIT_EXCEEDED,
    MCX_RULE_CAPTURE_DAMAGED,
    MCX_RULE_NOTHING_TO_CHECK,
    MCX_RULE_UNDECIDED,
    MCX_RULE_COUNT,
} McxRule;

#define MCX_NO_RULE MCX_RULE_COUNT

typedef enum {
    MCX_SEVERITY_NOTE,
    MCX_SEVERITY_WARNING,
    MCX_SEVERITY_ERROR,
    MCX_SEVERITY_COUNT,
} McxSeverity;

/* The procedures that have a clause in each service's specification. Stored in case files: only append. */
typedef enum {
    MCX_CLAUSE_NONE,
    MCX_CLAUSE_ALERT_AREA,
    MCX_CLAUSE_GROUP_AREA,
    MCX_CLAUSE_ALERT_AREA_CLIENT,
    MCX_CLAUSE_GROUP_AREA_CLIENT,
    MCX_CLAUSE_AFFILIATION,
    MCX_CLAUSE_ALERT,
    MCX_CLAUSE_AUTHORISATION,
    MCX_CLAUSE_CONFIGURATION,
    MCX_CLAUSE_LOCATION_REQUEST,
    MCX_CLAUSE_CONFIGURATION_CLIENT,
    MCX_CLAUSE_LOCATION_REQUEST_CLIENT,
    MCX_CLAUSE_REPORT,
    MCX_CLAUSE_INFO_BODY,
    MCX_CLAUSE_LOCATION_BODY,
    MCX_CLAUSE_COUNT,
} McxClause;

typedef struct {
    const char *id;
    McxSeverity severity;
    guint clauses;     /* 1 << McxClause, for each that a finding may cite */
    const char *topic; /* the heading that it is listed under */
    const char *title; /* what went wrong, in a few plain words */
    const char *due;   /* what should have happened, and exactly when the rule speaks */
    const char *causes;
    const char *next; /* what to check next */
} McxRuleInfo;

/* Rules are numbered from 0 as they are registered. Only their ids may be stored. */
guint mcx_rule_count(void);
const McxRuleInfo *mcx_rule_info(McxRule rule);

/* MCX_NO_RULE when there is none. */
McxRule mcx_rule_from_id(const char *id);

static inline gboolean mcx_rule_is(McxRule rule, const char *id)
{
    return g_str_equal(mcx_rule_info(rule)->id, id);
}

const char *mcx_severity_name(McxSeverity severity);

/* "TS 24.379 6.3.2.4.1". NULL with no clause or no service. */
const char *mcx_clause_text(McxClause clause, McxService service);

/* All of a rule's clauses in one service, as a new string; NULL when it has none. */
char *mcx_rule_clauses(McxRule rule, McxService service);
