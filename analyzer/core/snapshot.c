/* The analyzer's state to bytes and back. The bytes come from a file, so nothing in them is trusted. */
#include "base/list.h"
#include "core/affiliations.h"
#include "core/exchange.h"
#include "core/expectations.h"
#include "core/hosts.h"
#include "core/identities.h"
#include "core/state.h"

typedef struct {
    McxTime now;
    guint64 last_exchange;
    guint64 last_timer;
    McxCounters seen;
    McxCoverage watch;
    McxSuspectedSkew suspicion;
    GPtrArray *traces;
    GPtrArray *requests;
    GPtrArray *users;
    GPtrArray *identities;
    GPtrArray *nodes;
    GPtrArray *groups;
    GPtrArray *contacts;
    GPtrArray *said_once;
} Snapshot;

static const McxField snapshot_fields[] = {
    MCX_PLAIN(1, TIME, Snapshot, now),
    MCX_PLAIN(2, INT64, Snapshot, last_exchange),
    MCX_PLAIN(3, INT64, Snapshot, last_timer),
    MCX_FIELD(4, STRUCT, Snapshot, seen, &mcx_counters_desc),
    MCX_FIELD(5, STRUCT, Snapshot, watch, &mcx_coverage_desc),
    MCX_FIELD(6, STRUCT, Snapshot, suspicion, &mcx_suspicion_desc),
    MCX_FIELD(7, LIST, Snapshot, traces, &mcx_trace_desc),
    MCX_FIELD(8, LIST, Snapshot, requests, &mcx_exchange_desc),
    MCX_FIELD(9, LIST, Snapshot, users, &mcx_user_desc),
    MCX_FIELD(10, LIST, Snapshot, identities, &mcx_identity_desc),
    MCX_FIELD(11, LIST, Snapshot, nodes, &mcx_host_desc),
    MCX_FIELD(12, LIST, Snapshot, groups, &mcx_named_place_desc),
    MCX_PLAIN(13, STRINGS, Snapshot, contacts),
    MCX_PLAIN(14, STRINGS, Snapshot, said_once),
};
static const McxStructDesc snapshot_schema = MCX_STRUCT_DESC(Snapshot, snapshot_fields);

/* A new list that `lists` frees. */
static GPtrArray *borrow(GPtrArray *lists, GPtrArray *list)
{
    g_ptr_array_add(lists, list);
    return list;
}

static GPtrArray *all_values(GHashTable *const tables[MCX_SERVICE_COUNT])
{
    GPtrArray *list = NULL;
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        list = mcx_table_values(tables[service], list);
    return list;
}

GBytes *mcx_analyzer_save(McxAnalyzer *analyzer)
{
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    Snapshot snapshot = {
        analyzer->now,
        analyzer->last_exchange,
        analyzer->timers.last_order,
        analyzer->seen,
        analyzer->watch,
        analyzer->clocks.suspicion,
        .traces = borrow(lists, g_ptr_array_new()),
        .requests = borrow(lists, g_ptr_array_new()),
        .users = borrow(lists, all_values(analyzer->users)),
        .identities = borrow(lists, all_values(analyzer->identities)),
        .nodes = borrow(lists, mcx_table_values(analyzer->nodes, NULL)),
        .groups = borrow(lists, mcx_table_values(analyzer->groups, NULL)),
        .contacts = borrow(lists, mcx_table_values(analyzer->contacts, NULL)),
        .said_once = borrow(lists, mcx_table_values(analyzer->said_once, NULL)),
    };
    for (guint i = 0; i < MCX_TRACE_SLOTS; i++)
        if (analyzer->clocks.traces[i])
            g_ptr_array_add(snapshot.traces, analyzer->clocks.traces[i]);
    for (GList *link = analyzer->requests.known.head; link; link = link->next)
        g_ptr_array_add(snapshot.requests, link->data);
    for (GList *link = analyzer->requests.unseen.head; link; link = link->next)
        g_ptr_array_add(snapshot.requests, link->data);

    GString *bytes = g_string_new(NULL);
    mcx_struct_encode(&snapshot_schema, &snapshot, bytes);
    return g_string_free_to_bytes(bytes);
}

static gboolean is_finding(const McxResult *record)
{
    return record->kind == MCX_RESULT_FINDING && record->finding;
}

static gboolean are_findings(const GPtrArray *records)
{
    MCX_FOREACH (const McxResult, record, records)
        if (!is_finding(record))
            return FALSE;
    return TRUE;
}

