#include "core/module.h"

#define MEMORY_SPAN (320 * MCX_SECOND)
/* A response comes before its request only when two captures' clocks differ. */
#define UNSEEN_SPAN (32 * MCX_SECOND)

static const McxField transaction_fields[] = {
    MCX_PLAIN(1, INT64, McxTransaction, request_key),
    MCX_PLAIN(2, INT64, McxTransaction, branch),
    MCX_PLAIN(3, INT, McxTransaction, via_count),
    MCX_PLAIN(4, INT, McxTransaction, outranked),
    MCX_PLAIN(5, INT64, McxTransaction, source),
    MCX_PLAIN(6, INT64, McxTransaction, destination),
    MCX_FIELD(7, STRUCT, McxTransaction, at, &mcx_frame_ref_desc),
    MCX_PLAIN(8, TIME, McxTransaction, clock),
    MCX_PLAIN(9, INT, McxTransaction, retransmissions),
    MCX_PLAIN(10, TIME, McxTransaction, last_clock),
    MCX_PLAIN(11, INTERNED, McxTransaction, last_capture),
    MCX_PLAIN(12, INT, McxTransaction, status),
    MCX_FIELD(13, STRUCT, McxTransaction, response_at, &mcx_frame_ref_desc),
    MCX_PLAIN(14, TIME, McxTransaction, response_clock),
    MCX_FIELD(15, POINTER, McxTransaction, message, &mcx_message_desc),
    MCX_FIELD(16, POINTER, McxTransaction, response, &mcx_message_desc),
};
static const McxStructDesc transaction_desc = MCX_STRUCT_DESC(McxTransaction, transaction_fields);

static const McxField capture_times_fields[] = {
    MCX_PLAIN(1, INTERNED, McxCaptureTimes, capture),
    MCX_PLAIN(2, TIME, McxCaptureTimes, request_time),
    MCX_PLAIN(3, TIME, McxCaptureTimes, response_time),
};
const McxStructDesc mcx_capture_times_desc = MCX_STRUCT_DESC(McxCaptureTimes, capture_times_fields);

static const McxField exchange_fields[] = {
    MCX_FIELD(1, STRUCT, McxExchange, timer, &mcx_timer_desc),
    MCX_PLAIN(2, INT64, McxExchange, number),
    MCX_ENUM(3, McxExchange, phase, MCX_PHASE_COUNT),
    MCX_PLAIN(4, TIME, McxExchange, forget_at),
    MCX_FIELD(5, LIST, McxExchange, hops, &transaction_desc),
    MCX_PLAIN(6, INT64, McxExchange, content_keys[0]),
    MCX_PLAIN(7, INT64, McxExchange, content_keys[1]),
    MCX_PLAIN(8, INT64, McxExchange, retry),
    MCX_PLAIN(9, INT, McxExchange, nearest),
    MCX_FIELD(10, STRUCT, McxExchange, at, &mcx_frame_ref_desc),
    MCX_PLAIN(11, TIME, McxExchange, clock),
    MCX_FIELD(12, STRUCT, McxExchange, request, &mcx_classification_desc),
    MCX_PLAIN(13, STRING, McxExchange, user),
    MCX_PLAIN(14, STRING, McxExchange, identity),
    MCX_PLAIN(15, TIME, McxExchange, timeout),
    MCX_PLAIN(16, INT, McxExchange, status),
    MCX_PLAIN(19, INT, McxExchange, settled),
    MCX_FIELD(20, LIST, McxExchange, form_findings, &mcx_held_finding_desc),
    MCX_FIELD(21, LIST, McxExchange, sticky_findings, &mcx_held_finding_desc),
    MCX_FIELD(28, STRUCT, McxExchange, times, &mcx_capture_times_desc),
    MCX_FIELD(29, LIST, McxExchange, other_times, &mcx_capture_times_desc),
    MCX_PLAIN(30, STRINGS, McxExchange, raised),
    MCX_STATE_FIELD(McxExchange),
};
const McxStructDesc mcx_exchange_desc = MCX_STRUCT_DESC(McxExchange, exchange_fields);

McxExchange *mcx_exchanges_find(const McxAnalyzer *analyzer, guint64 key)
{
    return g_hash_table_lookup(analyzer->exchanges.index, &key);
}

void mcx_exchanges_index(McxAnalyzer *analyzer, McxExchange *exchange, guint64 *key)
{
    const McxExchange *rival = *key ? mcx_exchanges_find(analyzer, *key) : NULL;
    /* The newest holds a shared key, in whatever order they are restored. */
    if (*key && (!rival || rival->clock <= exchange->clock))
        g_hash_table_replace(analyzer->exchanges.index, key, exchange);
}

