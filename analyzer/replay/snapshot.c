/* The engine's state to bytes and back. The bytes come from a file, so nothing in them is trusted. */
#include "base/list.h"
#include "replay/affiliations.h"
#include "replay/exchange.h"
#include "replay/identities.h"
#include "replay/nodes.h"
#include "replay/state.h"
#include "replay/waits.h"

typedef struct {
    McxTime now;
    guint64 last_exchange;
    guint64 last_timer;
    McxTally seen;
    McxWatch watch;
    McxSuspicion suspicion;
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
    MCX_FIELD(4, STRUCT, Snapshot, seen, &mcx_tally_schema),
    MCX_FIELD(5, STRUCT, Snapshot, watch, &mcx_watch_schema),
    MCX_FIELD(6, STRUCT, Snapshot, suspicion, &mcx_suspicion_schema),
    MCX_FIELD(7, LIST, Snapshot, traces, &mcx_trace_schema),
    MCX_FIELD(8, LIST, Snapshot, requests, &mcx_request_schema),
    MCX_FIELD(9, LIST, Snapshot, users, &mcx_user_schema),
    MCX_FIELD(10, LIST, Snapshot, identities, &mcx_identity_schema),
    MCX_FIELD(11, LIST, Snapshot, nodes, &mcx_node_schema),
    MCX_FIELD(12, LIST, Snapshot, groups, &mcx_named_place_schema),
    MCX_PLAIN(13, STRINGS, Snapshot, contacts),
    MCX_PLAIN(14, STRINGS, Snapshot, said_once),
};
static const McxSchema snapshot_schema = MCX_SCHEMA(Snapshot, snapshot_fields);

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

GBytes *mcx_engine_save(McxEngine *engine)
{
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    Snapshot snapshot = {
        engine->now,
        engine->last_exchange,
        engine->timers.last_order,
        engine->seen,
        engine->watch,
        engine->clocks.suspicion,
        .traces = borrow(lists, g_ptr_array_new()),
        .requests = borrow(lists, g_ptr_array_new()),
        .users = borrow(lists, all_values(engine->users)),
        .identities = borrow(lists, all_values(engine->identities)),
        .nodes = borrow(lists, mcx_table_values(engine->nodes, NULL)),
        .groups = borrow(lists, mcx_table_values(engine->groups, NULL)),
        .contacts = borrow(lists, mcx_table_values(engine->contacts, NULL)),
        .said_once = borrow(lists, mcx_table_values(engine->said_once, NULL)),
    };
    for (guint i = 0; i < MCX_TRACE_SLOTS; i++)
        if (engine->clocks.traces[i])
            g_ptr_array_add(snapshot.traces, engine->clocks.traces[i]);
    for (GList *link = engine->requests.known.head; link; link = link->next)
        g_ptr_array_add(snapshot.requests, link->data);
    for (GList *link = engine->requests.unseen.head; link; link = link->next)
        g_ptr_array_add(snapshot.requests, link->data);

    GString *bytes = g_string_new(NULL);
    mcx_schema_encode(&snapshot_schema, &snapshot, bytes);
    return g_string_free_to_bytes(bytes);
}

static gboolean is_finding(const McxRecord *record)
{
    return record->kind == MCX_RECORD_FINDING && record->finding;
}

static gboolean are_findings(const GPtrArray *records)
{
    MCX_FOREACH (const McxRecord, record, records)
        if (!is_finding(record))
            return FALSE;
    return TRUE;
}

static gboolean is_sound_request(const McxRequest *request)
{
    if (!are_findings(request->form_findings) || !are_findings(request->history_findings))
        return FALSE;
    if (request->phase == MCX_PHASE_UNSEEN)
        return !request->timer.order;
    return request->nearest < mcx_list_length(request->hops) &&
           (request->phase == MCX_PHASE_DONE || mcx_request_message(request));
}

