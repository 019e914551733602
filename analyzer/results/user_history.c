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
    McxUserHistories all = {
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
    return g_memdup2(&all, sizeof all);
}

void mcx_user_histories_free(McxUserHistories *all)
{
    g_ptr_array_unref(all->histories);
    g_ptr_array_unref(all->triggers);
    g_array_unref(all->captures);
    g_array_unref(all->gaps);
    g_hash_table_unref(all->roles);
    mcx_result_index_free(all->index);
    g_hash_table_unref(all->by_user_id);
    g_hash_table_unref(all->trigger_hashes);
    g_hash_table_unref(all->notifications);
    g_ptr_array_unref(all->findings);
    g_free(all);
}

static const char *keep(McxUserHistories *all, const char *text)
{
    return mcx_result_index_intern(all->index, text);
}

static McxHistory *history_of(McxUserHistories *all, const McxResult *result)
{
    McxHistory *history = g_hash_table_lookup(all->by_user_id, &result->user_id);
    if (history)
        return history;
    history = g_new(McxHistory, 1);
    *history = (McxHistory){result->user_id, keep(all, result->user), g_ptr_array_new(),
                            g_array_new(FALSE, FALSE, sizeof(McxHistoryEntry)), g_ptr_array_new()};
    g_hash_table_insert(all->by_user_id, &history->user_id, history);
    g_ptr_array_add(all->histories, history);
    return history;
}

static void add_once(GPtrArray *list, gpointer item, guint limit)
{
    if (list->len < limit && !g_ptr_array_find(list, item, NULL))
        g_ptr_array_add(list, item);
}

/* Thousands of users get the same trigger, and share one copy. */
static McxTrigger *keep_trigger(McxUserHistories *all, const McxTrigger *trigger)
{
    g_autoptr(GString) stored = g_string_new(NULL);
    mcx_struct_encode(&mcx_trigger_desc, trigger, stored);
    guint64 key = mcx_hash_stable(0, stored->str, stored->len);
    McxTrigger *kept = g_hash_table_lookup(all->trigger_hashes, &key);
    if (!kept) {
        kept = mcx_struct_copy(&mcx_trigger_desc, trigger);
        g_ptr_array_add(all->triggers, kept);
        g_hash_table_insert(all->trigger_hashes, g_memdup2(&key, sizeof key), kept);
    }
    return kept;
}

static void add_triggers(McxUserHistories *all, McxHistory *history, const McxLocationInfo *location)
{
    MCX_FOREACH (const McxTrigger, trigger, location->triggers)
        if (trigger->shape)
            add_once(history->triggers, keep_trigger(all, trigger), MAX_TRIGGERS_PER_USER);
}

static void add_role(McxUserHistories *all, const char *address, const McxExchangeMessage *sent)
{
    gboolean passes_on = sent->message->via_count > 1;
    if (sent->message->status ||
        (!passes_on && (sent->kind != MCX_MESSAGE_REQUEST || sent->sender == MCX_ROLE_NETWORK)))
        return;
    guint roles = GPOINTER_TO_UINT(g_hash_table_lookup(all->roles, address));
    roles |= 1U << (passes_on ? MCX_ROLE_NETWORK : sent->sender);
    g_hash_table_insert(all->roles, (gpointer)address, GUINT_TO_POINTER(roles));
}

gboolean mcx_entry_is_notification(const McxHistoryEntry *entry)
{
    return entry->kind == MCX_ENTRY_MESSAGE && entry->message.kind == MCX_MESSAGE_REQUEST &&
           mcx_is_area_notification(entry->message.procedure);
}

