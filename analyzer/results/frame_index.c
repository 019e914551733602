#include "results/frame_index.h"

#include "base/list.h"

static GHashTable *new_index(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref);
}

static GPtrArray *list_at(GHashTable *index, gconstpointer key)
{
    GPtrArray *list = g_hash_table_lookup(index, key);
    if (!list) {
        list = g_ptr_array_new();
        g_hash_table_insert(index, (gpointer)key, list);
    }
    return list;
}

McxFrameIndex *mcx_frame_index_new(void)
{
    McxFrameIndex *frames = g_new0(McxFrameIndex, 1);
    frames->users = mcx_result_index_new();
    frames->allocations = g_ptr_array_new_with_free_func(g_free);
    frames->exchanges = g_hash_table_new(g_int64_hash, g_int64_equal);
    frames->messages = g_hash_table_new(NULL, NULL);
    frames->findings = g_ptr_array_new_with_free_func(mcx_result_free);
    frames->findings_on = new_index();
    frames->findings_citing = new_index();
    return frames;
}

void mcx_frame_index_free(McxFrameIndex *frames)
{
    g_hash_table_unref(frames->findings_citing);
    g_hash_table_unref(frames->findings_on);
    g_ptr_array_unref(frames->findings);
    g_hash_table_unref(frames->messages);
    g_hash_table_unref(frames->exchanges);
    g_ptr_array_unref(frames->allocations);
    mcx_result_index_free(frames->users);
    g_free(frames);
}

gboolean mcx_frame_index_is_here(const McxFrameRef *frame_ref)
{
    return frame_ref->frame && g_strcmp0(frame_ref->capture, MCX_OPEN_CAPTURE) == 0;
}

static gpointer allocate(McxFrameIndex *frames, gsize size)
{
    gpointer memory = g_malloc0(size);
    g_ptr_array_add(frames->allocations, memory);
    return memory;
}

static McxIndexedExchange *update_exchange(McxFrameIndex *frames, const McxResult *result)
{
    McxIndexedExchange *exchange = g_hash_table_lookup(frames->exchanges, &result->exchange);
    if (!exchange) {
        exchange = allocate(frames, sizeof(McxIndexedExchange));
        exchange->id = result->exchange;
        if (exchange->id)
            g_hash_table_insert(frames->exchanges, &exchange->id, exchange);
    }
    const McxExchangeMessage *sent = result->sip;
    exchange->service = result->service;
    exchange->procedure = sent->procedure;
    exchange->request = sent->request;
    if (result->user && result->user_id != exchange->user_id) {
        exchange->user_id = result->user_id;
        exchange->listed_as = mcx_result_index_intern(frames->users, result->user);
    }
    if (result->identity)
        exchange->identity = mcx_result_index_intern(frames->users, result->identity);
    if (result->group)
        exchange->group = mcx_result_index_group(frames->users, result);
    if (!exchange->summary || sent->kind == MCX_MESSAGE_REQUEST)
        exchange->summary = mcx_result_index_intern(frames->users, sent->summary);
    if (sent->kind == MCX_MESSAGE_RESPONSE) {
        exchange->response = result->at;
        exchange->status = sent->message->status;
    }
    return exchange;
}

/* The message that is being fed. Until its MESSAGE result comes it has no exchange, and is not shown. */
static McxIndexedMessage *current_message(McxFrameIndex *frames)
{
    if (frames->current)
        return frames->current;
    McxIndexedMessage *message = allocate(frames, sizeof(McxIndexedMessage));
    message->position = frames->position;
    if (frames->last)
        frames->last->next = message;
    else
        g_hash_table_insert(frames->messages, GUINT_TO_POINTER(frames->frame), message);
    return frames->current = frames->last = message;
}

/* In a frame of several messages, the one of the given exchange, or else the first. */
static McxIndexedMessage *earlier_message(McxFrameIndex *frames, const McxFrameRef *frame_ref,
                                          guint64 exchange)
{
    if (!mcx_frame_index_is_here(frame_ref))
        return NULL;
    McxIndexedMessage *first = g_hash_table_lookup(frames->messages, GUINT_TO_POINTER(frame_ref->frame));
    for (McxIndexedMessage *message = first; message; message = message->next)
        if (message->exchange && message->exchange->id == exchange)
            return message;
    return first;
}

static McxIndexedMessage *find_message(McxFrameIndex *frames, const McxResult *result)
{
    gboolean current =
        frames->feeding && result->at.frame == frames->frame && mcx_frame_index_is_here(&result->at);
    return current ? current_message(frames) : earlier_message(frames, &result->at, result->exchange);
}

static void keep_message(McxFrameIndex *frames, const McxResult *result)
{
    McxIndexedMessage *message = current_message(frames);
    message->time = result->at.time;
    message->exchange = update_exchange(frames, result);
    message->kind = result->sip->kind;
    message->source_port = result->sip->message->source_port;
    message->area_before = result->sip->area_before;
    message->area_after = result->sip->area_after;
}

static void keep_change(McxFrameIndex *frames, const McxResult *result)
{
    McxIndexedMessage *message = find_message(frames, result);
    if (!message)
        return;
    McxIndexedChange *kept = allocate(frames, sizeof(McxIndexedChange));
    *kept = (McxIndexedChange){NULL, result->change->kind, mcx_result_index_group(frames->users, result),
                               mcx_result_index_intern(frames->users, result->change->from),
                               mcx_result_index_intern(frames->users, result->change->to)};
    *(message->changes ? &message->last_change->next : &message->changes) = kept;
    message->last_change = kept;
}

