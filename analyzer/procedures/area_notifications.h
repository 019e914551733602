/* Area notifications, and the area state that their 200 changes. */
#pragma once

#include "core/module.h"
#include "geo/areas.h"

#define MCX_ALERT_AREA_CLAUSE MCX_CLAUSE("6.3.2.4.1", "6.3.3.1.20", "6.3.7.1.6")
#define MCX_GROUP_AREA_CLAUSE MCX_CLAUSE("6.3.2.4.2", "6.3.3.1.21", "6.3.7.1.7")

typedef struct {
    McxAreaKind kind;
    char *group;
    McxFlag inside; /* ABSENT while unknown */
    McxFrameRef since;
    /* The latest notification that got its 200. */
    guint64 exchange;
    McxFrameRef notification;
    char *acknowledged_by;
    guint gap_count;
    guint64 open_exchange; /* the latest notification, while it awaits its response */
    /* For the position rules. */
    McxTime entry_sent;
    McxTime exit_sent;
    gboolean outdated; /* positions have since crossed the border the other way */
} McxAreaState;

/* The user's list of McxAreaState. */
const GPtrArray *mcx_areas_of(const McxUser *user);
/* The state of the area of this kind that a request tells its user of, and the direction; NULL when it tells
 * of none. */
McxAreaState *mcx_area_notified(const McxRuleCtx *ctx, McxAreaKind kind, gboolean *inside);
/* Whether an unreadable request to the user may be a notification that could not be followed. */
gboolean mcx_area_may_be_notified(const McxRuleCtx *ctx);
/* After this exchange the server may hold another state than the captures show, and so repeat itself. */
void mcx_areas_excuse_repeat(McxUser *user, guint64 exchange);