static void fill_message(McxUserHistories *all, McxHistory *history, const McxExchangeMessage *sent,
                         McxHistoryEntry *entry)
{
    const McxMessage *message = sent->message;
    const char *source = keep(all, message->source);
    entry->kind = MCX_ENTRY_MESSAGE;
    entry->message = (McxMessageEntry){
        .kind = sent->kind,
        .procedure = sent->procedure,
        .status = message->status,
        .summary = keep(all, message->status ? message->reason : sent->summary),
        .method = keep(all, message->method_name),
        .source = source,
        .destination = keep(all, message->destination),
        .source_port = (guint16)message->source_port,
        .destination_port = (guint16)message->destination_port,
    };
    add_role(all, source, sent);
    /* A later copy that is nearer the sender comes as a request again. */
    if (mcx_entry_is_notification(entry) &&
        !g_hash_table_add(all->notifications, GSIZE_TO_POINTER(entry->exchange)))
        entry->message.kind = MCX_MESSAGE_COPY;
    if (sent->kind == MCX_MESSAGE_REQUEST && g_str_equal(sent->procedure, MCX_LOCATION_CONFIGURATION_REQUEST))
        MCX_FOREACH (const McxLocationInfo, location, message->bodies.locations)
            add_triggers(all, history, location);
}

static void fill_finding(McxUserHistories *all, McxHistory *history, const McxFinding *finding,
                         McxHistoryEntry *entry)
{
    McxFinding slim = *finding;
    slim.subject = NULL;
    entry->kind = MCX_ENTRY_FINDING;
    entry->finding = (McxFindingEntry){mcx_struct_copy(&mcx_finding_desc, &slim),
                                       finding->subject ? keep(all, finding->subject->text) : NULL};
    g_ptr_array_add(all->findings, entry->finding.details);
    history->by_severity[mcx_finding_severity(finding)]++;
}

static void add_entry(McxUserHistories *all, const McxResult *result)
{
    McxHistory *history = history_of(all, result);
    McxHistoryEntry entry = {MCX_ENTRY_POSITION,
                             result->service,
                             result->at,
                             result->exchange,
                             mcx_result_index_group(all->index, result),
                             all->arrivals++};
    if (result->position) {
        entry.position = *result->position;
    } else if (result->sip) {
        fill_message(all, history, result->sip, &entry);
    } else if (result->finding) {
        fill_finding(all, history, result->finding, &entry);
    } else {
        entry.kind = MCX_ENTRY_CHANGE;
        entry.change = (McxChangeEntry){result->change->kind, result->kind == MCX_RESULT_STATE,
                                        keep(all, result->change->from), keep(all, result->change->to)};
    }
    g_array_append_val(history->entries, entry);
}

static void receive(const McxResult *result, gpointer data)
{
    McxUserHistories *all = data;
    if (result->coverage) {
        g_array_append_vals(result->kind == MCX_RESULT_GAP ? all->gaps : all->captures, result->coverage, 1);
    } else if (result->kind == MCX_RESULT_IDENTITY) {
        mcx_result_index_add(all->index, result);
        history_of(all, result);
    } else if (!result->sip || result->sip->message) {
        add_entry(all, result);
    }
}

McxSink mcx_user_histories_sink(McxUserHistories *all)
{
    return (McxSink){receive, all, MCX_WANTS_ALL & ~MCX_WANTS(MCX_RESULT_LINK)};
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

void mcx_user_histories_close(McxUserHistories *all)
{
    g_autoptr(GHashTable) by_name = g_hash_table_new(NULL, NULL);
    gsize count = 0;
    g_autofree McxHistory **parts = (McxHistory **)g_ptr_array_steal(all->histories, &count);
    for (gsize i = 0; i < count; i++) {
        McxHistory *part = parts[i];
        const McxKnownUser *user = mcx_result_index_user(all->index, part->user_id);
        part->user = user ? user->name : part->user;
        McxHistory *whole = g_hash_table_lookup(by_name, part->user);
        if (whole) {
            merge(whole, part);
            free_history(part);
        } else {
            whole = part;
            g_hash_table_insert(by_name, (gpointer)whole->user, whole);
            g_ptr_array_add(all->histories, whole);
        }
        MCX_FOREACH (char, identity, user ? user->identities : NULL)
            add_once(whole->identities, identity, MAX_SHOWN_IDENTITIES);
    }
    MCX_FOREACH (McxHistory, history, all->histories)
        g_array_sort(history->entries, compare_entries);
    g_array_sort(all->captures, compare_captures);
    g_ptr_array_sort(all->histories, compare_histories);
}
