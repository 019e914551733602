#include "body/elements.h"

#include <string.h>

#define PLACEHOLDERS "*^"

struct McxElementIndex {
    /* Name to McxElementMatch. The keys are ours, so GLib's quick hash is safe. */
    GHashTable *exact;
    GHashTable *similar;
};

char *mcx_element_name(const McxElementDef *def, McxService service)
{
    gsize at = strcspn(def->name, PLACEHOLDERS);
    if (!def->name[at])
        return g_strdup(def->name);
    GString *name = g_string_erase(g_string_new(def->name), (gssize)at, 1);
    g_string_insert(name, (gssize)at, mcx_service_names(service ? service : MCX_SERVICE_MCPTT)->id);
    if (def->name[at] == '^')
        name->str[at] = g_ascii_toupper(name->str[at]);
    return g_string_free(name, FALSE);
}

/* As in "Any|5G|Tracking|Area" and "Specific|NR|Cell". `at` is not the name's first character. */
static gboolean begins_word(const char *at)
{
    if (g_ascii_islower(*at))
        return FALSE;
    return g_ascii_islower(at[-1]) || (g_ascii_isupper(*at) && g_ascii_islower(at[1]));
}

char *mcx_element_field(const McxElementDef *def)
{
    if (def->field)
        return g_strdup(def->field);
    GString *field = g_string_new(NULL);
    for (const char *at = def->name; *at; at++) {
        if (!g_ascii_isalnum(*at))
            continue;
        if (field->len && (!g_ascii_isalnum(at[-1]) || begins_word(at)))
            g_string_append_c(field, '_');
        g_string_append_c(field, g_ascii_tolower(*at));
    }
    return g_string_free(field, FALSE);
}

static char *folded(const char *name)
{
    char *result = g_ascii_strdown(name, -1);
    char *out = result;
    for (const char *at = result; *at; at++)
        if (*at != '-' && *at != '_')
            *out++ = *at;
    *out = '\0';
    return result;
}

static void free_matches(gpointer first)
{
    for (McxElementMatch *match = first, *next; match; match = next) {
        next = match->next;
        g_free(match);
    }
}

/* Takes `key`. */
static void add_match(GHashTable *table, char *key, const McxElementDef *def, McxService service)
{
    McxElementMatch *match = g_new(McxElementMatch, 1);
    *match = (McxElementMatch){def, service};
    McxElementMatch *last = g_hash_table_lookup(table, key);
    if (!last) {
        g_hash_table_insert(table, key, match);
        return;
    }
    while (last->next)
        last = last->next;
    last->next = match;
    g_free(key);
}

static void add_name(McxElementIndex *index, const McxElementDef *def, McxService service)
{
    char *name = mcx_element_name(def, service);
    add_match(index->similar, folded(name), def, service);
    add_match(index->exact, name, def, service);
}

static void add_defs(McxElementIndex *index, const McxElementDef *defs)
{
    for (const McxElementDef *def = defs; def->name; def++) {
        if (!strpbrk(def->name, PLACEHOLDERS)) {
            add_name(index, def, MCX_SERVICE_NONE);
            continue;
        }
        for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
            add_name(index, def, service);
    }
}

McxElementIndex *mcx_element_index_new(const McxElementDef *defs)
{
    McxElementIndex *index = g_new(McxElementIndex, 1);
    index->exact = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_matches);
    index->similar = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_matches);
    add_defs(index, defs);
    add_defs(index, mcx_common_elements);
    return index;
}

void mcx_element_index_free(McxElementIndex *index)
{
    g_hash_table_unref(index->exact);
    g_hash_table_unref(index->similar);
    g_free(index);
}

const McxElementMatch *mcx_element_index_find(const McxElementIndex *index, const char *name)
{
    return g_hash_table_lookup(index->exact, name);
}

const McxElementMatch *mcx_element_index_find_similar(const McxElementIndex *index, const char *name)
{
    g_autofree char *key = folded(name);
    return g_hash_table_lookup(index->similar, key);
}
