#include "results/user_history.h"

#include "base/hash.h"
#include "base/list.h"

enum {
    MAX_TRIGGERS_PER_USER = 256,
    MAX_SHOWN_IDENTITIES = 16
};

static void free_history(gpointer data)
{
    McxHistory *history = data;
    g_ptr_array_unref(history->identities);
    g_array_unref(history->entries);
    g_ptr_array_unref(history->triggers);
    g_free(history);
}

static void free_finding(gpointer finding)
{
    mcx_struct_free(&mcx_finding_desc, finding);
}

static void free_trigger(gpointer trigger)
{
    mcx_struct_free(&mcx_trigger_desc, trigger);
}

McxUserHistories *mcx_user_histories_new(void)
{
    McxUserHistories chronicle = {
        .histories = g_ptr_array_new_with_free_func(free_history),
        .triggers = g_ptr_array_new_with_free_func(free_trigger),
        .captures = g_array_new(FALSE, FALSE, sizeof(McxTimeSpan)),
        .gaps = g_array_new(FALSE, FALSE, sizeof(McxTimeSpan)),
        .roles = g_hash_table_new(NULL, NULL),
        .index = mcx_result_index_new(),
        .by_user_id = g_hash_table_new(mcx_hash_int64, g_int64_equal),
        .trigger_hashes = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
        .notifications = g_hash_table_new(NULL, NULL),
        .findings = g_ptr_array_new_with_free_func(free_finding),
    };
    return g_memdup2(&chronicle, sizeof chronicle);
}

void mcx_user_histories_free(McxUserHistories *chronicle)
{
    g_ptr_array_unref(chronicle->histories);
    g_ptr_array_unref(chronicle->triggers);
    g_array_unref(chronicle->captures);
    g_array_unref(chronicle->gaps);
    g_hash_table_unref(chronicle->roles);
    mcx_result_index_free(chronicle->index);
    g_hash_table_unref(chronicle->by_user_id);
    g_hash_table_unref(chronicle->trigger_hashes);
    g_hash_table_unref(chronicle->notifications);
    g_ptr_array_unref(chronicle->findings);
    g_free(chronicle);
}

static const char *keep(McxUserHistories *chronicle, const char *text)
{
    return mcx_result_index_intern(chronicle->index, text);
}

static McxHistory *history_of(McxUserHistories *chronicle, const McxResult *record)
{
    McxHistory *history = g_hash_table_lookup(chronicle->by_user_id, &record->user_id);
    if (history)
        return history;
    history = g_new(McxHistory, 1);
    *history = (McxHistory){record->user_id, keep(chronicle, record->user), g_ptr_array_new(),
                            g_array_new(FALSE, FALSE, sizeof(McxHistoryEntry)), g_ptr_array_new()};
    g_hash_table_insert(chronicle->by_user_id, &history->user_id, history);
    g_ptr_array_add(chronicle->histories, history);
    return history;
}

static void add_once(GPtrArray *list, gpointer item, guint limit)
{
    if (list->len < limit && !g_ptr_array_find(list, item, NULL))
        g_ptr_array_add(list, item);
}

/* Thousands of users get the same trigger, and share one copy. */
static McxTrigger *keep_trigger(McxUserHistories *chronicle, const McxTrigger *trigger)
{
    g_autoptr(GString) stored = g_string_new(NULL);
    mcx_struct_encode(&mcx_trigger_desc, trigger, stored);
    guint64 key = mcx_hash_stable(0, stored->str, stored->len);
    McxTrigger *kept = g_hash_table_lookup(chronicle->trigger_hashes, &key);
    if (!kept) {
        kept = mcx_struct_copy(&mcx_trigger_desc, trigger);
        g_ptr_array_add(chronicle->triggers, kept);
        g_hash_table_insert(chronicle->trigger_hashes, g_memdup2(&key, sizeof key), kept);
    }
    return kept;
}

static void add_triggers(McxUserHistories *chronicle, McxHistory *history, const McxLocationInfo *location)
{
    MCX_FOREACH (const McxTrigger, trigger, location->triggers)
        if (trigger->shape)
            add_once(history->triggers, keep_trigger(chronicle, trigger), MAX_TRIGGERS_PER_USER);
}

static void note_role(McxUserHistories *chronicle, const char *address, const McxExchangeMessage *step)
{
    gboolean passes_on = step->message->via_count > 1;
    if (step->message->status ||
        (!passes_on && (step->kind != MCX_MESSAGE_REQUEST || step->sender == MCX_ROLE_NETWORK)))
        return;
    guint roles = GPOINTER_TO_UINT(g_hash_table_lookup(chronicle->roles, address));
    roles |= 1U << (passes_on ? MCX_ROLE_NETWORK : step->sender);
    g_hash_table_insert(chronicle->roles, (gpointer)address, GUINT_TO_POINTER(roles));
}

gboolean mcx_entry_is_notification(const McxHistoryEntry *entry)
{
    return entry->kind == MCX_ENTRY_STEP && entry->step.kind == MCX_MESSAGE_REQUEST &&
           mcx_is_area_notification(entry->step.procedure);
}

