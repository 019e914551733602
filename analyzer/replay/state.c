#include "replay/state.h"

#include "base/hash.h"
#include "base/limit.h"
#include "replay/identities.h"
#include "replay/nodes.h"

static const McxField named_place_fields[] = {
    MCX_REQUIRED(1, McxNamedPlace, name),
    MCX_FIELD(2, STRUCT, McxNamedPlace, at, &mcx_place_schema),
};
const McxSchema mcx_named_place_schema = MCX_SCHEMA(McxNamedPlace, named_place_fields);

static void free_user(gpointer user)
{
    mcx_schema_free(&mcx_user_schema, user);
}

static void free_identity(gpointer identity)
{
    mcx_schema_free(&mcx_identity_schema, identity);
}

static void free_node(gpointer node)
{
    mcx_schema_free(&mcx_node_schema, node);
}

static void free_named_place(gpointer place)
{
    mcx_schema_free(&mcx_named_place_schema, place);
}

/* Each key lies inside its value. */
static GHashTable *table_new(GDestroyNotify free_value)
{
    return g_hash_table_new_full(mcx_hash_string, g_str_equal, NULL, free_value);
}

static GHashTable *set_new(void)
{
    return g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
}

McxEngine *mcx_engine_new(const McxSettings *settings)
{
    McxEngine *engine = g_new0(McxEngine, 1);
    engine->settings = *settings;
    engine->phrases = g_ptr_array_new_with_free_func(g_free);
    engine->timers.heap = g_ptr_array_new();
    mcx_requests_init(&engine->requests);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        engine->users[service] = table_new(free_user);
        engine->identities[service] = table_new(free_identity);
        engine->numbers[service] = table_new(NULL);
    }
    engine->affiliated = g_hash_table_new(NULL, NULL);
    engine->nodes = table_new(free_node);
    engine->groups = table_new(free_named_place);
    engine->contacts = set_new();
    engine->said_once = set_new();
    return engine;
}

void mcx_engine_free(McxEngine *engine)
{
    if (!engine)
        return;
    g_ptr_array_unref(engine->phrases);
    g_ptr_array_unref(engine->timers.heap);
    mcx_schema_clear(&mcx_watch_schema, &engine->watch);
    mcx_clocks_clear(&engine->clocks);
    mcx_requests_clear(&engine->requests);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        g_hash_table_unref(engine->users[service]);
        g_hash_table_unref(engine->numbers[service]);
        g_hash_table_unref(engine->identities[service]);
    }
    g_hash_table_unref(engine->affiliated);
    g_hash_table_unref(engine->nodes);
    g_hash_table_unref(engine->groups);
    g_hash_table_unref(engine->contacts);
    g_hash_table_unref(engine->said_once);
    g_free(engine);
}

GPtrArray *mcx_table_values(GHashTable *table, GPtrArray *list)
{
    if (!list)
        list = g_ptr_array_sized_new(g_hash_table_size(table));
    GHashTableIter iterator;
    gpointer value;
    for (g_hash_table_iter_init(&iterator, table); g_hash_table_iter_next(&iterator, NULL, &value);)
        g_ptr_array_add(list, value);
    return list;
}

gboolean mcx_set_remember(GHashTable *set, const char *text)
{
    if (g_hash_table_contains(set, text))
        return FALSE;
    if (g_hash_table_size(set) >= MCX_MAX_ADDRESSES)
        g_hash_table_remove_all(set);
    return g_hash_table_add(set, g_strdup(text));
}

void mcx_remember_group(McxEngine *engine, const char *group)
{
    if (!group || g_hash_table_contains(engine->groups, group))
        return;
    if (g_hash_table_size(engine->groups) >= MCX_MAX_ADDRESSES)
        g_hash_table_remove_all(engine->groups);
    McxNamedPlace *entry =
        mcx_schema_copy(&mcx_named_place_schema, &(McxNamedPlace){(char *)group, engine->at});
    g_hash_table_insert(engine->groups, entry->name, entry);
}

void mcx_set_string(char **member, const char *text)
{
    if (g_strcmp0(*member, text) == 0)
        return;
    char *copy = g_strdup(text);
    g_free(*member);
    *member = copy;
}
