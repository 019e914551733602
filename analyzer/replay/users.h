/* Each user's state in one service. */
#pragma once

#include "replay/engine.h"

typedef struct {
    McxAreaKind kind;
    char *group;
    McxFlag inside; /* ABSENT while unknown */
    McxPlace since;
    /* The latest notification that got its 200. */
    guint64 exchange;
    McxPlace notification;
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
    McxPlace since;
} McxMembership;

typedef struct {
    GPtrArray *groups; /* McxMembership */
    gboolean others_are_no;
    McxPlace full_set_at;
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
    McxPlace configured_at;
} McxActiveTrigger;

/* A Configuration that awaits its answer. */
typedef struct {
    guint64 exchange;
    McxPlace at;
    McxMessage *message;
} McxOffer;

typedef struct {
    McxPlace at;
    McxTime clock;
    char *identity;
    char *id;
} McxLastReport;

typedef struct {
    GPtrArray *triggers; /* McxActiveTrigger */
    GPtrArray *offers;   /* McxOffer */
    guint minimum_interval;
    gboolean complete; /* a full configuration was seen */
    McxPlace configured_at;
    char *configured_identity;
    McxLastReport report;
    McxPosition position;
    McxPlace position_at;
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
    McxPlace emergency_since;
    McxAlertState alert;
    McxPlace alert_since;
    char *alias;
    McxPlace alias_since;
    char *alias_entity_tag;
    McxReporting reporting;
    GPtrArray *waits; /* McxWait */

    gboolean listed_as_affiliated; /* in the engine's list; not stored */
} McxUser;

extern const McxSchema mcx_area_state_schema;
extern const McxSchema mcx_membership_schema;
extern const McxSchema mcx_active_trigger_schema;
extern const McxSchema mcx_offer_schema;
extern const McxSchema mcx_user_schema;

/* `name` may be NULL. */
McxUser *mcx_user_find(const McxEngine *engine, McxService service, const char *name);

/* Adds the user if need be. NULL beyond the limit. */
McxUser *mcx_user_get(McxEngine *engine, McxService service, const char *name, gboolean is_mc_id);

/* Gives `user` the state of one that was listed under a public identity, and frees that one. */
void mcx_user_absorb(McxEngine *engine, McxUser *user, McxUser *anonymous);

McxAreaState *mcx_user_find_area(const McxUser *user, McxAreaKind kind, const char *group);

/* Adds it as unknown if need be. NULL beyond the limit. */
McxAreaState *mcx_user_get_area(McxEngine *engine, McxUser *user, McxAreaKind kind, const char *group);

/* A GCompareFunc for arrays of users: by name, then service. */
int mcx_user_compare(gconstpointer a, gconstpointer b);

/* The values of states in records; NULL for unknown. */
const char *mcx_side_name(McxFlag inside);
const char *mcx_alert_state_name(McxAlertState state);

/* A passing phrase. */
const char *mcx_reporting_name(McxEngine *engine, const McxReporting *reporting);

static inline McxAspect mcx_area_aspect(McxAreaKind kind)
{
    return kind == MCX_AREA_ALERT ? MCX_ASPECT_ALERT_AREA : MCX_ASPECT_GROUP_AREA;
}
