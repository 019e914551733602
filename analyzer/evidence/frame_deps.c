#include "evidence/frame_deps.h"

void mcx_frame_deps_join(McxFrameDeps *deps, McxDepKey one, McxDepKey other)
{
    g_array_append_vals(deps->mutual, &(McxDepEdge){MIN(one, other), MAX(one, other)}, 1);
}

void mcx_frame_deps_add_need(McxFrameDeps *deps, McxDepKey key, McxDepKey needed)
{
    g_array_append_vals(deps->needs, &(McxDepEdge){key, needed}, 1);
}

void mcx_frame_deps_add_exchanges(const McxFrameDeps *deps, GHashTable *keys)
{
    for (guint i = 0; i < deps->mutual->len; i++) {
        const McxDepEdge *edge = &g_array_index(deps->mutual, McxDepEdge, i);
        if (mcx_key_is_frame(edge->from) && !mcx_key_is_frame(edge->to) && mcx_keys_get(keys, edge->from))
            mcx_keys_add(keys, edge->to);
    }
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
        const McxDepEdge *edge =
            &g_array_index(list, McxDepEdge, i < list->len ? i : 2 * (gsize)list->len - 1 - i);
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
