#include "stat_table.h"

#include "base/text.h"

void mcx_stat_table_forget(McxStatTable *stats)
{
    g_clear_pointer(&stats->seen, g_hash_table_unref);
    g_clear_pointer(&stats->index, g_hash_table_unref);
}

void mcx_stat_table_clear(McxStatTable *stats)
{
    mcx_stat_table_forget(stats);
    stat_tap_table *table = stats->table;
    for (guint row = 0; row < table->num_elements; row++) {
        for (guint column = 0; column < table->num_fields; column++)
            mcx_stat_table_clear_cell(&table->elements[row][column]);
        g_free(table->elements[row]);
    }
    table->num_elements = 0;
}

gboolean mcx_stat_table_is_new(McxStatTable *stats, gconstpointer key)
{
    if (!stats->seen)
        stats->seen = g_hash_table_new(NULL, NULL);
    return g_hash_table_add(stats->seen, (gpointer)key);
}

McxCell *mcx_stat_table_add_row(McxStatTable *stats)
{
    stat_tap_table *table = stats->table;
    McxCell *blank = g_new0(McxCell, table->num_fields);
    stat_tap_init_table_row(table, table->num_elements, table->num_fields, blank);
    g_free(blank);
    return table->elements[table->num_elements - 1];
}

void mcx_stat_table_clear_cell(McxCell *cell)
{
    if (cell->type == TABLE_ITEM_STRING)
        g_free((char *)cell->value.string_value);
    *cell = (McxCell){TABLE_ITEM_NONE};
}

void mcx_stat_table_set_text(McxCell *cell, const char *text)
{
    if (!text)
        return;
    mcx_stat_table_clear_cell(cell);
    *cell = (McxCell){TABLE_ITEM_STRING, .value.string_value = mcx_text_printable(text)};
}
