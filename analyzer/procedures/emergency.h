/* The emergency and alert states, as alerts and cancellations change them, by MESSAGE or in a call. */
#pragma once

#include "core/module.h"

extern const McxStructDesc mcx_emergency_desc;
extern McxStateKindInfo mcx_emergency_state, mcx_alert_state;

static inline gboolean mcx_is_alert_receipt(const McxInfo *info)
{
    return info->alert_received == MCX_FLAG_TRUE || info->alert_received == MCX_FLAG_UNREADABLE;
}

gboolean mcx_emergency_is_set(const McxUser *user);
/* `user` may be NULL. */
void mcx_emergency_set(const McxRuleCtx *ctx, McxUser *user, gboolean set);
gboolean mcx_emergency_has_alert(const McxUser *user);

void mcx_emergency_on_alert(const McxRuleCtx *ctx);
void mcx_emergency_on_alert_response(const McxRuleCtx *ctx, const McxTransaction *hop);
void mcx_emergency_on_cancellation(const McxRuleCtx *ctx);
void mcx_emergency_on_cancellation_response(const McxRuleCtx *ctx, const McxTransaction *hop);
/* A receipt, or a delivery to the user whose alert somebody else has cancelled. */
void mcx_emergency_on_delivery(const McxRuleCtx *ctx);

void mcx_emergency_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *other);
void mcx_emergency_report_state(McxAnalyzer *analyzer, const McxUser *user);
