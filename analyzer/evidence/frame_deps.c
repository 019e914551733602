#include "evidence/frame_deps.h"

#include <string.h>

#include "base/hash.h"

#define EXCHANGE_BIT (G_GUINT64_CONSTANT(1) << 62)
#define NAME_BIT (G_GUINT64_CONSTANT(1) << 63)

typedef struct {
    McxDepKey from;
    McxDepKey to;
} Tie;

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
    McxFrameDeps *ties = g_new(McxFrameDeps, 1);
    *ties = (McxFrameDeps){g_array_new(FALSE, FALSE, sizeof(Tie)), g_array_new(FALSE, FALSE, sizeof(Tie))};
    return ties;
}

void mcx_frame_deps_free(McxFrameDeps *ties)
{
    g_array_unref(ties->mutual);
    g_array_unref(ties->needs);
    g_free(ties);
}

void mcx_frame_deps_join(McxFrameDeps *ties, McxDepKey one, McxDepKey other)
{
    g_array_append_vals(ties->mutual, &(Tie){MIN(one, other), MAX(one, other)}, 1);
}

void mcx_frame_deps_add_need(McxFrameDeps *ties, McxDepKey key, McxDepKey needed)
{
    g_array_append_vals(ties->needs, &(Tie){key, needed}, 1);
}

void mcx_frame_deps_add_exchanges(const McxFrameDeps *ties, GHashTable *keys)
{
    for (guint i = 0; i < ties->mutual->len; i++) {
        const Tie *tie = &g_array_index(ties->mutual, Tie, i);
        if (mcx_key_is_frame(tie->from) && !mcx_key_is_frame(tie->to) && mcx_keys_get(keys, tie->from))
            mcx_keys_add(keys, tie->to);
    }
}

gboolean mcx_frame_deps_add_users(const McxFrameDeps *ties, GHashTable *exchanges, GHashTable *users)
{
    gboolean grew = FALSE;
    for (guint i = 0; i < ties->needs->len; i++) {
        const Tie *tie = &g_array_index(ties->needs, Tie, i);
        if (tie->from & NAME_BIT && mcx_keys_get(exchanges, tie->to))
            grew |= mcx_keys_add(users, tie->from);
    }
    return grew;
}

static gboolean follow(McxDepKey from, McxDepKey to, GHashTable *chosen, GHashTable *barred)
{
    return mcx_keys_get(chosen, from) && !mcx_keys_get(barred, to) && mcx_keys_add(chosen, to);
}

/* Ties were added in the order of time, so a sweep each way follows even a long chain. That spares an index.
 */
static gboolean sweep(const GArray *list, gboolean mutual, GHashTable *chosen, GHashTable *barred)
{
    gboolean grew = FALSE;
    for (gsize i = 0; i < 2 * (gsize)list->len; i++) {
        const Tie *tie = &g_array_index(list, Tie, i < list->len ? i : 2 * (gsize)list->len - 1 - i);
        grew |= follow(tie->from, tie->to, chosen, barred) ||
                (mutual && follow(tie->to, tie->from, chosen, barred));
    }
    return grew;
}

gboolean mcx_frame_deps_complete(const McxFrameDeps *ties, GHashTable *chosen, GHashTable *barred)
{
    guint before = g_hash_table_size(chosen);
    for (gboolean grew = TRUE; grew;) {
        grew = sweep(ties->mutual, TRUE, chosen, barred);
        grew |= sweep(ties->needs, FALSE, chosen, barred);
    }
    return g_hash_table_size(chosen) > before;
}
