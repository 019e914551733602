#include "output/user_history.h"

#include "base/hash.h"
#include "base/list.h"
#include "output/format.h"
#include "output/repeats.h"
#include "output/user_aliases.h"

enum {
    MAX_FIGURES_PER_USER = 256,
    MAX_SHOWN_IDENTITIES = 16
};

struct McxUserHistoryIndex {
    GHashTable *strings;
    GHashTable *histories; /* by the pointer of their user */
    GHashTable *triggers;  /* the hash of a trigger's stored form, to its GPtrArray of McxMapShape */
    GHashTable *exchanges; /* of the notifications so far */
    GPtrArray *findings;
    McxUserAliases *roster;
};

static void free_history(gpointer data)
{
    McxHistory *history = data;
    g_ptr_array_unref(history->identities);
    g_array_unref(history->entries);
    g_ptr_array_unref(history->figures);
    g_free(history);
}

static void free_finding(gpointer finding)
{
    mcx_struct_free(&mcx_finding_desc, finding);
}

static McxUserHistories *new_chronicle(void)
{
    struct McxUserHistoryIndex index = {
        .strings = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL),
        .histories = g_hash_table_new_full(NULL, NULL, NULL, free_history),
        .triggers =
            g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, (GDestroyNotify)g_ptr_array_unref),
        .exchanges = g_hash_table_new(NULL, NULL),
        .findings = g_ptr_array_new_with_free_func(free_finding),
        .roster = mcx_user_aliases_new(),
    };
    McxUserHistories chronicle = {
        .histories = g_ptr_array_new(),
        .figures = g_ptr_array_new_with_free_func((GDestroyNotify)mcx_map_shape_free),
        .captures = g_array_new(FALSE, FALSE, sizeof(McxTimeSpan)),
        .gaps = g_array_new(FALSE, FALSE, sizeof(McxTimeSpan)),
        .roles = g_hash_table_new(NULL, NULL),
        .index = g_memdup2(&index, sizeof index),
    };
    return g_memdup2(&chronicle, sizeof chronicle);
}

void mcx_user_histories_free(gpointer state)
{
    McxUserHistories *chronicle = state;
    struct McxUserHistoryIndex *index = chronicle->index;
    g_hash_table_unref(index->strings);
    g_hash_table_unref(index->histories);
    g_hash_table_unref(index->triggers);
    g_hash_table_unref(index->exchanges);
    g_ptr_array_unref(index->findings);
    mcx_user_aliases_free(index->roster);
    g_free(index);
    g_ptr_array_unref(chronicle->histories);
    g_ptr_array_unref(chronicle->figures);
    g_array_unref(chronicle->captures);
    g_array_unref(chronicle->gaps);
    g_hash_table_unref(chronicle->roles);
    g_free(chronicle);
}

static char *keep(McxUserHistories *chronicle, const char *text)
{
    char *kept = text ? g_hash_table_lookup(chronicle->index->strings, text) : NULL;
    if (text && !kept) {
        kept = g_strdup(text);
        g_hash_table_add(chronicle->index->strings, kept);
    }
    return kept;
}

static McxHistory *history_of(McxUserHistories *chronicle, const char *user)
{
    char *name = keep(chronicle, user);
    McxHistory *history = g_hash_table_lookup(chronicle->index->histories, name);
    if (history)
        return history;
    history = g_new(McxHistory, 1);
    *history = (McxHistory){name, g_ptr_array_new(), g_array_new(FALSE, FALSE, sizeof(McxHistoryEntry)),
                            g_ptr_array_new()};
    g_hash_table_insert(chronicle->index->histories, name, history);
    return history;
}

static void add_once(GPtrArray *list, gpointer item, guint limit)
{
    if (list->len < limit && !g_ptr_array_find(list, item, NULL))
        g_ptr_array_add(list, item);
}

/* Thousands of users get the same trigger, and share its figures. */
static const GPtrArray *figures_of(McxUserHistories *chronicle, const McxTrigger *trigger)
{
    g_autoptr(GString) stored = g_string_new(NULL);
    mcx_struct_encode(&mcx_trigger_desc, trigger, stored);
    guint64 key = mcx_hash_stable(0, stored->str, stored->len);
    GPtrArray *figures = g_hash_table_lookup(chronicle->index->triggers, &key);
    if (figures)
        return figures;

    figures = g_ptr_array_new();
    mcx_map_shapes_of_trigger(trigger, figures);
    MCX_FOREACH (McxMapShape, figure, figures) {
        figure->number = chronicle->figures->len;
        g_ptr_array_add(chronicle->figures, figure);
    }
    g_hash_table_insert(chronicle->index->triggers, g_memdup2(&key, sizeof key), figures);
    return figures;
}

