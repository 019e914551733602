#include "core/state.h"

#include "base/hash.h"
#include "base/limit.h"
#include "core/hosts.h"
#include "core/identities.h"

static const McxField named_place_fields[] = {
    MCX_REQUIRED(1, McxNamedPlace, name),
    MCX_FIELD(2, STRUCT, McxNamedPlace, at, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_named_place_desc = MCX_STRUCT_DESC(McxNamedPlace, named_place_fields);

static void free_user(gpointer user)
{
    mcx_struct_free(&mcx_user_desc, user);
}

static void free_identity(gpointer identity)
{
    mcx_struct_free(&mcx_identity_desc, identity);
}

static void free_node(gpointer node)
{
    mcx_struct_free(&mcx_host_desc, node);
}

static void free_named_place(gpointer place)
{
    mcx_struct_free(&mcx_named_place_desc, place);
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

McxAnalyzer *mcx_analyzer_new(const McxSettings *settings)
{
    McxAnalyzer *analyzer = g_new0(McxAnalyzer, 1);
    analyzer->settings = *settings;
    analyzer->summary.checked = analyzer->checked;
    analyzer->decoder = mcx_decoder_new(settings->keep_text);
    analyzer->phrases = g_ptr_array_new_with_free_func(g_free);
    analyzer->timers.heap = g_ptr_array_new();
    mcx_exchanges_init(&analyzer->requests);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        analyzer->users[service] = table_new(free_user);
        analyzer->identities[service] = table_new(free_identity);
        analyzer->numbers[service] = table_new(NULL);
    }
    analyzer->affiliated = g_hash_table_new(NULL, NULL);
    analyzer->nodes = table_new(free_node);
    analyzer->groups = table_new(free_named_place);
    analyzer->contacts = set_new();
    analyzer->said_once = set_new();
    return analyzer;
}

void mcx_analyzer_free(McxAnalyzer *analyzer)
{
    if (!analyzer)
        return;
    g_ptr_array_unref(analyzer->phrases);
    g_ptr_array_unref(analyzer->timers.heap);
    mcx_struct_clear(&mcx_coverage_desc, &analyzer->watch);
    mcx_clock_skew_clear(&analyzer->clocks);
    mcx_exchanges_clear(&analyzer->requests);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        g_hash_table_unref(analyzer->users[service]);
        g_hash_table_unref(analyzer->numbers[service]);
        g_hash_table_unref(analyzer->identities[service]);
    }
    g_hash_table_unref(analyzer->affiliated);
    g_hash_table_unref(analyzer->nodes);
    g_hash_table_unref(analyzer->groups);
    g_hash_table_unref(analyzer->contacts);
    g_hash_table_unref(analyzer->said_once);
    mcx_decoder_free(analyzer->decoder);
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

gboolean mcx_set_remember(GHashTable *set, const char *text)
{
    if (g_hash_table_contains(set, text))
        return FALSE;
    if (g_hash_table_size(set) >= MCX_MAX_ADDRESSES)
        g_hash_table_remove_all(set);
    return g_hash_table_add(set, g_strdup(text));
}

void mcx_remember_group(McxAnalyzer *analyzer, const char *group)
{
    if (!group || g_hash_table_contains(analyzer->groups, group))
        return;
    if (g_hash_table_size(analyzer->groups) >= MCX_MAX_ADDRESSES)
        g_hash_table_remove_all(analyzer->groups);
    McxNamedPlace *entry =
        mcx_struct_copy(&mcx_named_place_desc, &(McxNamedPlace){(char *)group, analyzer->at});
    g_hash_table_insert(analyzer->groups, entry->name, entry);
}

void mcx_set_string(char **member, const char *text)
{
    if (g_strcmp0(*member, text) == 0)
        return;
    char *copy = g_strdup(text);
    g_free(*member);
    *member = copy;
}
