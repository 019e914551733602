/* The location configuration that a user's client has accepted. */
#pragma once

#include "core/module.h"

typedef struct {
    char *id;
    guint period; /* seconds, of a PeriodicReport */
    gboolean emergency;
    McxFrameRef configured_at;
} McxActiveTrigger;

/* A Configuration that awaits its response. */
typedef struct {
    guint64 exchange;
    McxFrameRef at;
    McxMessage *message;
} McxPendingConfig;

typedef struct {
    GPtrArray *triggers; /* McxActiveTrigger */
    GPtrArray *pending;  /* McxPendingConfig */
    guint minimum_interval;
    gboolean complete; /* a full configuration was seen */
    McxFrameRef configured_at;
    char *configured_identity;
} McxReporting;

extern const McxStructDesc mcx_active_trigger_desc, mcx_pending_config_desc, mcx_reporting_desc;

static inline const McxReporting *mcx_reporting_peek(const McxUser *user)
{
    return mcx_state_peek(user->state, &mcx_reporting_desc);
}

/* Its TriggerIds as a temporary string, or "no triggers"; NULL while it is unknown. */
const char *mcx_reporting_name(McxAnalyzer *analyzer, const McxReporting *reporting);
/* Seconds between periodic Reports; 0 when none is configured. */
guint mcx_reporting_period(const McxReporting *reporting);
