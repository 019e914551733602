#include "output/user_aliases.h"

#include "base/hash.h"

struct McxUserAliases {
    GHashTable *mc_ids;
    GHashTable *first_holders; /* public identity to a key of mc_ids */
};

McxUserAliases *mcx_user_aliases_new(void)
{
    McxUserAliases *roster = g_new(McxUserAliases, 1);
    roster->mc_ids = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
    roster->first_holders = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
    return roster;
}

void mcx_user_aliases_free(McxUserAliases *roster)
{
    g_hash_table_unref(roster->first_holders);
    g_hash_table_unref(roster->mc_ids);
    g_free(roster);
}

void mcx_user_aliases_learn(McxUserAliases *roster, const McxResult *record)
{
    if (!record->user || !record->identity)
        return;
    char *mc_id = g_hash_table_lookup(roster->mc_ids, record->user);
    if (!mc_id) {
        mc_id = g_strdup(record->user);
        g_hash_table_add(roster->mc_ids, mc_id);
    }
    if (!g_hash_table_contains(roster->first_holders, record->identity))
        g_hash_table_insert(roster->first_holders, g_strdup(record->identity), mc_id);
}

gboolean mcx_user_aliases_is_mc_id(const McxUserAliases *roster, const char *user)
{
    return g_hash_table_contains(roster->mc_ids, user);
}

const char *mcx_user_aliases_resolve(const McxUserAliases *roster, const char *user)
{
    const char *holder = g_hash_table_lookup(roster->first_holders, user);
    return holder && !mcx_user_aliases_is_mc_id(roster, user) ? holder : user;
}
