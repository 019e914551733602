/* Affiliation, and joining and leaving a group as its area is entered and left. */
#pragma once

#include "procedures/affiliation_state.h"

/* MCVideo's client clause could not be confirmed, so its findings cite the server's. */
#define MCX_AFFILIATION_REACTION_CLAUSE MCX_CLAUSE("12.1.1.4", "6.3.3.1.21", "16.2.1.4")

/* To join the group if `value`, else to leave it. */
extern const McxExpectationKind mcx_affiliation_expected;

void mcx_affiliation_expect(const McxRuleCtx *notification, gboolean inside);
/* Ends the expectations that the user's affiliation now meets, however it came about. */
void mcx_affiliation_review(McxAnalyzer *analyzer, McxUser *user);
/* The request may have affiliated its user to its group, with no PUBLISH. */
void mcx_affiliation_may_be_implicit(const McxRuleCtx *ctx);
