#include "results/frame_index.h"

#include "base/list.h"

struct McxFrameIndex {
    McxResultIndex *index;
    GPtrArray *allocations;
    GHashTable *exchanges; /* id -> McxExchangeNote */
    GHashTable *entries;   /* frame -> its first McxMessageNote */

    GPtrArray *findings;
    guint provisional; /* how many at the end of `findings` */
    GHashTable *findings_on;
    GHashTable *findings_citing;

    guint32 frame;
    gboolean feeding; /* a message of that frame */
    guint message;
    McxMessageNote *current; /* that message's, once it has one */
    McxMessageNote *last;    /* that frame's */
};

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

static void free_record(gpointer record)
{
    mcx_struct_free(&mcx_result_desc, record);
}

McxFrameIndex *mcx_frame_index_new(void)
{
    McxFrameIndex *journal = g_new0(McxFrameIndex, 1);
    journal->index = mcx_result_index_new();
    journal->allocations = g_ptr_array_new_with_free_func(g_free);
    journal->exchanges = g_hash_table_new(g_int64_hash, g_int64_equal);
    journal->entries = g_hash_table_new(NULL, NULL);
    journal->findings = g_ptr_array_new_with_free_func(free_record);
    journal->findings_on = new_index();
    journal->findings_citing = new_index();
    return journal;
}

void mcx_frame_index_free(McxFrameIndex *journal)
{
    g_hash_table_unref(journal->findings_citing);
    g_hash_table_unref(journal->findings_on);
    g_ptr_array_unref(journal->findings);
    g_hash_table_unref(journal->entries);
    g_hash_table_unref(journal->exchanges);
    g_ptr_array_unref(journal->allocations);
    mcx_result_index_free(journal->index);
    g_free(journal);
}

gboolean mcx_frame_index_is_here(const McxFrameRef *place)
{
    return place->frame && g_strcmp0(place->capture, MCX_OPEN_CAPTURE) == 0;
}

static const char *intern(McxFrameIndex *journal, const char *text)
{
    return mcx_result_index_intern(journal->index, text);
}

static gpointer allocate(McxFrameIndex *journal, gsize size)
{
    gpointer memory = g_malloc0(size);
    g_ptr_array_add(journal->allocations, memory);
    return memory;
}

static McxExchangeNote *update_exchange(McxFrameIndex *journal, const McxResult *record)
{
    McxExchangeNote *exchange = g_hash_table_lookup(journal->exchanges, &record->exchange);
    if (!exchange) {
        exchange = allocate(journal, sizeof(McxExchangeNote));
        exchange->id = record->exchange;
        if (exchange->id)
            g_hash_table_insert(journal->exchanges, &exchange->id, exchange);
    }
    const McxExchangeMessage *step = record->step;
    exchange->service = record->service;
    exchange->procedure = step->procedure;
    exchange->request = step->request;
    if (record->user && record->user_id != exchange->user_id) {
        exchange->user_id = record->user_id;
        exchange->listed_as = intern(journal, record->user);
    }
    if (record->identity)
        exchange->identity = intern(journal, record->identity);
    if (record->group)
        exchange->group = mcx_result_index_group(journal->index, record);
    if (!exchange->summary || step->kind == MCX_MESSAGE_REQUEST)
        exchange->summary = intern(journal, step->summary);
    if (step->kind == MCX_MESSAGE_ANSWER) {
        exchange->answer = record->at;
        exchange->status = step->message->status;
    }
    return exchange;
}

/* The entry of the message that is being fed. Until its STEP comes it has no exchange, and is not shown. */
static McxMessageNote *current_entry(McxFrameIndex *journal)
{
    if (journal->current)
        return journal->current;
    McxMessageNote *entry = allocate(journal, sizeof(McxMessageNote));
    entry->message = journal->message;
    if (journal->last)
        journal->last->next = entry;
    else
        g_hash_table_insert(journal->entries, GUINT_TO_POINTER(journal->frame), entry);
    return journal->current = journal->last = entry;
}

/* In a frame of several messages, the one of the given exchange, or else the first. */
static McxMessageNote *earlier_entry(McxFrameIndex *journal, const McxFrameRef *place, guint64 exchange)
{
    if (!mcx_frame_index_is_here(place))
        return NULL;
    McxMessageNote *first = g_hash_table_lookup(journal->entries, GUINT_TO_POINTER(place->frame));
    for (McxMessageNote *entry = first; entry; entry = entry->next)
        if (entry->exchange && entry->exchange->id == exchange)
            return entry;
    return first;
}

static McxMessageNote *find_entry(McxFrameIndex *journal, const McxResult *record)
{
    gboolean current =
        journal->feeding && record->at.frame == journal->frame && mcx_frame_index_is_here(&record->at);
    return current ? current_entry(journal) : earlier_entry(journal, &record->at, record->exchange);
}

static void keep_step(McxFrameIndex *journal, const McxResult *record)
{
    McxMessageNote *entry = current_entry(journal);
    entry->time = record->at.time;
    entry->exchange = update_exchange(journal, record);
    entry->kind = record->step->kind;
    entry->source_port = record->step->message->source_port;
    entry->area_before = record->step->area_before;
    entry->area_after = record->step->area_after;
}

static void keep_change(McxFrameIndex *journal, const McxResult *record)
{
    McxMessageNote *entry = find_entry(journal, record);
    if (!entry)
        return;
    McxChangeNote *note = allocate(journal, sizeof(McxChangeNote));
    *note = (McxChangeNote){NULL, record->change->aspect, mcx_result_index_group(journal->index, record),
                            intern(journal, record->change->from), intern(journal, record->change->to)};
    *(entry->changes ? &entry->last_change->next : &entry->changes) = note;
    entry->last_change = note;
}

