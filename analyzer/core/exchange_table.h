/* The exchanges that the analyzer remembers. One is a request from end to end, with all its copies and
 * responses. */
#pragma once

#include "core/classification.h"
#include "core/timers.h"

/* One SIP transaction of a request: its copies with one top Via. */
typedef struct {
    guint64 request_key; /* of Call-ID, CSeq and From tag */
    guint64 branch;
    guint via_count;
    gboolean outranked; /* a border controller's copy, or an attempt that was challenged: it never counts */
    guint64 source;     /* hashes, since the addresses go with the messages */
    guint64 destination;

    McxFrameRef at; /* its first transmission; frame 0 when only a response was seen */
    McxTime clock;
    guint retransmissions;
    McxTime last_clock;
    const char *last_capture;

    guint status; /* of its final response, or 0 */
    McxFrameRef response_at;
    McxTime response_clock;

    /* Held until the request is done and settled. */
    McxMessage *message;
    McxMessage *response;
} McxTransaction;

/* Stored in case files: only append. */
typedef enum {
    MCX_PHASE_UNSEEN, /* only responses so far */
    MCX_PHASE_OPEN,
    MCX_PHASE_CHALLENGED,
    MCX_PHASE_DONE,
    MCX_PHASE_COUNT,
} McxPhase;

/* When one capture first showed a request and its response. */
typedef struct {
    const char *capture;
    McxTime request_time;
    McxTime response_time;
} McxCaptureTimes;

enum {
    MCX_CONTENT_KEYS = 2
};

typedef struct {
    McxTimer timer; /* first, so that the two pointers convert */
    guint64 number;
    McxPhase phase;
    McxTime forget_at;
    GPtrArray *hops; /* McxTransaction */
    /* Keys for a border controller's copy and, once challenged, for the retry. 0 is none. */
    guint64 content_keys[MCX_CONTENT_KEYS];
    guint64 retry;

    /* From the copy nearest the sender. */
    guint nearest; /* in hops */
    McxFrameRef at;
    McxTime clock;
    McxClassification request;
    char *user;
    char *identity;

    McxTime timeout;
    guint status; /* that it was concluded with; 0 when no response came in time */

    /* Findings wait until a nearer copy or a challenge can no longer take them back. */
    gboolean settled;
    GPtrArray *form_findings;   /* McxResult: checked afresh on a nearer copy */
    GPtrArray *sticky_findings; /* McxResult: checked once, against the state that it found */
    GPtrArray *raised;          /* char *: the ids of the rules whose findings are sent */

    McxCaptureTimes times;
    GPtrArray *other_times; /* McxCaptureTimes */

    McxSlot *state;

    GList link; /* in the queue to be forgotten; not stored */
} McxExchange;

typedef struct {
    GHashTable *index; /* every key of every exchange */
    GQueue known;      /* in the order in which they are forgotten */
    GQueue unseen;
    guint open_count;
} McxExchangeTable;

extern const McxStructDesc mcx_capture_times_desc;
extern const McxStructDesc mcx_exchange_desc;
extern const McxStructDesc mcx_held_finding_desc; /* a McxResult that is a finding */

McxExchange *mcx_exchanges_find(const McxAnalyzer *analyzer, guint64 key);

/* `key` lies inside the exchange, and must be taken out of the index before it changes. */
void mcx_exchanges_index(McxAnalyzer *analyzer, McxExchange *exchange, guint64 *key);
void mcx_exchanges_unindex(McxAnalyzer *analyzer, const McxExchange *exchange, const guint64 *key);

/* A new one in the phase UNSEEN. */
McxExchange *mcx_exchanges_add(McxAnalyzer *analyzer);

/* Takes over a restored one, less its timer. */
void mcx_exchanges_insert(McxAnalyzer *analyzer, McxExchange *exchange);

void mcx_exchanges_set_phase(McxAnalyzer *analyzer, McxExchange *exchange, McxPhase phase);
void mcx_exchanges_remove(McxAnalyzer *analyzer, McxExchange *exchange);
void mcx_exchanges_forget_old(McxAnalyzer *analyzer, McxTime now);

static inline McxTransaction *mcx_exchange_hop(const McxExchange *exchange)
{
    return exchange->hops->pdata[exchange->nearest];
}

/* The copy nearest the sender. NULL once the request is done and settled. */
static inline McxMessage *mcx_exchange_message(const McxExchange *exchange)
{
    return mcx_exchange_hop(exchange)->message;
}

static inline gboolean mcx_status_is_success(guint status)
{
    return status >= 200 && status < 300;
}

static inline gboolean mcx_status_is_challenge(guint status)
{
    return status == 401 || status == 407;
}

static inline gboolean mcx_is_accepted(const McxTransaction *hop)
{
    return hop && mcx_status_is_success(hop->status);
}

/* Unanswered is neither: the request may have taken effect unseen. */
static inline gboolean mcx_is_refused(const McxTransaction *hop)
{
    return hop && !mcx_status_is_success(hop->status);
}

/* Whether a response on this hop is the request's response. */
gboolean mcx_exchange_counts_hop(const McxExchange *exchange, const McxTransaction *hop);

/* NULL when it has none. */
McxUser *mcx_exchange_user(const McxAnalyzer *analyzer, const McxExchange *exchange);
