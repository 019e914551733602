/* A whole run's records, kept small and sorted by user and time, for the formats that are written at the end.
 */
#pragma once

#include "output/map_shape.h"
#include "output/report.h"

/* In the order of the entries on one frame. */
typedef enum {
    MCX_ENTRY_STEP,
    MCX_ENTRY_POSITION,
    MCX_ENTRY_CHANGE,
    MCX_ENTRY_FINDING,
} McxEntryKind;

typedef struct {
    McxMessageKind kind;
    const char *procedure;
    guint status;
    const char *words; /* a request's summary, or a response's reason */
    const char *method;
    const char *source;
    const char *destination;
    guint16 source_port;
    guint16 destination_port;
} McxStepEntry;

typedef struct {
    McxStateKind aspect;
    gboolean is_final; /* from a STATE record */
    const char *from;
    const char *to;
} McxChangeEntry;

typedef struct {
    McxFinding *finding; /* without its subject */
    const char *text;    /* the subject's, or NULL */
} McxFindingEntry;

/* Its strings are the chronicle's, and equal ones are the same pointer. */
typedef struct {
    McxEntryKind kind;
    McxService service;
    McxFrameRef at;
    guint64 exchange;
    const char *group;
    union {
        McxStepEntry step;
        McxPosition position;
        McxChangeEntry change;
        McxFindingEntry found;
    };
} McxHistoryEntry;

/* All that is known of one user. */
typedef struct {
    const char *user;      /* NULL for what belongs to nobody */
    GPtrArray *identities; /* const char * */
    GArray *entries;       /* McxHistoryEntry */
    GPtrArray *figures;    /* McxMapShape: configured for this user */
    guint64 by_severity[MCX_SEVERITY_COUNT];
} McxHistory;

typedef struct {
    GPtrArray *histories; /* McxHistory, once closed: the worst off first, then by name */
    GPtrArray *figures;   /* McxMapShape, each numbered by its place here */
    GArray *captures;     /* McxTimeSpan */
    GArray *gaps;         /* McxTimeSpan */
    GHashTable
        *roles; /* address to the bits 1 << McxRole: as what it sent requests; NETWORK for passing on */
    struct McxUserHistoryIndex *index;
} McxUserHistories;

/* A McxWriter's `begin` and `free`, for one whose state is a chronicle. */
McxSink mcx_user_histories_begin(const McxReportOptions *options);
void mcx_user_histories_free(gpointer state);

/* Gives each user what was listed under their identities, and sorts. Add nothing afterwards. */
void mcx_user_histories_close(McxUserHistories *chronicle);

static inline const McxHistoryEntry *mcx_history_entry(const McxHistory *history, guint index)
{
    return &g_array_index(history->entries, McxHistoryEntry, index);
}

/* Whether it is the first transmission of an area notification. */
gboolean mcx_entry_is_notification(const McxHistoryEntry *entry);
