/* The analyzer's state to bytes and back. The bytes come from a file, so nothing in them is trusted. */
#include "core/module.h"

typedef struct {
    McxTime now;
    guint64 last_exchange;
    guint64 last_timer;
    McxCounters seen;
    McxCoverage coverage;
    McxSuspectedSkew suspected;
    GPtrArray *samples;
    GPtrArray *exchanges;
    GPtrArray *users;
    GPtrArray *identities;
    GPtrArray *hosts;
    GPtrArray *groups;
    GPtrArray *contacts;
    GPtrArray *once_keys;
    McxTime format1_clock;
} Snapshot;

static const McxField snapshot_fields[] = {
    MCX_PLAIN(1, TIME, Snapshot, now),
    MCX_PLAIN(2, INT64, Snapshot, last_exchange),
    MCX_PLAIN(3, INT64, Snapshot, last_timer),
    MCX_FIELD(4, STRUCT, Snapshot, seen, &mcx_counters_desc),
    MCX_FIELD(5, STRUCT, Snapshot, coverage, &mcx_coverage_desc),
    MCX_FIELD(6, STRUCT, Snapshot, suspected, &mcx_suspected_skew_desc),
    MCX_FIELD(7, LIST, Snapshot, samples, &mcx_skew_sample_desc),
    MCX_FIELD(8, LIST, Snapshot, exchanges, &mcx_exchange_desc),
    MCX_FIELD(9, LIST, Snapshot, users, &mcx_user_desc),
    MCX_FIELD(10, LIST, Snapshot, identities, &mcx_identity_desc),
    MCX_FIELD(11, LIST, Snapshot, hosts, &mcx_host_desc),
    MCX_FIELD(12, LIST, Snapshot, groups, &mcx_group_desc),
    MCX_PLAIN(13, STRINGS, Snapshot, contacts),
    MCX_PLAIN(14, STRINGS, Snapshot, once_keys),
    MCX_PLAIN(15, TIME, Snapshot, format1_clock),
};
static const McxStructDesc snapshot_desc = MCX_STRUCT_DESC(Snapshot, snapshot_fields);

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
        analyzer->coverage,
        analyzer->skew.suspected,
        .samples = borrow(lists, g_ptr_array_new()),
        .exchanges = borrow(lists, g_ptr_array_new()),
        .users = borrow(lists, all_values(analyzer->users)),
        .identities = borrow(lists, all_values(analyzer->identities)),
        .hosts = borrow(lists, mcx_table_values(analyzer->hosts, NULL)),
        .groups = borrow(lists, mcx_table_values(analyzer->groups, NULL)),
        .contacts = borrow(lists, mcx_table_values(analyzer->contacts, NULL)),
        .once_keys = borrow(lists, mcx_table_values(analyzer->once_keys, NULL)),
        analyzer->format1_clock,
    };
    for (guint i = 0; i < MCX_SKEW_SAMPLES; i++)
        if (analyzer->skew.samples[i])
            g_ptr_array_add(snapshot.samples, analyzer->skew.samples[i]);
    for (GList *link = analyzer->exchanges.known.head; link; link = link->next)
        g_ptr_array_add(snapshot.exchanges, link->data);
    for (GList *link = analyzer->exchanges.unseen.head; link; link = link->next)
        g_ptr_array_add(snapshot.exchanges, link->data);

    GString *bytes = g_string_new(NULL);
    mcx_struct_encode(&snapshot_desc, &snapshot, bytes);
    return g_string_free_to_bytes(bytes);
}

static gboolean is_sound(const McxExchange *exchange)
{
    if (exchange->phase == MCX_PHASE_UNSEEN)
        return !exchange->timer.order;
    return exchange->request.procedure && exchange->nearest < mcx_list_length(exchange->hops) &&
           (exchange->phase == MCX_PHASE_DONE || mcx_exchange_message(exchange));
}

/* Each of these takes the item over, or else returns FALSE. */
typedef gboolean (*TakeFunc)(McxAnalyzer *analyzer, gpointer item);

static gboolean take_sample(McxAnalyzer *analyzer, gpointer sample)
{
    mcx_clock_skew_insert(&analyzer->skew, sample);
    return TRUE;
}

static gboolean take_exchange(McxAnalyzer *analyzer, gpointer exchange)
{
    if (!is_sound(exchange))
        return FALSE;
    mcx_exchanges_insert(analyzer, exchange);
    mcx_exchange_resume(analyzer, exchange);
    return TRUE;
}

static gboolean take_named(GHashTable *table, char *name, gpointer item)
{
    return !g_hash_table_contains(table, name) && g_hash_table_insert(table, name, item);
}

static gboolean take_user(McxAnalyzer *analyzer, gpointer item)
{
    McxUser *user = item;
    if (!take_named(analyzer->users[user->service], user->name, user))
        return FALSE;
    if (user->watches_gaps)
        g_hash_table_add(analyzer->gap_watchers, user);
    mcx_expectations_resume(analyzer, user);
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

static gboolean take_host(McxAnalyzer *analyzer, gpointer host)
{
    return take_named(analyzer->hosts, ((McxHost *)host)->address, host);
}

static gboolean take_group(McxAnalyzer *analyzer, gpointer group)
{
    return take_named(analyzer->groups, ((McxGroup *)group)->uri, group);
}

static gboolean take_contact(McxAnalyzer *analyzer, gpointer contact)
{
    return take_named(analyzer->contacts, contact, contact);
}

static gboolean take_once_key(McxAnalyzer *analyzer, gpointer key)
{
    return take_named(analyzer->once_keys, key, key);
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

gboolean mcx_analyzer_load(McxAnalyzer *analyzer, const void *data, gsize size)
{
    Snapshot *snapshot = mcx_struct_decode(&snapshot_desc, data, size);
    if (!snapshot)
        return FALSE;
    analyzer->now = snapshot->now;
    analyzer->last_exchange = snapshot->last_exchange;
    analyzer->timers.last_order = snapshot->last_timer;
    analyzer->format1_clock = snapshot->format1_clock;
    analyzer->seen = snapshot->seen;
    analyzer->skew.suspected = snapshot->suspected;
    mcx_struct_copy_into(&mcx_coverage_desc, &analyzer->coverage, &snapshot->coverage);

    gboolean sound =
        snapshot->last_timer < G_MAXINT64 && take_all(analyzer, snapshot->samples, take_sample) &&
        take_all(analyzer, snapshot->exchanges, take_exchange) &&
        take_all(analyzer, snapshot->users, take_user) &&
        take_all(analyzer, snapshot->identities, take_identity) &&
        take_all(analyzer, snapshot->hosts, take_host) && take_all(analyzer, snapshot->groups, take_group) &&
        take_all(analyzer, snapshot->contacts, take_contact) &&
        take_all(analyzer, snapshot->once_keys, take_once_key);
    mcx_struct_free(&snapshot_desc, snapshot);
    return sound;
}
