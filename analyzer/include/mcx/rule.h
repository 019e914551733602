/* The rules: each one's permanent id, its severity, and what a user needs to know about it. */
#pragma once

#include "mcx/service.h"

/* Rules are numbered from 0 as they are registered. Only their ids may be stored. */
typedef guint McxRule;
#define MCX_NO_RULE G_MAXUINT

typedef enum {
    MCX_SEVERITY_NOTE,
    MCX_SEVERITY_WARNING,
    MCX_SEVERITY_ERROR,
    MCX_SEVERITY_COUNT,
} McxSeverity;

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): modules write the members in this order
typedef struct {
    const char *id;
    McxSeverity severity;
    const char *topic; /* the heading that it is listed under */
    const char *title; /* what went wrong, in a few plain words */
    const char *due;   /* what should have happened, and exactly when the rule speaks */
    const char *causes;
    const char *next;    /* what to check next */
    const char *clauses; /* all that a finding may cite, one after the other; NULL for none */

    /* For its module: it also cites the sender's, or the receiver's, clause of each procedure with such a
     * flag. */
    guint binds_senders;
    guint binds_receivers;
    McxRule number;
} McxRuleInfo;

guint mcx_rule_count(void);
const McxRuleInfo *mcx_rule_info(McxRule rule);
/* MCX_NO_RULE when there is none. */
McxRule mcx_rule_from_id(const char *id);

static inline gboolean mcx_rule_is(McxRule rule, const char *id)
{
    return g_str_equal(mcx_rule_info(rule)->id, id);
}

const char *mcx_severity_name(McxSeverity severity);

/* Where each service's specification says one thing. */
#define MCX_CLAUSE(mcptt, mcvideo, mcdata) mcptt " " mcvideo " " mcdata " "

/* "TS 24.379 6.3.2.4.1", which lasts. NULL with no clause or no service. */
const char *mcx_clause_text(const char *clause, McxService service);
