#include "stat_table.h"

#include "base/text.h"

void mcx_stat_table_forget(McxStatTable *sheet)
{
    g_clear_pointer(&sheet->seen, g_hash_table_unref);
    g_clear_pointer(&sheet->index, g_hash_table_unref);
}

void mcx_stat_table_clear(McxStatTable *sheet)
{
    mcx_stat_table_forget(sheet);
    stat_tap_table *table = sheet->table;
    for (guint row = 0; row < table->num_elements; row++) {
        for (guint column = 0; column < table->num_fields; column++)
            mcx_stat_table_clear_cell(&table->elements[row][column]);
        g_free(table->elements[row]);
    }
    table->num_elements = 0;
}

gboolean mcx_stat_table_is_new(McxStatTable *sheet, gconstpointer key)
{
    if (!sheet->seen)
        sheet->seen = g_hash_table_new(NULL, NULL);
    return g_hash_table_add(sheet->seen, (gpointer)key);
}

McxCell *mcx_stat_table_add_row(McxStatTable *sheet)
{
    stat_tap_table *table = sheet->table;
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

void mcx_stat_table_set_count(McxCell *cell, guint count)
{
    cell->type = TABLE_ITEM_UINT;
    cell->value.uint_value = count;
}

void mcx_stat_table_set_real(McxCell *cell, double value)
{
    cell->type = TABLE_ITEM_FLOAT;
    cell->value.float_value = value;
}