void mcx_exchanges_unindex(McxAnalyzer *analyzer, const McxExchange *exchange, const guint64 *key)
{
    if (*key && mcx_exchanges_find(analyzer, *key) == exchange)
        g_hash_table_remove(analyzer->exchanges.index, key);
}

static GQueue *queue_of(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    return exchange->phase == MCX_PHASE_UNSEEN ? &analyzer->exchanges.unseen : &analyzer->exchanges.known;
}

static gboolean is_open(McxPhase phase)
{
    return phase == MCX_PHASE_OPEN || phase == MCX_PHASE_CHALLENGED;
}

void mcx_exchanges_insert(McxAnalyzer *analyzer, McxExchange *exchange)
{
    exchange->link.data = exchange;
    g_queue_push_tail_link(queue_of(analyzer, exchange), &exchange->link);
    analyzer->exchanges.open_count += is_open(exchange->phase);
    MCX_FOREACH (McxTransaction, hop, exchange->hops)
        mcx_exchanges_index(analyzer, exchange, &hop->request_key);
    for (guint i = 0; i < MCX_CONTENT_KEYS; i++)
        mcx_exchanges_index(analyzer, exchange, &exchange->content_keys[i]);
    mcx_exchanges_index(analyzer, exchange, &exchange->retry);
}

McxExchange *mcx_exchanges_add(McxAnalyzer *analyzer)
{
    McxExchange *exchange = mcx_struct_new(&mcx_exchange_desc);
    exchange->forget_at = analyzer->now + UNSEEN_SPAN;
    mcx_exchanges_insert(analyzer, exchange);
    return exchange;
}

static void requeue(McxAnalyzer *analyzer, McxExchange *exchange, GQueue *from, McxTime now)
{
    g_queue_unlink(from, &exchange->link);
    g_queue_push_tail_link(&analyzer->exchanges.known, &exchange->link);
    exchange->forget_at = now + MEMORY_SPAN;
}

void mcx_exchanges_set_phase(McxAnalyzer *analyzer, McxExchange *exchange, McxPhase phase)
{
    if (exchange->phase == MCX_PHASE_UNSEEN)
        requeue(analyzer, exchange, &analyzer->exchanges.unseen, analyzer->now);
    analyzer->exchanges.open_count += is_open(phase) - is_open(exchange->phase);
    exchange->phase = phase;
}

void mcx_exchanges_remove(McxAnalyzer *analyzer, McxExchange *exchange)
{
    MCX_FOREACH (const McxTransaction, hop, exchange->hops)
        mcx_exchanges_unindex(analyzer, exchange, &hop->request_key);
    for (guint i = 0; i < MCX_CONTENT_KEYS; i++)
        mcx_exchanges_unindex(analyzer, exchange, &exchange->content_keys[i]);
    mcx_exchanges_unindex(analyzer, exchange, &exchange->retry);
    g_queue_unlink(queue_of(analyzer, exchange), &exchange->link);
    mcx_struct_free(&mcx_exchange_desc, exchange);
}

/* Under a flood the oldest go early, so that memory has a bound. */
static McxExchange *first_to_forget(const GQueue *queue, McxTime now)
{
    McxExchange *oldest = queue->head ? queue->head->data : NULL;
    return oldest && (oldest->forget_at < now || queue->length > 2 * MCX_MAX_OPEN_REQUESTS) ? oldest : NULL;
}

void mcx_exchanges_forget_old(McxAnalyzer *analyzer, McxTime now)
{
    McxExchangeTable *exchanges = &analyzer->exchanges;
    for (McxExchange *exchange; (exchange = first_to_forget(&exchanges->unseen, now));)
        mcx_exchanges_remove(analyzer, exchange);
    for (guint left = exchanges->known.length; left > 0; left--) {
        McxExchange *exchange = first_to_forget(&exchanges->known, now);
        if (!exchange)
            break;
        if (exchange->timer.slot) {
            requeue(analyzer, exchange, &exchanges->known, now);
            continue;
        }
        mcx_clock_skew_remember(analyzer, exchange);
        mcx_exchanges_remove(analyzer, exchange);
    }
}

gboolean mcx_exchange_counts_hop(const McxExchange *exchange, const McxTransaction *hop)
{
    guint nearest = mcx_exchange_hop(exchange)->via_count;
    /* A response with fewer Via values has come still nearer the sender than any captured copy. */
    return !hop->outranked && (hop->at.frame ? hop->via_count == nearest : hop->via_count < nearest);
}

McxUser *mcx_exchange_user(const McxAnalyzer *analyzer, const McxExchange *exchange)
{
    McxUser *user = mcx_user_find(analyzer, exchange->request.service, exchange->user);
    if (user || !exchange->user)
        return user;
    /* It was listed under its identity, and has since got its MC ID. */
    return mcx_identity_owner(analyzer, exchange->request.service, &(McxUri){exchange->user});
}
