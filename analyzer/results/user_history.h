/* A whole run's results, kept small and sorted by user and time, for the formats written at the end. */
#pragma once

#include "results/index.h"

/* In the order of the entries on one frame. */
typedef enum {
    MCX_ENTRY_MESSAGE,
    MCX_ENTRY_POSITION,
    MCX_ENTRY_CHANGE,
    MCX_ENTRY_FINDING,
} McxEntryKind;

typedef struct {
    McxMessageKind kind;
    const char *procedure;
    guint status;
    const char *summary; /* a request's summary, or a response's reason */
    const char *method;
    const char *source;
    const char *destination;
    guint16 source_port;
    guint16 destination_port;
} McxMessageEntry;

typedef struct {
    McxStateKind kind;
    gboolean is_final; /* from a STATE result */
    const char *from;
    const char *to;
} McxChangeEntry;

typedef struct {
    McxFinding *details; /* without its subject */
    const char *text;    /* the subject's, or NULL */
} McxFindingEntry;

/* Its strings are the index's, and equal ones are the same pointer. */
typedef struct {
    McxEntryKind kind;
    McxService service;
    McxFrameRef at;
    guint64 exchange;
    const char *group;
    guint64 arrival; /* counts the entries of all users */
    union {
        McxMessageEntry message;
        McxPosition position;
        McxChangeEntry change;
        McxFindingEntry finding;
    };
} McxHistoryEntry;

/* All that is known of the users with one name, in every service. */
typedef struct {
    guint64 user_id;       /* until closed */
    const char *user;      /* NULL for what belongs to nobody */
    GPtrArray *identities; /* const char * */
    GArray *entries;       /* McxHistoryEntry */
    GPtrArray *triggers;   /* McxTrigger: those with an area that were configured for this user */
    guint64 by_severity[MCX_SEVERITY_COUNT];
} McxHistory;

typedef struct {
    GPtrArray *histories; /* McxHistory, once closed: the worst off first, then by name */
    GPtrArray *triggers;  /* McxTrigger: of all users, each once */
    GArray *captures;     /* McxTimeSpan */
    GArray *gaps;         /* McxTimeSpan */
    GHashTable *roles;    /* address to bits 1 << McxRole: as what it sent requests; NETWORK for a proxy */

    /* Private. */
    McxResultIndex *index;
    GHashTable *by_user_id;     /* to McxHistory, until closed */
    GHashTable *trigger_hashes; /* of a trigger's stored form, to the McxTrigger */
    GHashTable *notifications;  /* their exchanges */
    GPtrArray *findings;
    guint64 arrivals;
} McxUserHistories;

McxUserHistories *mcx_user_histories_new(void);
void mcx_user_histories_free(McxUserHistories *all);

McxSink mcx_user_histories_sink(McxUserHistories *all);

/* Joins the histories that turn out to have one name, and sorts. Add nothing afterwards. */
void mcx_user_histories_close(McxUserHistories *all);

static inline const McxHistoryEntry *mcx_history_entry(const McxHistory *history, guint index)
{
    return &g_array_index(history->entries, McxHistoryEntry, index);
}

/* Whether it is the first transmission of an area notification. */
gboolean mcx_entry_is_notification(const McxHistoryEntry *entry);