static void add_figures(McxUserHistories *chronicle, McxHistory *history, const McxLocationInfo *location)
{
    MCX_FOREACH (const McxTrigger, trigger, location->triggers) {
        const GPtrArray *figures = trigger->shape ? figures_of(chronicle, trigger) : NULL;
        MCX_FOREACH (McxMapShape, figure, figures)
            add_once(history->figures, figure, MAX_FIGURES_PER_USER);
    }
}

static void note_role(McxUserHistories *chronicle, char *address, const McxExchangeMessage *step)
{
    gboolean passes_on = step->message->via_count > 1;
    if (step->message->status ||
        (!passes_on && (step->kind != MCX_MESSAGE_REQUEST || step->sender == MCX_ROLE_NETWORK)))
        return;
    guint roles = GPOINTER_TO_UINT(g_hash_table_lookup(chronicle->roles, address));
    roles |= 1U << (passes_on ? MCX_ROLE_NETWORK : step->sender);
    g_hash_table_insert(chronicle->roles, address, GUINT_TO_POINTER(roles));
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
    char *source = keep(chronicle, message->source);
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
        !g_hash_table_add(chronicle->index->exchanges, GSIZE_TO_POINTER(entry->exchange)))
        entry->step.kind = MCX_MESSAGE_COPY;
    if (step->kind == MCX_MESSAGE_REQUEST && g_str_equal(step->procedure, MCX_LOCATION_CONFIGURATION_REQUEST))
        MCX_FOREACH (const McxLocationInfo, location, message->bodies.locations)
            add_figures(chronicle, history, location);
}

static void fill_finding(McxUserHistories *chronicle, McxHistory *history, const McxFinding *finding,
                         McxHistoryEntry *entry)
{
    McxFinding slim = *finding;
    slim.subject = NULL;
    entry->kind = MCX_ENTRY_FINDING;
    entry->found = (McxFindingEntry){mcx_struct_copy(&mcx_finding_desc, &slim),
                                     finding->subject ? keep(chronicle, finding->subject->text) : NULL};
    g_ptr_array_add(chronicle->index->findings, entry->found.finding);
    history->by_severity[mcx_finding_severity(finding)]++;
}

static void add_entry(McxUserHistories *chronicle, const McxResult *record)
{
    McxHistory *history = history_of(chronicle, record->user);
    McxHistoryEntry entry = {MCX_ENTRY_POSITION, record->service, record->at, record->exchange,
                             keep(chronicle, record->group)};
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
        mcx_user_aliases_learn(chronicle->index->roster, record);
        if (record->user && record->identity)
            add_once(history_of(chronicle, record->user)->identities, keep(chronicle, record->identity),
                     MAX_SHOWN_IDENTITIES);
    } else if (!record->step || record->step->message) {
        add_entry(chronicle, record);
    }
}

McxSink mcx_user_histories_begin(G_GNUC_UNUSED const McxReportOptions *options)
{
    return (McxSink){receive, new_chronicle(), MCX_WANTS_ALL & ~MCX_WANTS(MCX_RESULT_LINK)};
}

static void merge(McxHistory *into, const McxHistory *from)
{
    g_array_append_vals(into->entries, from->entries->data, from->entries->len);
    MCX_FOREACH (McxMapShape, figure, from->figures)
        add_once(into->figures, figure, MAX_FIGURES_PER_USER);
    for (McxSeverity severity = 0; severity < MCX_SEVERITY_COUNT; severity++)
        into->by_severity[severity] += from->by_severity[severity];
}

static int compare_entries(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = a;
    const McxHistoryEntry *right = b;
    int order = mcx_frame_ref_order(&left->at, &right->at);
    return order ? order : (int)left->kind - (int)right->kind;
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
    g_autoptr(GList) all = g_hash_table_get_values(chronicle->index->histories);
    for (const GList *link = all; link; link = link->next) {
        McxHistory *history = link->data;
        const char *holder =
            history->user ? mcx_user_aliases_resolve(chronicle->index->roster, history->user) : NULL;
        if (holder == history->user)
            g_ptr_array_add(chronicle->histories, history);
        else
            merge(history_of(chronicle, holder), history);
    }
    MCX_FOREACH (McxHistory, history, chronicle->histories)
        g_array_sort(history->entries, compare_entries);
    g_array_sort(chronicle->captures, compare_captures);
    g_ptr_array_sort(chronicle->histories, compare_histories);
}
