/*
 * What each file of rules offers the table in procedures.c and the other files.
 * _judge looks at the form, _begin acts on the request, _conclude on its answer, and _expire on a missed
 * wait.
 */
#pragma once

#include "rules/matter.h"

/* bodies.c */
void mcx_bodies_judge(const McxMatter *matter);

/* hidden.c: a request that cannot be read whole may be anything, so nothing is concluded from its absence. */
void mcx_hidden_begin(const McxMatter *matter);

/* addressing.c */
void mcx_addressing_judge(const McxMatter *matter);
void mcx_addressing_conclude(const McxMatter *matter, const McxHop *hop);
/* Whether the addressed identity is known to be another user's, so that no reaction is due from the target.
 */
gboolean mcx_addressing_misses_target(const McxMatter *matter);

/* headers.c */
void mcx_headers_judge_service_tag(const McxMatter *matter);
void mcx_headers_judge_asserted_identity(const McxMatter *matter);
void mcx_headers_judge_service(const McxMatter *matter);

/* notification.c */
void mcx_notification_judge(const McxMatter *matter);
void mcx_notification_begin(const McxMatter *matter);
void mcx_notification_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_target_judge_presence(const McxMatter *matter, const char *what);

/* authorisation.c */
void mcx_registration_begin(const McxMatter *matter);
void mcx_registration_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_log_off_begin(const McxMatter *matter);
void mcx_log_off_conclude(const McxMatter *matter, const McxHop *hop);

/* affiliation.c */
void mcx_affiliation_expect(const McxMatter *notification, gboolean inside);
void mcx_affiliation_begin(const McxMatter *matter);
void mcx_affiliation_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_affiliation_status_begin(const McxMatter *matter);
void mcx_affiliation_expire(McxEngine *engine, McxWait *wait);
/* Ends the waits that the user's affiliation now meets, however it came about. */
void mcx_affiliation_review_waits(McxEngine *engine, McxUser *user);

/* alias.c */
void mcx_alias_note(const McxMatter *matter, const char *alias);
void mcx_alias_conclude(const McxMatter *matter, const McxHop *hop);

/* alert.c */
void mcx_alert_expect(const McxMatter *notification);
void mcx_alert_judge(const McxMatter *matter);
void mcx_alert_react(const McxMatter *matter);
void mcx_alert_expire(McxEngine *engine, McxWait *wait);

/* emergency.c */
void mcx_alert_begin(const McxMatter *matter);
void mcx_alert_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_cancellation_begin(const McxMatter *matter);
void mcx_cancellation_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_alert_news_begin(const McxMatter *matter);
void mcx_call_begin(const McxMatter *matter);
void mcx_call_conclude(const McxMatter *matter, const McxHop *hop);

/* location_orders.c: Configuration and Request. */
void mcx_location_order_judge(const McxMatter *matter);
void mcx_location_order_begin(const McxMatter *matter);
void mcx_location_order_conclude(const McxMatter *matter, const McxHop *hop);
void mcx_location_forget(McxEngine *engine, McxUser *user, const McxRequest *cause);

/* location_reports.c */
void mcx_report_begin(const McxMatter *matter, const McxLocation *report);
/* Starts the wait for the next periodic Report afresh. `hop` holds the Configuration's answer, or is NULL. */
void mcx_report_expect_periodic(const McxMatter *matter, const McxHop *hop);
/* Seconds between periodic Reports; 0 when none is configured. */
guint mcx_report_period(const McxReporting *reporting);
void mcx_report_expire(McxEngine *engine, McxWait *wait);
void mcx_periodic_report_expire(McxEngine *engine, McxWait *wait);

/* position.c */
void mcx_position_take_report(const McxMatter *matter, const McxPosition *position);
void mcx_position_take_notification(const McxMatter *matter, McxAreaState *area, gboolean inside);
void mcx_notification_expire(McxEngine *engine, McxWait *wait);
void mcx_position_expire(McxEngine *engine, McxWait *wait);

static inline gboolean mcx_is_accepted(const McxHop *hop)
{
    return hop && mcx_status_is_success(hop->status);
}

/* Unanswered is neither: the request may have taken effect unseen. */
static inline gboolean mcx_is_refused(const McxHop *hop)
{
    return hop && !mcx_status_is_success(hop->status);
}
