/*
 * What each file of rules offers the table in procedures.c and the other files.
 * _judge looks at the form, _begin acts on the request, _conclude on its answer, and _expire on a missed
 * wait.
 */
#pragma once

#include "procedures/rule_context.h"

/* bodies.c */
void mcx_bodies_judge(const McxRuleCtx *matter);

/* hidden.c: a request that cannot be read whole may be anything, so nothing is concluded from its absence. */
void mcx_hidden_begin(const McxRuleCtx *matter);

/* addressing.c */
void mcx_addressing_judge(const McxRuleCtx *matter);
void mcx_addressing_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
/* Whether the addressed identity is known to be another user's, so that no reaction is due from the target.
 */
gboolean mcx_addressing_misses_target(const McxRuleCtx *matter);

/* headers.c */
void mcx_headers_judge_service_tag(const McxRuleCtx *matter);
void mcx_headers_judge_asserted_identity(const McxRuleCtx *matter);
void mcx_headers_judge_service(const McxRuleCtx *matter);

/* notification.c */
void mcx_notification_judge(const McxRuleCtx *matter);
void mcx_notification_begin(const McxRuleCtx *matter);
void mcx_notification_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_target_judge_presence(const McxRuleCtx *matter, const char *what);

/* authorisation.c */
void mcx_registration_begin(const McxRuleCtx *matter);
void mcx_registration_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_log_off_begin(const McxRuleCtx *matter);
void mcx_log_off_conclude(const McxRuleCtx *matter, const McxTransaction *hop);

/* affiliation.c */
void mcx_affiliation_expect(const McxRuleCtx *notification, gboolean inside);
void mcx_affiliation_begin(const McxRuleCtx *matter);
void mcx_affiliation_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_affiliation_status_begin(const McxRuleCtx *matter);
void mcx_affiliation_expire(McxAnalyzer *analyzer, McxExpectation *wait);
/* Ends the waits that the user's affiliation now meets, however it came about. */
void mcx_affiliation_review_waits(McxAnalyzer *analyzer, McxUser *user);

/* alias.c */
void mcx_alias_note(const McxRuleCtx *matter, const char *alias);
void mcx_alias_conclude(const McxRuleCtx *matter, const McxTransaction *hop);

/* alert.c */
void mcx_alert_expect(const McxRuleCtx *notification);
void mcx_alert_judge(const McxRuleCtx *matter);
void mcx_alert_react(const McxRuleCtx *matter);
void mcx_alert_expire(McxAnalyzer *analyzer, McxExpectation *wait);

/* emergency.c */
void mcx_alert_begin(const McxRuleCtx *matter);
void mcx_alert_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_cancellation_begin(const McxRuleCtx *matter);
void mcx_cancellation_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_alert_news_begin(const McxRuleCtx *matter);
void mcx_call_begin(const McxRuleCtx *matter);
void mcx_call_conclude(const McxRuleCtx *matter, const McxTransaction *hop);

/* location_orders.c: Configuration and Request. */
void mcx_location_order_judge(const McxRuleCtx *matter);
void mcx_location_order_begin(const McxRuleCtx *matter);
void mcx_location_order_conclude(const McxRuleCtx *matter, const McxTransaction *hop);
void mcx_location_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause);

/* location_reports.c */
void mcx_report_begin(const McxRuleCtx *matter, const McxLocationInfo *report);
/* Starts the wait for the next periodic Report afresh. `hop` holds the Configuration's answer, or is NULL. */
void mcx_report_expect_periodic(const McxRuleCtx *matter, const McxTransaction *hop);
/* Seconds between periodic Reports; 0 when none is configured. */
guint mcx_report_period(const McxReporting *reporting);
void mcx_report_expire(McxAnalyzer *analyzer, McxExpectation *wait);
void mcx_periodic_report_expire(McxAnalyzer *analyzer, McxExpectation *wait);

/* position.c */
void mcx_position_take_report(const McxRuleCtx *matter, const McxPosition *position);
void mcx_position_take_notification(const McxRuleCtx *matter, McxAreaState *area, gboolean inside);
void mcx_notification_expire(McxAnalyzer *analyzer, McxExpectation *wait);
void mcx_position_expire(McxAnalyzer *analyzer, McxExpectation *wait);

static inline gboolean mcx_is_accepted(const McxTransaction *hop)
{
    return hop && mcx_status_is_success(hop->status);
}

/* Unanswered is neither: the request may have taken effect unseen. */
static inline gboolean mcx_is_refused(const McxTransaction *hop)
{
    return hop && !mcx_status_is_success(hop->status);
}
