#include "evidence/frame_deps.h"

#include <string.h>

#include "base/hash.h"

#define EXCHANGE_BIT (G_GUINT64_CONSTANT(1) << 62)
#define NAME_BIT (G_GUINT64_CONSTANT(1) << 63)

typedef struct {
    McxDepKey from;
    McxDepKey to;
} Edge;

struct McxFrameDeps {
    GArray *mutual;
    GArray *needs;
};

McxDepKey mcx_key_of_frame(guint input, guint32 number)
{
    return (McxDepKey)input << 32 | number;
}

McxDepKey mcx_key_of_exchange(guint64 exchange)
{
    return EXCHANGE_BIT | exchange;
}

McxDepKey mcx_key_of_name(const char *name)
{
    return NAME_BIT | mcx_hash_stable(0, name, strlen(name));
}

gboolean mcx_key_is_frame(McxDepKey key)
{
    return !(key & (EXCHANGE_BIT | NAME_BIT));
}

guint mcx_key_input(McxDepKey frame)
{
    return (guint)(frame >> 32);
}

guint32 mcx_key_number(McxDepKey frame)
{
    return (guint32)frame;
}

/* GLib's own drops or merely folds in the upper half, so the same frame of every input would collide. */
static guint hash_key(gconstpointer key)
{
    return (guint)(*(const McxDepKey *)key * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15) >> 32);
}

GHashTable *mcx_keys_new(GDestroyNotify free_value)
{
    return g_hash_table_new_full(hash_key, g_int64_equal, g_free, free_value);
}

gboolean mcx_keys_put(GHashTable *keys, McxDepKey key, gpointer value)
{
    return g_hash_table_insert(keys, g_memdup2(&key, sizeof key), value);
}

gpointer mcx_keys_get(GHashTable *keys, McxDepKey key)
{
    return g_hash_table_lookup(keys, &key);
}

gboolean mcx_keys_add(GHashTable *keys, McxDepKey key)
{
    return !mcx_keys_get(keys, key) && mcx_keys_put(keys, key, GINT_TO_POINTER(1));
}

void mcx_keys_add_all(GHashTable *keys, GHashTable *more)
{
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, more);
    for (gpointer key; g_hash_table_iter_next(&iterator, &key, NULL);)
        mcx_keys_add(keys, *(McxDepKey *)key);
}

McxFrameDeps *mcx_frame_deps_new(void)
{
    McxFrameDeps *deps = g_new(McxFrameDeps, 1);
    *deps = (McxFrameDeps){g_array_new(FALSE, FALSE, sizeof(Edge)), g_array_new(FALSE, FALSE, sizeof(Edge))};
    return deps;
}

void mcx_frame_deps_free(McxFrameDeps *deps)
{
    g_array_unref(deps->mutual);
    g_array_unref(deps->needs);
    g_free(deps);
}

void mcx_frame_deps_join(McxFrameDeps *deps, McxDepKey one, McxDepKey other)
{
    g_array_append_vals(deps->mutual, &(Edge){MIN(one, other), MAX(one, other)}, 1);
}

void mcx_frame_deps_add_need(McxFrameDeps *deps, McxDepKey key, McxDepKey needed)
{
    g_array_append_vals(deps->needs, &(Edge){key, needed}, 1);
}

void mcx_frame_deps_add_exchanges(const McxFrameDeps *deps, GHashTable *keys)
{
    for (guint i = 0; i < deps->mutual->len; i++) {
        const Edge *edge = &g_array_index(deps->mutual, Edge, i);
        if (mcx_key_is_frame(edge->from) && !mcx_key_is_frame(edge->to) && mcx_keys_get(keys, edge->from))
            mcx_keys_add(keys, edge->to);
    }
}

gboolean mcx_frame_deps_add_users(const McxFrameDeps *deps, GHashTable *exchanges, GHashTable *users)
{
    gboolean grew = FALSE;
    for (guint i = 0; i < deps->needs->len; i++) {
        const Edge *edge = &g_array_index(deps->needs, Edge, i);
        if (edge->from & NAME_BIT && mcx_keys_get(exchanges, edge->to))
            grew |= mcx_keys_add(users, edge->from);
    }
    return grew;
}

static gboolean follow(McxDepKey from, McxDepKey to, GHashTable *chosen, GHashTable *excluded)
{
    return mcx_keys_get(chosen, from) && !mcx_keys_get(excluded, to) && mcx_keys_add(chosen, to);
}

/* Edges were added in the order of time, so a sweep each way follows even a long chain without an index. */
static gboolean sweep(const GArray *list, gboolean mutual, GHashTable *chosen, GHashTable *excluded)
{
    gboolean grew = FALSE;
    for (gsize i = 0; i < 2 * (gsize)list->len; i++) {
        const Edge *edge = &g_array_index(list, Edge, i < list->len ? i : 2 * (gsize)list->len - 1 - i);
        grew |= follow(edge->from, edge->to, chosen, excluded) ||
                (mutual && follow(edge->to, edge->from, chosen, excluded));
    }
    return grew;
}

gboolean mcx_frame_deps_complete(const McxFrameDeps *deps, GHashTable *chosen, GHashTable *excluded)
{
    guint before = g_hash_table_size(chosen);
    for (gboolean grew = TRUE; grew;) {
        grew = sweep(deps->mutual, TRUE, chosen, excluded);
        grew |= sweep(deps->needs, FALSE, chosen, excluded);
    }
    return g_hash_table_size(chosen) > before;
}
