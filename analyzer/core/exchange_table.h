/* The requests that the analyzer remembers, each with its copies and answers. */
#pragma once

#include "core/classification.h"
#include "core/timers.h"
#include "core/users.h"

/* One SIP transaction of a request: its copies with one top Via. */
typedef struct {
    guint64 call; /* of Call-ID, CSeq and From tag */
    guint64 branch;
    guint via_count;
    gboolean outranked; /* a border controller's copy, or an attempt that was challenged: it never counts */
    guint64 source;     /* hashes, since the addresses go with the messages */
    guint64 destination;

    McxFrameRef at; /* its first transmission; frame 0 when only an answer was seen */
    McxTime clock;
    guint retransmissions;
    McxTime last_clock;
    const char *last_capture;

    guint status; /* of its final response, or 0 */
    McxFrameRef answer_at;
    McxTime answer_clock;

    /* Held until the request is done and settled. */
    McxMessage *message;
    McxMessage *answer;
} McxTransaction;

/* Stored in case files: only append. */
typedef enum {
    MCX_PHASE_UNSEEN, /* only answers so far */
    MCX_PHASE_OPEN,
    MCX_PHASE_CHALLENGED,
    MCX_PHASE_DONE,
    MCX_PHASE_COUNT,
} McxPhase;

/* When one capture first showed a request and its answer. */
typedef struct {
    const char *capture;
    McxTime asked;
    McxTime answered;
} McxCaptureTimes;

enum {
    MCX_LIKENESS_COUNT = 2
};

typedef struct {
    McxTimer timer; /* first, so that the two pointers convert */
    guint64 number;
    McxPhase phase;
    McxTime forget_at;
    GPtrArray *hops; /* McxTransaction */
    /* Keys for a border controller's copy and, once challenged, for the retry. 0 is none. */
    guint64 likeness[MCX_LIKENESS_COUNT];
    guint64 retry;

    /* From the copy nearest the sender. */
    guint nearest; /* in hops */
    McxFrameRef at;
    McxTime clock;
    McxClassification reading;
    char *user;
    char *identity;

    McxTime timeout;
    guint status; /* that it was concluded with; 0 when no answer came in time */
    gboolean late_noted;
    guint64 answer_fingerprint; /* of the last response whose bodies were judged */

    /* Findings wait until a nearer copy or a challenge can no longer take them back. */
    gboolean settled;
    GPtrArray *form_findings;    /* McxResult: judged afresh on a nearer copy */
    GPtrArray *history_findings; /* McxResult: judged once, against the state that it found */
    guint64 raised;              /* a bit for each McxRule already sent */

    /* Addressed to the MC ID with no binding to compare: the answer decides. */
    gboolean names_mc_id;
    gboolean sender_seen;
    /* What its 200 replaced, in case a nearer copy shows that the 200 never got there. */
    gboolean applied;
    McxFlag replaced[MCX_AREA_KIND_COUNT];

    McxCaptureTimes sighting;
    GPtrArray *other_sightings; /* McxCaptureTimes */

    GList link; /* in the queue to be forgotten; not stored */
} McxExchange;

typedef struct {
    GHashTable *index; /* every key of every request */
    GQueue known;      /* in the order in which they are forgotten */
    GQueue unseen;
    guint open_count;
} McxExchangeTable;

extern const McxStructDesc mcx_hop_desc;
extern const McxStructDesc mcx_sighting_desc;
extern const McxStructDesc mcx_exchange_desc;

void mcx_exchanges_init(McxExchangeTable *requests);
void mcx_exchanges_clear(McxExchangeTable *requests);

McxExchange *mcx_exchanges_find(const McxAnalyzer *analyzer, guint64 key);

/* `key` lies inside the request, and must be taken out of the index before it changes. */
void mcx_exchanges_index(McxAnalyzer *analyzer, McxExchange *request, guint64 *key);
void mcx_exchanges_unindex(McxAnalyzer *analyzer, const McxExchange *request, const guint64 *key);

/* A new request in the phase UNSEEN. */
McxExchange *mcx_exchanges_add(McxAnalyzer *analyzer);

/* Takes over a restored request, less its timer. */
void mcx_exchanges_insert(McxAnalyzer *analyzer, McxExchange *request);

void mcx_exchanges_set_phase(McxAnalyzer *analyzer, McxExchange *request, McxPhase phase);
void mcx_exchanges_remove(McxAnalyzer *analyzer, McxExchange *request);
void mcx_exchanges_forget_old(McxAnalyzer *analyzer, McxTime now);

static inline McxTransaction *mcx_exchange_hop(const McxExchange *request)
{
    return request->hops->pdata[request->nearest];
}

/* The copy nearest the sender. NULL once the request is done and settled. */
static inline McxMessage *mcx_exchange_message(const McxExchange *request)
{
    return mcx_exchange_hop(request)->message;
}

static inline gboolean mcx_status_is_success(guint status)
{
    return status >= 200 && status < 300;
}

/* Whether an answer on this hop is the request's answer. */
gboolean mcx_exchange_counts_hop(const McxExchange *request, const McxTransaction *hop);

/* NULL when it has none. */
McxUser *mcx_exchange_user(const McxAnalyzer *analyzer, const McxExchange *request);
