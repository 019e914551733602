/* Makes, frees, saves and restores the analyzer's state. Saved bytes come from a file: nothing in them is
 * trusted. */
#include "base/hash.h"
#include "core/module.h"

static const McxField analyzer_fields[] = {
    MCX_PLAIN(1, TIME, McxAnalyzer, now),
    MCX_PLAIN(2, INT64, McxAnalyzer, last_exchange),
    MCX_PLAIN(3, TIME, McxAnalyzer, timers.last_order), /* as a time, since it must not overflow */
    MCX_FIELD(4, STRUCT, McxAnalyzer, seen, &mcx_counters_desc),
    MCX_FIELD(5, STRUCT, McxAnalyzer, coverage, &mcx_coverage_desc),
    MCX_FIELD(6, STRUCT, McxAnalyzer, skew.suspected, &mcx_suspected_skew_desc),
    MCX_PLAIN(15, TIME, McxAnalyzer, format1_clock),
};
static const McxStructDesc analyzer_desc = MCX_STRUCT_DESC(McxAnalyzer, analyzer_fields);

/* The other tags. */
enum {
    SKEW_SAMPLE = 7,
    EXCHANGE,
    USER,
    IDENTITY,
    HOST,
    GROUP,
    CONTACT,
    ONCE_KEY,
    TAG_END
};

/* Items that own their names, by which `count` hash tables find them. With no descriptor, an item is its
 * name. */
static const struct {
    const McxStructDesc *desc;
    gsize name_offset;
    gsize tables_offset;
    guint count; /* 1, or one for each service, which is then the item's first member */
} items[TAG_END] = {
    [SKEW_SAMPLE] = {&mcx_skew_sample_desc},
    [EXCHANGE] = {&mcx_exchange_desc},
    [USER] = {&mcx_user_desc, offsetof(McxUser, name), offsetof(McxAnalyzer, users), MCX_SERVICE_COUNT},
    [IDENTITY] = {&mcx_identity_desc, offsetof(McxIdentity, uri.bare), offsetof(McxAnalyzer, identities),
                  MCX_SERVICE_COUNT},
    [HOST] = {&mcx_host_desc, offsetof(McxHost, address), offsetof(McxAnalyzer, hosts), 1},
    [GROUP] = {&mcx_group_desc, offsetof(McxGroup, uri), offsetof(McxAnalyzer, groups), 1},
    [CONTACT] = {NULL, 0, offsetof(McxAnalyzer, contacts), 1},
    [ONCE_KEY] = {NULL, 0, offsetof(McxAnalyzer, once_keys), 1},
};

static GHashTable **tables_of(McxAnalyzer *analyzer, guint tag)
{
    return G_STRUCT_MEMBER_P(analyzer, items[tag].tables_offset);
}

McxAnalyzer *mcx_analyzer_create(const McxSettings *settings)
{
    McxAnalyzer *analyzer = g_new0(McxAnalyzer, 1);
    analyzer->settings = *settings;
    analyzer->summary.checked = analyzer->checked = g_new0(gboolean, mcx_rules->len);
    analyzer->decoder = mcx_decoder_new(settings->keep_text);
    analyzer->tmp_strings = g_ptr_array_new_with_free_func(g_free);
    analyzer->timers.heap = g_ptr_array_new();
    analyzer->exchanges.index = g_hash_table_new(mcx_hash_int64, g_int64_equal);
    analyzer->gap_watchers = g_hash_table_new(NULL, NULL);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        analyzer->numbers[service] = g_hash_table_new(mcx_hash_string, g_str_equal);
    for (guint tag = USER; tag < TAG_END; tag++)
        for (guint i = 0; i < items[tag].count; i++)
            tables_of(analyzer, tag)[i] = g_hash_table_new(mcx_hash_string, g_str_equal);
    return analyzer;
}

