/* Emergency alerts: their form, and the alert that entering an alert area makes due. */
#pragma once

#include "core/module.h"

/* MCVideo's client clause could not be confirmed, so its findings cite the server's. */
#define MCX_ALERT_REACTION_CLAUSE MCX_CLAUSE("12.1.1.6", "6.3.3.1.20", "16.2.1.5")

extern const McxExpectationKind mcx_alert_expected;

void mcx_alert_expect(const McxRuleCtx *notification);
/* A client's request raises an alert. */
void mcx_alert_on_request(const McxRuleCtx *ctx);