static gboolean is_sound_request(const McxExchange *request)
{
    if (!are_findings(request->form_findings) || !are_findings(request->history_findings))
        return FALSE;
    if (request->phase == MCX_PHASE_UNSEEN)
        return !request->timer.order;
    return request->nearest < mcx_list_length(request->hops) &&
           (request->phase == MCX_PHASE_DONE || mcx_exchange_message(request));
}

static gboolean is_sound_user(const McxUser *user)
{
    MCX_FOREACH (const McxPendingConfig, offer, user->reporting.offers)
        if (!offer->message)
            return FALSE;
    MCX_FOREACH (const McxExpectation, wait, user->waits)
        if (wait->instead && !is_finding(wait->instead))
            return FALSE;
    return TRUE;
}

/* Each of these takes the item over, or else returns FALSE. */
typedef gboolean (*TakeFunc)(McxAnalyzer *analyzer, gpointer item);

static gboolean take_trace(McxAnalyzer *analyzer, gpointer trace)
{
    mcx_clock_skew_insert(&analyzer->clocks, trace);
    return TRUE;
}

static gboolean take_request(McxAnalyzer *analyzer, gpointer request)
{
    if (!is_sound_request(request))
        return FALSE;
    mcx_exchanges_insert(analyzer, request);
    mcx_exchange_resume(analyzer, request);
    return TRUE;
}

static gboolean take_named(GHashTable *table, char *name, gpointer item)
{
    return !g_hash_table_contains(table, name) && g_hash_table_insert(table, name, item);
}

static gboolean take_user(McxAnalyzer *analyzer, gpointer item)
{
    McxUser *user = item;
    if (!is_sound_user(user) || !take_named(analyzer->users[user->service], user->name, user))
        return FALSE;
    mcx_affiliation_enlist(analyzer, user);
    mcx_waits_resume(analyzer, user);
    return TRUE;
}

static gboolean take_identity(McxAnalyzer *analyzer, gpointer item)
{
    McxIdentity *identity = item;
    if (!identity->uri.bare || mcx_identity_named(analyzer, identity->service, identity->uri.bare))
        return FALSE;
    mcx_identity_insert(analyzer, identity);
    return TRUE;
}

static gboolean take_node(McxAnalyzer *analyzer, gpointer node)
{
    return take_named(analyzer->nodes, ((McxHost *)node)->address, node);
}

static gboolean take_group(McxAnalyzer *analyzer, gpointer group)
{
    return take_named(analyzer->groups, ((McxNamedPlace *)group)->name, group);
}

static gboolean take_contact(McxAnalyzer *analyzer, gpointer contact)
{
    return take_named(analyzer->contacts, contact, contact);
}

static gboolean take_once_key(McxAnalyzer *analyzer, gpointer key)
{
    return take_named(analyzer->said_once, key, key);
}

/* What was not taken stays in the list. */
static gboolean take_all(McxAnalyzer *analyzer, GPtrArray *list, TakeFunc take)
{
    guint taken = 0;
    while (taken < mcx_list_length(list) && take(analyzer, list->pdata[taken]))
        taken++;
    if (taken)
        g_ptr_array_remove_range(list, 0, taken);
    return mcx_list_length(list) == 0;
}

McxAnalyzer *mcx_analyzer_restore(const McxSettings *settings, const void *data, gsize size)
{
    Snapshot *snapshot = mcx_struct_decode(&snapshot_schema, data, size);
    if (!snapshot)
        return NULL;
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(settings);
    analyzer->now = snapshot->now;
    analyzer->last_exchange = snapshot->last_exchange;
    analyzer->timers.last_order = snapshot->last_timer;
    analyzer->seen = snapshot->seen;
    analyzer->clocks.suspicion = snapshot->suspicion;
    mcx_struct_copy_into(&mcx_coverage_desc, &analyzer->watch, &snapshot->watch);

    gboolean sound = snapshot->last_timer < G_MAXINT64 && take_all(analyzer, snapshot->traces, take_trace) &&
                     take_all(analyzer, snapshot->requests, take_request) &&
                     take_all(analyzer, snapshot->users, take_user) &&
                     take_all(analyzer, snapshot->identities, take_identity) &&
                     take_all(analyzer, snapshot->nodes, take_node) &&
                     take_all(analyzer, snapshot->groups, take_group) &&
                     take_all(analyzer, snapshot->contacts, take_contact) &&
                     take_all(analyzer, snapshot->said_once, take_once_key);
    mcx_struct_free(&snapshot_schema, snapshot);
    return sound ? g_steal_pointer(&analyzer) : NULL;
}
