/* The engine's output: a stream of records, from which every report and the plugin's tree are made. */
#pragma once

#include "replay/event.h"
#include "rules/catalogue.h"

/* What a request is for. Stored in case files: only append. */
typedef enum {
    MCX_PROCEDURE_OTHER,
    MCX_PROCEDURE_ALERT_AREA,
    MCX_PROCEDURE_GROUP_AREA,
    MCX_PROCEDURE_CONFIGURATION,
    MCX_PROCEDURE_LOCATION_REQUEST,
    MCX_PROCEDURE_REPORT,
    MCX_PROCEDURE_ALERT,
    MCX_PROCEDURE_ALERT_CANCEL,
    MCX_PROCEDURE_ALERT_DELIVERY,
    MCX_PROCEDURE_ALERT_RECEIPT,
    MCX_PROCEDURE_AFFILIATION,
    MCX_PROCEDURE_AFFILIATION_STATUS,
    MCX_PROCEDURE_AFFILIATION_COMMAND,
    MCX_PROCEDURE_ALIAS,
    MCX_PROCEDURE_AUTHORISATION,
    MCX_PROCEDURE_LOG_OFF,
    MCX_PROCEDURE_REGISTRATION,
    MCX_PROCEDURE_CALL,
    MCX_PROCEDURE_COUNT,
} McxProcedure;

/* A piece of a user's state. */
typedef enum {
    MCX_ASPECT_ALERT_AREA,             /* inside, outside */
    MCX_ASPECT_GROUP_AREA,             /* inside, outside */
    MCX_ASPECT_AFFILIATION,            /* yes, no */
    MCX_ASPECT_EMERGENCY,              /* set */
    MCX_ASPECT_ALERT,                  /* no-alert, confirm-pending, initiated, cancel-pending */
    MCX_ASPECT_LOCATION_CONFIGURATION, /* its TriggerIds, or "no triggers" */
    MCX_ASPECT_FUNCTIONAL_ALIAS,       /* a URI */
    MCX_ASPECT_BINDING,                /* a public user identity */
    MCX_ASPECT_COUNT,
} McxAspect;

typedef enum {
    MCX_ROLE_NETWORK,
    MCX_ROLE_SERVER,
    MCX_ROLE_CLIENT,
    MCX_ROLE_COUNT,
} McxRole;

/* What another frame is to this one. Stored in case files: only append. */
typedef enum {
    MCX_RELATION_REQUEST,       /* the request that this answers, repeats or reacts to */
    MCX_RELATION_ANSWER,        /* the final response that counts */
    MCX_RELATION_COPY,          /* the request or a response on another hop, or a retransmission */
    MCX_RELATION_REACTION,      /* the PUBLISH, alert or Report that this made due */
    MCX_RELATION_CONFIGURATION, /* the Configuration that holds a Report's trigger */
    MCX_RELATION_AUTHORISATION, /* the request that bound the identity */
    MCX_RELATION_STATE,         /* the request that set the state which this was judged by */
    MCX_RELATION_COVERAGE,      /* shows that the capture was still running at a deadline */
    MCX_RELATION_COUNT,
} McxRelation;

typedef struct {
    McxRelation relation;
    McxPlace place;
} McxRelated;

typedef struct {
    McxRule rule;
    McxClause clause; /* cite it with mcx_clause_text and the record's service */
    char *message;
    McxRole suspect;
    char *suspect_address;
    char *suspect_agent;
    GPtrArray *related;  /* McxRelated */
    McxMessage *subject; /* the message at the record's place, if it is still held */
    char *mark;          /* what offends in it: a header's or element's name, "Request-URI", or NULL */
    char *once;          /* the engine's own: findings with the same key are raised once */
} McxFinding;

/* A value is NULL when unknown. */
typedef struct {
    McxAspect aspect;
    char *from; /* TRANSITION only */
    char *to;
} McxChange;