static gboolean is_sound_user(const McxUser *user)
{
    MCX_FOREACH (const McxOffer, offer, user->reporting.offers)
        if (!offer->message)
            return FALSE;
    MCX_FOREACH (const McxWait, wait, user->waits)
        if (wait->instead && !is_finding(wait->instead))
            return FALSE;
    return TRUE;
}

/* Each of these takes the item over, or else returns FALSE. */
typedef gboolean (*TakeFunc)(McxEngine *engine, gpointer item);

static gboolean take_trace(McxEngine *engine, gpointer trace)
{
    mcx_clocks_insert(&engine->clocks, trace);
    return TRUE;
}

static gboolean take_request(McxEngine *engine, gpointer request)
{
    if (!is_sound_request(request))
        return FALSE;
    mcx_requests_insert(engine, request);
    mcx_exchange_resume(engine, request);
    return TRUE;
}

static gboolean take_named(GHashTable *table, char *name, gpointer item)
{
    return !g_hash_table_contains(table, name) && g_hash_table_insert(table, name, item);
}

static gboolean take_user(McxEngine *engine, gpointer item)
{
    McxUser *user = item;
    if (!is_sound_user(user) || !take_named(engine->users[user->service], user->name, user))
        return FALSE;
    mcx_affiliation_enlist(engine, user);
    mcx_waits_resume(engine, user);
    return TRUE;
}

static gboolean take_identity(McxEngine *engine, gpointer item)
{
    McxIdentity *identity = item;
    if (!identity->uri.bare || mcx_identity_named(engine, identity->service, identity->uri.bare))
        return FALSE;
    mcx_identity_insert(engine, identity);
    return TRUE;
}

static gboolean take_node(McxEngine *engine, gpointer node)
{
    return take_named(engine->nodes, ((McxNode *)node)->address, node);
}

static gboolean take_group(McxEngine *engine, gpointer group)
{
    return take_named(engine->groups, ((McxNamedPlace *)group)->name, group);
}

static gboolean take_contact(McxEngine *engine, gpointer contact)
{
    return take_named(engine->contacts, contact, contact);
}

static gboolean take_once_key(McxEngine *engine, gpointer key)
{
    return take_named(engine->said_once, key, key);
}

/* What was not taken stays in the list. */
static gboolean take_all(McxEngine *engine, GPtrArray *list, TakeFunc take)
{
    guint taken = 0;
    while (taken < mcx_list_length(list) && take(engine, list->pdata[taken]))
        taken++;
    if (taken)
        g_ptr_array_remove_range(list, 0, taken);
    return mcx_list_length(list) == 0;
}

McxEngine *mcx_engine_restore(const McxSettings *settings, const void *data, gsize size)
{
    Snapshot *snapshot = mcx_schema_decode(&snapshot_schema, data, size);
    if (!snapshot)
        return NULL;
    g_autoptr(McxEngine) engine = mcx_engine_new(settings);
    engine->now = snapshot->now;
    engine->last_exchange = snapshot->last_exchange;
    engine->timers.last_order = snapshot->last_timer;
    engine->seen = snapshot->seen;
    engine->clocks.suspicion = snapshot->suspicion;
    mcx_schema_copy_into(&mcx_watch_schema, &engine->watch, &snapshot->watch);

    gboolean sound =
        snapshot->last_timer < G_MAXINT64 && take_all(engine, snapshot->traces, take_trace) &&
        take_all(engine, snapshot->requests, take_request) && take_all(engine, snapshot->users, take_user) &&
        take_all(engine, snapshot->identities, take_identity) &&
        take_all(engine, snapshot->nodes, take_node) && take_all(engine, snapshot->groups, take_group) &&
        take_all(engine, snapshot->contacts, take_contact) &&
        take_all(engine, snapshot->said_once, take_once_key);
    mcx_schema_free(&snapshot_schema, snapshot);
    return sound ? g_steal_pointer(&engine) : NULL;
}