static void fill_step(McxUserHistories *chronicle, McxHistory *history, const McxExchangeMessage *step,
                      McxHistoryEntry *entry)
{
    const McxMessage *message = step->message;
    const char *source = keep(chronicle, message->source);
    entry->kind = MCX_ENTRY_STEP;
    entry->step = (McxStepEntry){
        .kind = step->kind,
        .procedure = step->procedure,
        .status = message->status,
        .words = keep(chronicle, message->status ? message->reason : step->summary),
        .method = keep(chronicle, message->method_name),
        .source = source,
        .destination = keep(chronicle, message->destination),
        .source_port = (guint16)message->source_port,
        .destination_port = (guint16)message->destination_port,
    };
    note_role(chronicle, source, step);
    /* A later copy that is nearer the sender comes as a request again. */
    if (mcx_entry_is_notification(entry) &&
        !g_hash_table_add(chronicle->notifications, GSIZE_TO_POINTER(entry->exchange)))
        entry->step.kind = MCX_MESSAGE_COPY;
    if (step->kind == MCX_MESSAGE_REQUEST && g_str_equal(step->procedure, MCX_LOCATION_CONFIGURATION_REQUEST))
        MCX_FOREACH (const McxLocationInfo, location, message->bodies.locations)
            add_triggers(chronicle, history, location);
}

static void fill_finding(McxUserHistories *chronicle, McxHistory *history, const McxFinding *finding,
                         McxHistoryEntry *entry)
{
    McxFinding slim = *finding;
    slim.subject = NULL;
    entry->kind = MCX_ENTRY_FINDING;
    entry->found = (McxFindingEntry){mcx_struct_copy(&mcx_finding_desc, &slim),
                                     finding->subject ? keep(chronicle, finding->subject->text) : NULL};
    g_ptr_array_add(chronicle->findings, entry->found.finding);
    history->by_severity[mcx_finding_severity(finding)]++;
}

static void add_entry(McxUserHistories *chronicle, const McxResult *record)
{
    McxHistory *history = history_of(chronicle, record);
    McxHistoryEntry entry = {MCX_ENTRY_POSITION,
                             record->service,
                             record->at,
                             record->exchange,
                             mcx_result_index_group(chronicle->index, record),
                             chronicle->arrivals++};
    if (record->position) {
        entry.position = *record->position;
    } else if (record->step) {
        fill_step(chronicle, history, record->step, &entry);
    } else if (record->finding) {
        fill_finding(chronicle, history, record->finding, &entry);
    } else {
        entry.kind = MCX_ENTRY_CHANGE;
        entry.change =
            (McxChangeEntry){record->change->aspect, record->kind == MCX_RESULT_STATE,
                             keep(chronicle, record->change->from), keep(chronicle, record->change->to)};
    }
    g_array_append_val(history->entries, entry);
}

static void receive(const McxResult *record, gpointer data)
{
    McxUserHistories *chronicle = data;
    if (record->coverage) {
        g_array_append_vals(record->kind == MCX_RESULT_GAP ? chronicle->gaps : chronicle->captures,
                            record->coverage, 1);
    } else if (record->kind == MCX_RESULT_IDENTITY) {
        mcx_result_index_add(chronicle->index, record);
        history_of(chronicle, record);
    } else if (!record->step || record->step->message) {
        add_entry(chronicle, record);
    }
}

McxSink mcx_user_histories_sink(McxUserHistories *chronicle)
{
    return (McxSink){receive, chronicle, MCX_WANTS_ALL & ~MCX_WANTS(MCX_RESULT_LINK)};
}

static void merge(McxHistory *into, const McxHistory *from)
{
    g_array_append_vals(into->entries, from->entries->data, from->entries->len);
    MCX_FOREACH (McxTrigger, trigger, from->triggers)
        add_once(into->triggers, trigger, MAX_TRIGGERS_PER_USER);
    for (McxSeverity severity = 0; severity < MCX_SEVERITY_COUNT; severity++)
        into->by_severity[severity] += from->by_severity[severity];
}

static int compare_entries(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = a;
    const McxHistoryEntry *right = b;
    int order = mcx_frame_ref_order(&left->at, &right->at);
    if (!order)
        order = (int)left->kind - (int)right->kind;
    return order ? order : (left->arrival > right->arrival) - (left->arrival < right->arrival);
}

static int compare_histories(gconstpointer a, gconstpointer b)
{
    const McxHistory *left = *(McxHistory *const *)a;
    const McxHistory *right = *(McxHistory *const *)b;
    for (int severity = MCX_SEVERITY_ERROR; severity >= MCX_SEVERITY_NOTE; severity--)
        if (left->by_severity[severity] != right->by_severity[severity])
            return left->by_severity[severity] > right->by_severity[severity] ? -1 : 1;
    return g_strcmp0(left->user, right->user);
}

static int compare_captures(gconstpointer a, gconstpointer b)
{
    return mcx_frame_ref_order(&((const McxTimeSpan *)a)->first, &((const McxTimeSpan *)b)->first);
}

void mcx_user_histories_close(McxUserHistories *chronicle)
{
    g_autoptr(GHashTable) by_name = g_hash_table_new(NULL, NULL);
    gsize count = 0;
    g_autofree McxHistory **parts = (McxHistory **)g_ptr_array_steal(chronicle->histories, &count);
    for (gsize i = 0; i < count; i++) {
        McxHistory *part = parts[i];
        const McxKnownUser *user = mcx_result_index_user(chronicle->index, part->user_id);
        part->user = user ? user->name : part->user;
        McxHistory *whole = g_hash_table_lookup(by_name, part->user);
        if (whole) {
            merge(whole, part);
            free_history(part);
        } else {
            whole = part;
            g_hash_table_insert(by_name, (gpointer)whole->user, whole);
            g_ptr_array_add(chronicle->histories, whole);
        }
        MCX_FOREACH (char, identity, user ? user->identities : NULL)
            add_once(whole->identities, identity, MAX_SHOWN_IDENTITIES);
    }
    MCX_FOREACH (McxHistory, history, chronicle->histories)
        g_array_sort(history->entries, compare_entries);
    g_array_sort(chronicle->captures, compare_captures);
    g_ptr_array_sort(chronicle->histories, compare_histories);
}