static void add_link(McxFrameIndex *frames, McxIndexedMessage *message, McxRelated to, gboolean forward)
{
    if (!message || (forward && ++message->forward_links > MCX_MAX_LINKS_SHOWN))
        return;
    McxIndexedLink *kept = allocate(frames, sizeof(McxIndexedLink));
    *kept = (McxIndexedLink){NULL, to, forward};
    *(message->links ? &message->last_link->next : &message->links) = kept;
    message->last_link = kept;
}

static void keep_link(McxFrameIndex *frames, const McxResult *result)
{
    add_link(frames, find_message(frames, result), *result->link, FALSE);
    add_link(frames, earlier_message(frames, &result->link->at, 0),
             (McxRelated){result->link->relation, result->at}, TRUE);
}

typedef void (*IndexFunc)(GPtrArray *list, McxResult *finding);

static void index_finding(McxFrameIndex *frames, McxResult *finding, IndexFunc apply)
{
    if (!finding->at.frame)
        return;
    guint32 frame = mcx_frame_index_is_here(&finding->at) ? finding->at.frame : frames->frame;
    apply(list_at(frames->findings_on, GUINT_TO_POINTER(frame)), finding);
    MCX_FOREACH (McxRelated, related, finding->finding->related)
        if (related->relation != MCX_RELATION_COVERAGE && mcx_frame_index_is_here(&related->at) &&
            related->at.frame != frame)
            apply(list_at(frames->findings_citing, GUINT_TO_POINTER(related->at.frame)), finding);
}

static void push_finding(GPtrArray *list, McxResult *finding)
{
    if (!list->len || list->pdata[list->len - 1] != finding)
        g_ptr_array_add(list, finding);
}

static void pop_finding(GPtrArray *list, McxResult *finding)
{
    if (list->len && list->pdata[list->len - 1] == finding)
        g_ptr_array_remove_index(list, list->len - 1);
}

static void drop_provisional(McxFrameIndex *frames)
{
    for (; frames->provisional; frames->provisional--) {
        McxResult *last = frames->findings->pdata[frames->findings->len - 1];
        index_finding(frames, last, pop_finding);
        pop_finding(frames->findings, last);
    }
}

static void keep_finding(McxFrameIndex *frames, const McxResult *result)
{
    McxResult *copy = mcx_struct_copy(&mcx_result_desc, result);
    g_clear_pointer(&copy->finding->subject, mcx_message_unref);
    g_ptr_array_add(frames->findings, copy);
    index_finding(frames, copy, push_finding);
}

static void receive(const McxResult *result, gpointer data)
{
    McxFrameIndex *frames = data;
    if (result->kind == MCX_RESULT_FINDING) {
        drop_provisional(frames);
        keep_finding(frames, result);
    } else if (result->service == MCX_SERVICE_NONE) {
        return; /* plain SIP, which must look as it does without the plugin */
    } else if (result->kind == MCX_RESULT_MESSAGE) {
        keep_message(frames, result);
    } else if (result->kind == MCX_RESULT_TRANSITION) {
        keep_change(frames, result);
    } else if (result->kind == MCX_RESULT_LINK) {
        keep_link(frames, result);
    } else {
        mcx_result_index_add(frames->users, result);
    }
}

McxSink mcx_frame_index_sink(McxFrameIndex *frames)
{
    drop_provisional(frames);
    return (McxSink){receive, frames,
                     MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_MESSAGE) |
                         MCX_WANTS(MCX_RESULT_TRANSITION) | MCX_WANTS(MCX_RESULT_LINK) |
                         MCX_WANTS(MCX_RESULT_IDENTITY)};
}

static void receive_provisional(const McxResult *result, gpointer data)
{
    McxFrameIndex *frames = data;
    keep_finding(frames, result);
    frames->provisional++;
}

McxSink mcx_frame_index_provisional_sink(McxFrameIndex *frames)
{
    drop_provisional(frames);
    return (McxSink){receive_provisional, frames, MCX_WANTS(MCX_RESULT_FINDING)};
}

void mcx_frame_index_begin_frame(McxFrameIndex *frames, guint32 frame)
{
    drop_provisional(frames);
    /* A frame that a read filter drops leaves its number to the next. */
    if (frame == frames->frame) {
        g_hash_table_remove(frames->messages, GUINT_TO_POINTER(frame));
        g_hash_table_remove(frames->findings_on, GUINT_TO_POINTER(frame));
    }
    frames->frame = frame;
    frames->last = NULL;
}

void mcx_frame_index_begin_event(McxFrameIndex *frames, const McxInputEvent *event, guint position)
{
    frames->feeding = event->kind == MCX_EVENT_MESSAGE;
    frames->position = position;
    frames->current = NULL;
}

gboolean mcx_frame_index_has_mc_traffic(const McxFrameIndex *frames)
{
    return g_hash_table_size(frames->messages) > 0;
}

const McxIndexedMessage *mcx_frame_index_messages(const McxFrameIndex *frames, guint32 frame)
{
    return g_hash_table_lookup(frames->messages, GUINT_TO_POINTER(frame));
}

const char *mcx_frame_index_user_name(const McxFrameIndex *frames, const McxIndexedExchange *exchange)
{
    return mcx_result_index_user_name(frames->users, exchange->user_id, exchange->listed_as);
}

const GPtrArray *mcx_frame_index_findings_citing(const McxFrameIndex *frames, guint32 frame)
{
    return g_hash_table_lookup(frames->findings_citing, GUINT_TO_POINTER(frame));
}

const GPtrArray *mcx_frame_index_findings_on(const McxFrameIndex *frames, guint32 frame)
{
    return g_hash_table_lookup(frames->findings_on, GUINT_TO_POINTER(frame));
}
