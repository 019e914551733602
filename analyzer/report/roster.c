#include "report/roster.h"

#include "base/hash.h"

struct McxRoster {
    GHashTable *mc_ids;
    GHashTable *first_holders; /* public identity to a key of mc_ids */
};

McxRoster *mcx_roster_new(void)
{
    McxRoster *roster = g_new(McxRoster, 1);
    roster->mc_ids = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
    roster->first_holders = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
    return roster;
}

void mcx_roster_free(McxRoster *roster)
{
    g_hash_table_unref(roster->first_holders);
    g_hash_table_unref(roster->mc_ids);
    g_free(roster);
}

void mcx_roster_learn(McxRoster *roster, const McxRecord *record)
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

gboolean mcx_roster_is_mc_id(const McxRoster *roster, const char *user)
{
    return g_hash_table_contains(roster->mc_ids, user);
}

const char *mcx_roster_resolve(const McxRoster *roster, const char *user)
{
    const char *holder = g_hash_table_lookup(roster->first_holders, user);
    return holder && !mcx_roster_is_mc_id(roster, user) ? holder : user;
}
