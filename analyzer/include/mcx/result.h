/* The analyzer's output: a stream of results, from which every report and the plugin's tree are made. */
#pragma once

#include "mcx/event.h"
#include "mcx/rule.h"

/* The procedures that outputs single out. Compare them with strcmp. */
#define MCX_ALERT_AREA_NOTIFICATION "alert area notification"
#define MCX_GROUP_AREA_NOTIFICATION "group area notification"
#define MCX_LOCATION_CONFIGURATION_REQUEST "location configuration"

static inline gboolean mcx_is_area_notification(const char *procedure)
{
    return g_str_equal(procedure, MCX_ALERT_AREA_NOTIFICATION) ||
           g_str_equal(procedure, MCX_GROUP_AREA_NOTIFICATION);
}

/* A piece of a user's state, numbered from 0 as they are registered. Only their names may be stored. */
typedef guint McxStateKind;

typedef enum {
    MCX_ROLE_NETWORK,
    MCX_ROLE_SERVER,
    MCX_ROLE_CLIENT,
    MCX_ROLE_COUNT,
} McxRole;

/* What another frame is to this one. Stored in case files: only append. */
typedef enum {
    MCX_RELATION_REQUEST,       /* the request that this answers, repeats or reacts to */
    MCX_RELATION_RESPONSE,      /* the final response that counts */
    MCX_RELATION_COPY,          /* the request or a response on another hop, or a retransmission */
    MCX_RELATION_REACTION,      /* the PUBLISH, alert or Report that this made due */
    MCX_RELATION_CONFIGURATION, /* the Configuration that holds a Report's trigger */
    MCX_RELATION_AUTHORISATION, /* the request that bound the identity */
    MCX_RELATION_STATE,         /* the request that set the state which this was checked against */
    MCX_RELATION_COVERAGE,      /* shows that the capture was still running at a deadline */
    MCX_RELATION_COUNT,
} McxRelation;

typedef struct {
    McxRelation relation;
    McxFrameRef at;
} McxRelated;

typedef struct {
    McxRule rule;
    const char *clause; /* cite it with mcx_clause_text and the result's service */
    char *message;
    McxRole suspect;
    char *suspect_address;
    char *suspect_agent;
    GPtrArray *related;  /* McxRelated */
    McxMessage *subject; /* the message at the result's frame, if it is still held */
    char *mark;          /* what offends in it: a header's or element's name, "Request-URI", or NULL */
    char *once;          /* the analyzer's own: findings with the same key are raised once */
} McxFinding;

/* A value is NULL when unknown. */
typedef struct {
    McxStateKind kind;
    char *from; /* TRANSITION only */
    char *to;
} McxChange;

typedef enum {
    MCX_MESSAGE_REQUEST, /* the first copy seen, or a later one that is nearer the sender */
    MCX_MESSAGE_COPY,    /* on another hop, or the same packet captured twice */
    MCX_MESSAGE_RETRANSMISSION,
    MCX_MESSAGE_RESPONSE,       /* the final response that counts */
    MCX_MESSAGE_OTHER_RESPONSE, /* on another hop, repeated, or late */
    MCX_MESSAGE_KIND_COUNT,
} McxMessageKind;

/* One message of an exchange that the analyzer follows. */
typedef struct {
    McxMessageKind kind;
    const char *procedure; /* its name, which lasts: "group area notification" */
    McxRole sender;        /* of the request; NETWORK when that cannot be told */
    char *summary;         /* "MCPTT group area entered: sip:yard-north@mc.example.org" */
    McxMessage *message;
    McxFrameRef request;     /* the nearest copy's first transmission */
    const char *area_before; /* of a notification's area, around this message: inside, outside or NULL */
    const char *area_after;
} McxExchangeMessage;

typedef struct {
    McxFrameRef first;
    McxFrameRef last;
    McxCounters counters; /* CAPTURE only */
} McxTimeSpan;

typedef enum {
    MCX_RESULT_FINDING,    /* finding; `at` is the frame it is about, 0 for the input as a whole */
    MCX_RESULT_TRANSITION, /* change */
    MCX_RESULT_MESSAGE,    /* sip */
    MCX_RESULT_LINK,       /* link: from the request or response `at`, back to an earlier frame */
    MCX_RESULT_IDENTITY,   /* `identity` is now bound or paired to `user` */
    MCX_RESULT_POSITION,   /* position: once for each Report that has one */
    MCX_RESULT_CAPTURE,    /* coverage, when a capture ends */
    MCX_RESULT_GAP,        /* coverage: from the frame before the gap to the frame after it */
    MCX_RESULT_STATE,      /* change, since `at`: from mcx_analyzer_report_states, sorted by user */
    MCX_RESULT_KIND_COUNT,
} McxResultKind;

typedef struct {
    McxResultKind kind;
    McxFrameRef at;
    guint64 exchange; /* numbers the request, with all its copies and responses; 0 when there is none */
    McxService service;
    char *user;     /* the MC ID or, while that is unknown, the public identity */
    char *identity; /* the public identity that the request was from or for */
    char *group;
    McxFinding *finding;
    McxChange *change;
    McxExchangeMessage *sip;
    McxRelated *link; /* REQUEST, here, is what a reaction or Report was due to */
    McxPosition *position;
    McxTimeSpan *coverage;

    /* Of `user` in this service, and of `group`; 0 for none. They are the same in every run. */
    guint64 user_id;
    guint64 group_id;
    /* IDENTITY: the user who was listed under `identity` and turns out to be `user`, or 0. */
    guint64 merged_id;
} McxResult;

extern const McxStructDesc mcx_related_desc;
extern const McxStructDesc mcx_finding_desc;
extern const McxStructDesc mcx_result_desc;

/* The id that results carry for a user with this name in this service. 0 for NULL. */
guint64 mcx_user_id(McxService service, const char *name);

#define MCX_WANTS(kind) (1U << (kind))
#define MCX_WANTS_ALL (MCX_WANTS(MCX_RESULT_KIND_COUNT) - 1)

/* The result is borrowed: copy it with mcx_result_desc to keep it. Its strings are as captured. */
typedef struct {
    void (*receive)(const McxResult *result, gpointer data);
    gpointer data;
    guint wants; /* MCX_WANTS bits: other kinds are not even built */
} McxSink;

static inline void mcx_sink_send(const McxSink *sink, const McxResult *result)
{
    if (sink->wants & MCX_WANTS(result->kind))
        sink->receive(result, sink->data);
}

/* What an analyzer was fed since it was made or restored. */
typedef struct {
    guint64 captures;
    McxCounters counters;
    guint64 users; /* in its state, counted once however many services they use */
    /* By McxRule, whether it had something to check. It belongs to the analyzer, or is NULL for none. */
    const gboolean *checked;
} McxSummary;

/* The names that outputs use. */
guint mcx_state_kind_count(void);
const char *mcx_state_kind_name(McxStateKind kind); /* "group-area" */
const char *mcx_role_name(McxRole role);
const char *mcx_relation_name(McxRelation relation);
