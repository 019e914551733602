/* A client's location Reports, in whatever request they ride. */
#pragma once

#include "core/module.h"

#define MCX_REPORT_REACTION_CLAUSE MCX_CLAUSE("13.3.3", "18.3", "17.3")

extern const McxProcedure mcx_report_procedure;
extern const McxExpectationKind mcx_periodic_report_expected;

/* The Report in a request, if it is the user's own in the request's service. */
const McxLocationInfo *mcx_own_report(const McxRuleCtx *ctx);
/* A location Request makes a Report with its RequestId due. */
void mcx_report_expect(const McxRuleCtx *ctx, const char *id);
/* Starts the time for the next periodic Report afresh. `hop` is the Configuration's, or NULL. */
void mcx_report_expect_periodic(const McxRuleCtx *ctx, const McxTransaction *hop);