typedef enum {
    MCX_STEP_REQUEST, /* the first copy seen, or a later one that is nearer the sender */
    MCX_STEP_COPY,    /* on another hop, or the same packet captured twice */
    MCX_STEP_RETRANSMISSION,
    MCX_STEP_ANSWER,       /* the final response that counts */
    MCX_STEP_OTHER_ANSWER, /* on another hop, repeated, or late */
    MCX_STEP_KIND_COUNT,
} McxStepKind;

/* One message of an exchange that the engine follows. */
typedef struct {
    McxStepKind kind;
    McxProcedure procedure;
    McxRole sender; /* of the request; NETWORK when that cannot be told */
    char *summary;  /* "MCPTT group area entered: sip:yard-north@mc.example.org" */
    McxMessage *message;
    McxPlace request;        /* the nearest copy's first transmission */
    const char *area_before; /* of a notification's area, around this message: inside, outside or NULL */
    const char *area_after;
} McxStep;

typedef struct {
    McxPlace first;
    McxPlace last;
    McxTally tally; /* CAPTURE only */
} McxCoverage;

typedef enum {
    MCX_RECORD_FINDING,    /* finding; `at` is the frame it is about, 0 for the input as a whole */
    MCX_RECORD_TRANSITION, /* change */
    MCX_RECORD_STEP,       /* step */
    MCX_RECORD_LINK,       /* link: from the request or response `at`, back to an earlier frame */
    MCX_RECORD_IDENTITY,   /* `identity` is now bound or paired to `user` */
    MCX_RECORD_POSITION,   /* position: once for each Report that has one */
    MCX_RECORD_CAPTURE,    /* coverage, when a capture ends */
    MCX_RECORD_GAP,        /* coverage: from the frame before the gap to the frame after it */
    MCX_RECORD_STATE,      /* change, since `at`: from mcx_engine_report_states, sorted by user */
    MCX_RECORD_KIND_COUNT,
} McxRecordKind;

typedef struct {
    McxRecordKind kind;
    McxPlace at;
    guint64 exchange; /* numbers the request, with all its copies and answers; 0 when there is none */
    McxService service;
    char *user;     /* the MC ID or, while that is unknown, the public identity */
    char *identity; /* the public identity that the request was from or for */
    char *group;
    McxFinding *finding;
    McxChange *change;
    McxStep *step;
    McxRelated *link; /* REQUEST, here, is what a reaction or Report was due to */
    McxPosition *position;
    McxCoverage *coverage;
} McxRecord;

extern const McxSchema mcx_related_schema;
extern const McxSchema mcx_finding_schema;
extern const McxSchema mcx_record_schema;

#define MCX_WANTS(kind) (1U << (kind))
#define MCX_WANTS_ALL (MCX_WANTS(MCX_RECORD_KIND_COUNT) - 1)

/* The record is borrowed: copy it with mcx_record_schema to keep it. Its strings are as captured. */
typedef struct {
    void (*receive)(const McxRecord *record, gpointer data);
    gpointer data;
    guint wants; /* MCX_WANTS bits: other kinds are not even built */
} McxSink;

static inline void mcx_sink_send(const McxSink *sink, const McxRecord *record)
{
    if (sink->wants & MCX_WANTS(record->kind))
        sink->receive(record, sink->data);
}

/* What an engine was fed since it was made or restored. */
typedef struct {
    guint64 captures;
    McxTally tally;
    guint64 users;                   /* in its state, counted once however many services they use */
    guint64 checked[MCX_RULE_COUNT]; /* how often each rule had something to judge */
} McxSummary;

/* The names that outputs use. */
const char *mcx_procedure_name(McxProcedure procedure); /* "group area notification" */
const char *mcx_aspect_name(McxAspect aspect);          /* "group-area" */
const char *mcx_role_name(McxRole role);
const char *mcx_relation_name(McxRelation relation);

/* "12 ESP packets could not be read: ..." with the option that would open them. NULL when there were none. */
char *mcx_opacity_advice(const McxTally *tally, McxOpacity opacity);
