#include "base/hash.h"
#include "core/module.h"

static void free_user(gpointer user)
{
    mcx_struct_free(&mcx_user_desc, user);
}

static void free_identity(gpointer identity)
{
    mcx_struct_free(&mcx_identity_desc, identity);
}

static void free_host(gpointer host)
{
    mcx_struct_free(&mcx_host_desc, host);
}

static void free_group(gpointer group)
{
    mcx_struct_free(&mcx_group_desc, group);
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

McxAnalyzer *mcx_analyzer_create(const McxSettings *settings)
{
    McxAnalyzer *analyzer = g_new0(McxAnalyzer, 1);
    analyzer->settings = *settings;
    analyzer->summary.checked = analyzer->checked = g_new0(gboolean, mcx_rules->len);
    analyzer->decoder = mcx_decoder_new(settings->keep_text);
    analyzer->tmp_strings = g_ptr_array_new_with_free_func(g_free);
    analyzer->timers.heap = g_ptr_array_new();
    mcx_exchanges_init(&analyzer->exchanges);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        analyzer->users[service] = table_new(free_user);
        analyzer->identities[service] = table_new(free_identity);
        analyzer->numbers[service] = table_new(NULL);
    }
    analyzer->gap_watchers = g_hash_table_new(NULL, NULL);
    analyzer->hosts = table_new(free_host);
    analyzer->groups = table_new(free_group);
    analyzer->contacts = set_new();
    analyzer->once_keys = set_new();
    return analyzer;
}

void mcx_analyzer_free(McxAnalyzer *analyzer)
{
    if (!analyzer)
        return;
    g_ptr_array_unref(analyzer->tmp_strings);
    g_ptr_array_unref(analyzer->timers.heap);
    mcx_struct_clear(&mcx_coverage_desc, &analyzer->coverage);
    mcx_clock_skew_clear(&analyzer->skew);
    mcx_exchanges_clear(&analyzer->exchanges);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        g_hash_table_unref(analyzer->users[service]);
        g_hash_table_unref(analyzer->numbers[service]);
        g_hash_table_unref(analyzer->identities[service]);
    }
    g_hash_table_unref(analyzer->gap_watchers);
    g_hash_table_unref(analyzer->hosts);
    g_hash_table_unref(analyzer->groups);
    g_hash_table_unref(analyzer->contacts);
    g_hash_table_unref(analyzer->once_keys);
    mcx_decoder_free(analyzer->decoder);
    g_free(analyzer->checked);
    g_free(analyzer);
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

void mcx_set_string(char **member, const char *text)
{
    if (g_strcmp0(*member, text) == 0)
        return;
    char *copy = g_strdup(text);
    g_free(*member);
    *member = copy;
}
