/* Each user's state in one service. */
#pragma once

#include "geo/areas.h"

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
    guint64 open_exchange; /* the latest notification, while it awaits its answer */
    /* For the position rules. */
    McxTime entry_sent;
    McxTime exit_sent;
    gboolean outdated; /* positions have since crossed the border the other way */
} McxAreaState;

/* An exception to McxAffiliation.others_are_no. */
typedef struct {
    char *group;
    McxFlag affiliated; /* TRUE, or ABSENT for unknown */
    McxFrameRef since;
} McxMembership;

typedef struct {
    GPtrArray *groups; /* McxMembership */
    gboolean others_are_no;
    McxFrameRef full_set_at;
    char *published_by;     /* the identity whose PUBLISH gave the full set; NULL when not their own */
    McxMessage *publishing; /* a PUBLISH that awaits its answer */
    guint64 publishing_exchange;
    guint64 accepted_exchange; /* the latest PUBLISH that was accepted */
    guint64 notified_exchange; /* the latest NOTIFY */
} McxAffiliation;

/* The client's MEA states. Stored in case files: only append. */
typedef enum {
    MCX_ALERT_UNKNOWN,
    MCX_ALERT_NONE,
    MCX_ALERT_CONFIRM_PENDING,
    MCX_ALERT_INITIATED,
    MCX_ALERT_CANCEL_PENDING,
    MCX_ALERT_STATE_COUNT,
} McxAlertState;

typedef struct {
    char *id;
    guint period; /* seconds, of a PeriodicReport */
    gboolean emergency;
    McxFrameRef configured_at;
} McxActiveTrigger;

/* A Configuration that awaits its answer. */
typedef struct {
    guint64 exchange;
    McxFrameRef at;
    McxMessage *message;
} McxPendingConfig;

typedef struct {
    McxFrameRef at;
    McxTime clock;
    char *identity;
    char *id;
} McxLastReport;

typedef struct {
    GPtrArray *triggers; /* McxActiveTrigger */
    GPtrArray *offers;   /* McxPendingConfig */
    guint minimum_interval;
    gboolean complete; /* a full configuration was seen */
    McxFrameRef configured_at;
    char *configured_identity;
    McxLastReport report;
    McxPosition position;
    McxFrameRef position_at;
    McxTime position_clock;
} McxReporting;

/* A place with frame 0 means that the state beside it is unknown. */
typedef struct {
    McxService service;
    char *name; /* the MC ID or, while that is unknown, a public identity */
    gboolean has_mc_id;
    GPtrArray *bindings;   /* char *: the URIs of its bound identities */
    gboolean bindings_cut; /* the capture lacks part of its registration, which may list more */
    /* The latest exchange after which a repeated notification is excused: an authorisation, or something
     * that the captures did not show whole. */
    guint64 fresh_start;
    char *address; /* of its client, where a capture saw it directly */
    char *agent;
    char *server_address; /* of the last request to it, kept only for the position rules */
    char *server_agent;
    GPtrArray *areas; /* McxAreaState */
    McxAffiliation affiliation;
    McxFrameRef emergency_since;
    McxAlertState alert;
    McxFrameRef alert_since;
    char *alias;
    McxFrameRef alias_since;
    char *alias_entity_tag;
    McxReporting reporting;
    GPtrArray *waits; /* McxExpectation */

    gboolean listed_as_affiliated; /* in the analyzer's list; not stored */
} McxUser;

extern const McxStructDesc mcx_area_state_desc;
extern const McxStructDesc mcx_membership_desc;
extern const McxStructDesc mcx_active_trigger_desc;
extern const McxStructDesc mcx_offer_desc;
extern const McxStructDesc mcx_user_desc;

/* `name` may be NULL. */
McxUser *mcx_user_find(const McxAnalyzer *analyzer, McxService service, const char *name);

/* Adds the user if need be. NULL beyond the limit. */
McxUser *mcx_user_get(McxAnalyzer *analyzer, McxService service, const char *name, gboolean is_mc_id);

/* Gives `user` the state of one that was listed under a public identity, and frees that one. */
void mcx_user_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous);

McxAreaState *mcx_user_find_area(const McxUser *user, McxAreaKind kind, const char *group);

/* Adds it as unknown if need be. NULL beyond the limit. */
McxAreaState *mcx_user_get_area(McxAnalyzer *analyzer, McxUser *user, McxAreaKind kind, const char *group);

/* A GCompareFunc for arrays of users: by name, then service. */
int mcx_user_compare(gconstpointer a, gconstpointer b);

/* The values of states in records; NULL for unknown. */
const char *mcx_side_name(McxFlag inside);
const char *mcx_alert_state_name(McxAlertState state);

/* A passing phrase. */
const char *mcx_reporting_name(McxAnalyzer *analyzer, const McxReporting *reporting);

static inline McxStateKind mcx_area_aspect(McxAreaKind kind)
{
    return kind == MCX_AREA_ALERT ? MCX_STATE_ALERT_AREA : MCX_STATE_GROUP_AREA;
}
