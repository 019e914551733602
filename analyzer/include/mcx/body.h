/*
 * What the rules need from a message's bodies, as plain data that holds no token and no key.
 * URIs are bare (base/uri.h). Case files hold these structs, so the enums only grow at their ends.
 */
#pragma once

#include "mcx/frame_ref.h"
#include "mcx/service.h"

/* One leaf MIME part, with its content and transfer encodings already undone. */
typedef struct {
    const char *media_type; /* in lower case, without parameters; "" when it has none */
    const char *charset;    /* that parameter, or NULL */
    const guint8 *data;
    gsize size;
    gboolean cut; /* the capture lacks its end */
} McxPart;

typedef enum {
    MCX_FLAG_ABSENT,
    MCX_FLAG_FALSE,
    MCX_FLAG_TRUE,
    MCX_FLAG_UNREADABLE, /* there, but encrypted or invalid; a McxBodyIssue says which */
    MCX_FLAG_COUNT,
} McxFlag;

/* Elements that are there but encrypted. */
typedef enum {
    MCX_HIDDEN_REQUEST_URI = 1 << 0,
    MCX_HIDDEN_CALLING_USER = 1 << 1,
    MCX_HIDDEN_CALLING_GROUP = 1 << 2,
    MCX_HIDDEN_ASSOCIATED_GROUP = 1 << 3,
    MCX_HIDDEN_ORIGINATED_BY = 1 << 4,
    MCX_HIDDEN_CLIENT_ID = 1 << 5,
} McxHidden;

/* One info body. An empty element leaves its member NULL. */
typedef struct {
    McxService service;
    GPtrArray *request_uris; /* char *: each readable one in order, "" for an empty one */
    char *calling_user;
    char *calling_group;
    char *associated_group;
    char *originated_by;
    char *client_id;
    char *functional_alias;
    char *session_type;
    char *request_type; /* request-type or req-type */
    gboolean has_token; /* readable or not */
    char *token_id;     /* this service's MC ID claim in the access token */
    guint hidden;       /* McxHidden */
    McxFlag alert_area;
    McxFlag group_area;
    McxFlag alert;
    McxFlag alert_received;
    McxFlag emergency;
    McxFlag imminent_peril;
} McxInfo;

typedef struct {
    double latitude;
    double longitude;
} McxPoint;

/* A polygon, or else a sector of a circle. */
typedef struct {
    GPtrArray *corners; /* McxPoint */
    McxPoint centre;
    guint radius; /* as written: implementations disagree on its unit */
    double start_degrees;
    double width_degrees;
} McxShape;

typedef enum {
    MCX_TRIGGER_OTHER,
    MCX_TRIGGER_PERIODIC,
    MCX_TRIGGER_ADAPTIVE_PART, /* a parameter of an adaptive trigger, which may repeat its parent's ID */
    MCX_TRIGGER_KIND_COUNT,
} McxTriggerKind;

/* An element that takes a TriggerId. */
typedef struct {
    McxTriggerKind kind;
    char *element;
    char *id;           /* NULL when absent or empty */
    gboolean emergency; /* in EmergencyTriggeringCriteria */
    guint period;       /* seconds, of a readable PeriodicReport */
    McxShape *shape;    /* of a readable area trigger */
} McxTrigger;

typedef enum {
    MCX_LOCATION_CONFIGURATION,
    MCX_LOCATION_REQUEST,
    MCX_LOCATION_REPORT,
    MCX_LOCATION_KIND_COUNT,
} McxLocationKind;

typedef struct {
    gboolean known; /* both coordinates are readable */
    McxPoint point;
    double accuracy; /* metres; 0 when not stated */
    gboolean has_velocity;
    guint speed;   /* km/h */
    guint heading; /* degrees */
} McxPosition;

/* One child of a location-info root. */
typedef struct {
    McxService service; /* NONE when neither namespace nor media type tells */
    McxLocationKind kind;
    char *id; /* RequestId or ReportID; NULL when absent or empty */

    gboolean is_update;     /* Configuration */
    guint minimum_interval; /* seconds, outside emergencies; 0 when not given */
    GPtrArray *triggers;    /* McxTrigger */

    gboolean emergency; /* Report */
    GPtrArray *fired;   /* char *: its TriggerIds */
    char *reporting_uri;
    char *functional_alias;
    McxPosition position;
} McxLocationInfo;

typedef enum {
    MCX_PRESENCE_PLAIN,       /* no MC namespace is declared and no MC element used */
    MCX_PRESENCE_AFFILIATION, /* also when it lists no group */
    MCX_PRESENCE_ALIAS,
    MCX_PRESENCE_GROUP, /* about a group's members or dynamic data, not about a user */
    MCX_PRESENCE_KIND_COUNT,
} McxPresenceKind;

/* One client's part of a PIDF. */
typedef struct {
    char *client_id;
    GPtrArray *groups;         /* char *: affiliated, or listed with no status */
    GPtrArray *groups_joining; /* char *: affiliating */
    GPtrArray *groups_leaving; /* char *: deaffiliating */
} McxTuple;

typedef struct {
    McxService service;
    McxPresenceKind kind;
    char *entity;           /* NULL when encrypted */
    gboolean groups_hidden; /* the set is not known in full: encrypted, damaged or not understood */
    GPtrArray *tuples;      /* McxTuple */
    GPtrArray *aliases;     /* char * */
} McxPresence;

typedef enum {
    MCX_ISSUE_MALFORMED,
    MCX_ISSUE_WRONG_TYPE,
    MCX_ISSUE_INVALID_VALUE,
    MCX_ISSUE_DIALECT,
    MCX_ISSUE_ENCRYPTED,
    MCX_ISSUE_CUT,
    MCX_ISSUE_LIMIT,
    MCX_ISSUE_KIND_COUNT,
} McxIssueKind;

/* Something wrong or odd about a body. A message has at most one of each kind and topic. */
typedef struct {
    McxIssueKind kind;
    McxService service;
    char *topic;   /* a short fixed word for the kind of dialect or limit, such as "no-namespace" */
    char *detail;  /* whole sentences with the real values: the finding's message */
    char *element; /* the local name to mark in the message's text, or NULL */
} McxBodyIssue;

typedef struct {
    guint services;       /* MCX_SERVICE_BIT of each service that a body names */
    guint mc_count;       /* MC bodies, damaged ones included */
    guint64 fingerprint;  /* stable hash of the MC bodies' decoded bytes */
    GPtrArray *infos;     /* McxInfo; of a damaged body, what stood before the damage */
    GPtrArray *locations; /* McxLocationInfo; likewise */
    McxPresence *presence;
    gboolean has_affiliation_command;
    gboolean has_resource_list;
    GPtrArray *issues; /* McxBodyIssue */
} McxBodyData;

extern const McxStructDesc mcx_info_desc;
extern const McxStructDesc mcx_point_desc;
extern const McxStructDesc mcx_shape_desc;
extern const McxStructDesc mcx_trigger_desc;
extern const McxStructDesc mcx_position_desc;
extern const McxStructDesc mcx_location_desc;
extern const McxStructDesc mcx_tuple_desc;
extern const McxStructDesc mcx_presence_desc;
extern const McxStructDesc mcx_body_issue_desc;
extern const McxStructDesc mcx_body_data_desc;

/* Does nothing when the bodies already hold an issue of this kind and topic. */
void mcx_body_data_add_issue(McxBodyData *bodies, McxIssueKind kind, McxService service, const char *topic,
                             const char *element, const char *format, ...) G_GNUC_PRINTF(6, 7);

gboolean mcx_body_data_has_issue(const McxBodyData *bodies, McxIssueKind kind);