static void add_link(McxFrameIndex *journal, McxMessageNote *entry, McxRelated to, gboolean forward)
{
    if (!entry || (forward && ++entry->forward_links > MCX_MAX_LINKS_SHOWN))
        return;
    McxLinkNote *note = allocate(journal, sizeof(McxLinkNote));
    *note = (McxLinkNote){NULL, to, forward};
    *(entry->links ? &entry->last_link->next : &entry->links) = note;
    entry->last_link = note;
}

static void keep_link(McxFrameIndex *journal, const McxResult *record)
{
    add_link(journal, find_entry(journal, record), *record->link, FALSE);
    add_link(journal, earlier_entry(journal, &record->link->place, 0),
             (McxRelated){record->link->relation, record->at}, TRUE);
}

typedef void (*IndexFunc)(GPtrArray *list, McxResult *finding);

static void index_finding(McxFrameIndex *journal, McxResult *finding, IndexFunc apply)
{
    if (!finding->at.frame)
        return;
    guint32 frame = mcx_frame_index_is_here(&finding->at) ? finding->at.frame : journal->frame;
    apply(list_at(journal->findings_on, GUINT_TO_POINTER(frame)), finding);
    MCX_FOREACH (McxRelated, related, finding->finding->related)
        if (related->relation != MCX_RELATION_COVERAGE && mcx_frame_index_is_here(&related->place) &&
            related->place.frame != frame)
            apply(list_at(journal->findings_citing, GUINT_TO_POINTER(related->place.frame)), finding);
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

static void drop_provisional(McxFrameIndex *journal)
{
    for (; journal->provisional; journal->provisional--) {
        McxResult *last = journal->findings->pdata[journal->findings->len - 1];
        index_finding(journal, last, pop_finding);
        pop_finding(journal->findings, last);
    }
}

static void keep_finding(McxFrameIndex *journal, const McxResult *record)
{
    McxResult *copy = mcx_struct_copy(&mcx_result_desc, record);
    g_clear_pointer(&copy->finding->subject, mcx_message_unref);
    g_ptr_array_add(journal->findings, copy);
    index_finding(journal, copy, push_finding);
}

static void receive(const McxResult *record, gpointer data)
{
    McxFrameIndex *journal = data;
    if (record->kind == MCX_RESULT_FINDING) {
        drop_provisional(journal);
        keep_finding(journal, record);
    } else if (record->service == MCX_SERVICE_NONE) {
        return; /* plain SIP, which must look as it does without the plugin */
    } else if (record->kind == MCX_RESULT_MESSAGE) {
        keep_step(journal, record);
    } else if (record->kind == MCX_RESULT_TRANSITION) {
        keep_change(journal, record);
    } else if (record->kind == MCX_RESULT_LINK) {
        keep_link(journal, record);
    } else {
        mcx_result_index_add(journal->index, record);
    }
}

McxSink mcx_frame_index_sink(McxFrameIndex *journal)
{
    drop_provisional(journal);
    return (McxSink){receive, journal,
                     MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_MESSAGE) |
                         MCX_WANTS(MCX_RESULT_TRANSITION) | MCX_WANTS(MCX_RESULT_LINK) |
                         MCX_WANTS(MCX_RESULT_IDENTITY)};
}

static void receive_provisional(const McxResult *record, gpointer data)
{
    McxFrameIndex *journal = data;
    keep_finding(journal, record);
    journal->provisional++;
}

McxSink mcx_frame_index_provisional_sink(McxFrameIndex *journal)
{
    drop_provisional(journal);
    return (McxSink){receive_provisional, journal, MCX_WANTS(MCX_RESULT_FINDING)};
}

void mcx_frame_index_begin_frame(McxFrameIndex *journal, guint32 frame)
{
    drop_provisional(journal);
    /* A frame that a read filter drops leaves its number to the next. */
    if (frame == journal->frame) {
        g_hash_table_remove(journal->entries, GUINT_TO_POINTER(frame));
        g_hash_table_remove(journal->findings_on, GUINT_TO_POINTER(frame));
    }
    journal->frame = frame;
    journal->last = NULL;
}

void mcx_frame_index_begin_event(McxFrameIndex *journal, const McxInputEvent *event, guint message)
{
    journal->feeding = event->kind == MCX_EVENT_MESSAGE;
    journal->message = message;
    journal->current = NULL;
}

gboolean mcx_frame_index_has_mc_traffic(const McxFrameIndex *journal)
{
    return g_hash_table_size(journal->entries) > 0;
}

const McxMessageNote *mcx_frame_index_entries(const McxFrameIndex *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->entries, GUINT_TO_POINTER(frame));
}

const McxResultIndex *mcx_frame_index_users(const McxFrameIndex *journal)
{
    return journal->index;
}

const char *mcx_frame_index_user_name(const McxFrameIndex *journal, const McxExchangeNote *exchange)
{
    return mcx_result_index_user_name(journal->index, exchange->user_id, exchange->listed_as);
}

const GPtrArray *mcx_frame_index_findings(const McxFrameIndex *journal)
{
    return journal->findings;
}

const GPtrArray *mcx_frame_index_findings_citing(const McxFrameIndex *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->findings_citing, GUINT_TO_POINTER(frame));
}

const GPtrArray *mcx_frame_index_findings_on(const McxFrameIndex *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->findings_on, GUINT_TO_POINTER(frame));
}