/* A new list of all with a tag, in the order in which to restore them. */
static GPtrArray *list_items(McxAnalyzer *analyzer, guint tag)
{
    GPtrArray *list = g_ptr_array_new();
    for (guint i = 0; i < items[tag].count; i++)
        mcx_table_values(tables_of(analyzer, tag)[i], list);
    for (guint i = 0; tag == SKEW_SAMPLE && i < MCX_SKEW_SAMPLES; i++)
        if (analyzer->skew.samples[i])
            g_ptr_array_add(list, analyzer->skew.samples[i]);
    const GQueue *queues[] = {&analyzer->exchanges.known, &analyzer->exchanges.unseen};
    for (guint i = 0; tag == EXCHANGE && i < G_N_ELEMENTS(queues); i++)
        for (const GList *link = queues[i]->head; link; link = link->next)
            g_ptr_array_add(list, link->data);
    return list;
}

void mcx_analyzer_free(McxAnalyzer *analyzer)
{
    if (!analyzer)
        return;
    for (guint tag = SKEW_SAMPLE; tag < TAG_END; tag++) {
        GPtrArray *list = list_items(analyzer, tag);
        mcx_struct_free_list(items[tag].desc, &list);
        for (guint i = 0; i < items[tag].count; i++)
            g_hash_table_unref(tables_of(analyzer, tag)[i]);
    }
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        g_hash_table_unref(analyzer->numbers[service]);
    g_hash_table_unref(analyzer->gap_watchers);
    g_hash_table_unref(analyzer->exchanges.index);
    g_ptr_array_unref(analyzer->timers.heap);
    g_ptr_array_unref(analyzer->tmp_strings);
    mcx_decoder_free(analyzer->decoder);
    g_free(analyzer->checked);
    mcx_struct_free(&analyzer_desc, analyzer);
}

GBytes *mcx_analyzer_save(McxAnalyzer *analyzer)
{
    GString *bytes = g_string_new(NULL);
    mcx_struct_encode(&analyzer_desc, analyzer, bytes);
    for (guint tag = SKEW_SAMPLE; tag < TAG_END; tag++) {
        g_autoptr(GPtrArray) list = list_items(analyzer, tag);
        McxField field = {tag, items[tag].desc ? MCX_FIELD_LIST : MCX_FIELD_STRINGS, 0, items[tag].desc};
        mcx_struct_encode(&(McxStructDesc){.fields = &field, 1}, &list, bytes);
    }
    return g_string_free_to_bytes(bytes);
}

/* Takes the item over, or else returns FALSE. */
static gboolean restore_item(McxAnalyzer *analyzer, guint tag, gpointer item)
{
    if (tag == SKEW_SAMPLE) {
        mcx_clock_skew_insert(&analyzer->skew, item);
        return TRUE;
    }
    if (tag == EXCHANGE)
        return mcx_exchange_restore(analyzer, item);

    char *name = items[tag].desc ? G_STRUCT_MEMBER(char *, item, items[tag].name_offset) : item;
    GHashTable *table = tables_of(analyzer, tag)[items[tag].count > 1 ? *(McxService *)item : 0];
    if (!name || g_hash_table_contains(table, name))
        return FALSE;
    g_hash_table_insert(table, name, item);
    if (tag == IDENTITY)
        mcx_identity_index_number(analyzer, item);
    if (tag == USER && ((McxUser *)item)->watches_gaps)
        g_hash_table_add(analyzer->gap_watchers, item);
    if (tag == USER)
        mcx_expectations_resume(analyzer, item);
    return TRUE;
}

gboolean mcx_analyzer_load(McxAnalyzer *analyzer, const void *data, gsize size)
{
    if (!mcx_struct_decode_into(&analyzer_desc, analyzer, data, size))
        return FALSE;
    McxStoredField field;
    for (const guint8 *at = data; size && mcx_stored_field_pop(&at, (const guint8 *)data + size, &field);) {
        if (field.tag < SKEW_SAMPLE || field.tag >= TAG_END)
            continue;
        if (!field.data)
            return FALSE;
        const McxStructDesc *desc = items[field.tag].desc;
        gpointer item = desc ? mcx_struct_decode(desc, field.data, field.number)
                             : g_strndup((const char *)field.data, field.number);
        if (!item || !restore_item(analyzer, (guint)field.tag, item)) {
            mcx_struct_free(desc, item);
            return FALSE;
        }
    }
    return TRUE;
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
