#include "tap_cli.h"

#include <stdio.h>
#include <stdlib.h>

#include <epan/packet.h>
#include <wsutil/report_message.h>

#include "file_state.h"
#include "live.h"
#include "tables.h"
#include "wireshark/compat.h"

typedef struct {
    McxStatTable sheet;
    char *filter;
    GByteArray *passed; /* by frame number: whether it passed the filter */
    gboolean collected;
    guint findings_told; /* of the journal's, in a live capture */
    guint rows_printed;
    guint *widths; /* NULL until the heading is printed */
} Printout;

static GSList *printouts;

static const char rule_line[] =
    "===================================================================================================";

static char *cell_text(const stat_tap_table_item *column, const McxCell *cell)
{
    if (cell->type == TABLE_ITEM_UINT)
        return g_strdup_printf(column->field_format, cell->value.uint_value);
    if (cell->type == TABLE_ITEM_FLOAT)
        return g_strdup_printf(column->field_format, cell->value.float_value);
    return g_strdup(cell->type == TABLE_ITEM_STRING ? cell->value.string_value : "-");
}

/* With no cells, the columns' titles. */
static char *column_text(const Printout *printout, const McxCell *cells, guint index)
{
    const stat_tap_table_item *column = &printout->sheet.kind->columns[index];
    return cells ? cell_text(column, &cells[index]) : g_strchug(g_strdup(column->column_name));
}

static void widen(Printout *printout, const McxCell *cells)
{
    /* One very long value must not pad every row. */
    const glong widest = 60;
    for (guint i = 0; i < printout->sheet.kind->column_count; i++) {
        g_autofree char *text = column_text(printout, cells, i);
        glong width = MIN(g_utf8_strlen(text, -1), widest);
        printout->widths[i] = MAX(printout->widths[i], (guint)width);
    }
}

static void print_row(const Printout *printout, const McxCell *cells)
{
    const McxStatTableKind *kind = printout->sheet.kind;
    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < kind->column_count; i++) {
        g_autofree char *text = column_text(printout, cells, i);
        int padding = (int)MAX((glong)printout->widths[i] - g_utf8_strlen(text, -1), 0);
        int before = kind->columns[i].align == TAP_ALIGN_RIGHT ? padding : 0;
        g_string_append_printf(line, "%*s%s%*s  ", before, "", text, padding - before, "");
    }
    puts(g_strchomp(line->str));
}

static void print_new_rows(Printout *printout)
{
    const stat_tap_table *table = printout->sheet.table;
    gboolean first = !printout->widths;
    if (first)
        printout->widths = g_new0(guint, table->num_fields);
    widen(printout, NULL);
    for (guint row = printout->rows_printed; row < table->num_elements; row++)
        widen(printout, table->elements[row]);

    if (first) {
        printf("%s\n%s\n", rule_line, table->title);
        if (printout->filter)
            printf("Filter: %s\n", printout->filter);
        print_row(printout, NULL);
    }
    for (; printout->rows_printed < table->num_elements; printout->rows_printed++)
        print_row(printout, table->elements[printout->rows_printed]);
    fflush(stdout);
}

static gboolean has_passed(const Printout *printout, guint32 frame)
{
    return !printout->filter || (frame < printout->passed->len && printout->passed->data[frame]);
}

static void tell_new_findings(gpointer data)
{
    Printout *printout = data;
    const GPtrArray *findings = mcx_frame_index_findings(mcx_file_state_journal());
    for (; printout->findings_told < findings->len; printout->findings_told++) {
        const McxResult *record = findings->pdata[printout->findings_told];
        if (has_passed(printout, mcx_frame_index_is_here(&record->at) ? record->at.frame : 0))
            mcx_findings_table_add(&printout->sheet, record);
    }
    if (printout->rows_printed < printout->sheet.table->num_elements)
        print_new_rows(printout);
}

static void collect(gpointer data, gpointer unused G_GNUC_UNUSED)
{
    Printout *printout = data;
    if (printout->collected || !mcx_file_state_is_open())
        return;
    mcx_live_stop();
    mcx_file_state_conclude();
    const McxStatTableKind *kind = printout->sheet.kind;
    for (guint32 frame = 1; frame <= mcx_file_state_last_frame(); frame++)
        if (has_passed(printout, frame))
            kind->add_frame(&printout->sheet, frame);
    if (!printout->filter && kind->add_rest)
        kind->add_rest(&printout->sheet);

    mcx_stat_table_forget(&printout->sheet);
    g_byte_array_set_size(printout->passed, 0);
    printout->findings_told = 0;
}

void mcx_tap_cli_collect(void)
{
    /* A live capture opens and closes a session before it begins. */
    if (mcx_file_state_last_frame())
        g_slist_foreach(printouts, collect, NULL);
}

static tap_packet_status note_packet(void *listener, packet_info *pinfo, epan_dissect_t *edt G_GNUC_UNUSED,
                                     const void *data G_GNUC_UNUSED, tap_flags_t flags G_GNUC_UNUSED)
{
    Printout *printout = listener;
    while (printout->filter && printout->passed->len <= pinfo->num)
        g_byte_array_append(printout->passed, &(guint8){printout->passed->len == pinfo->num}, 1);
    return TAP_PACKET_DONT_REDRAW;
}

static void draw(void *listener)
{
    Printout *printout = listener;
    collect(printout, NULL);
    printout->collected = TRUE;
    print_new_rows(printout);
    puts(rule_line);
}

static void free_printout(void *listener)
{
    Printout *printout = listener;
    printouts = g_slist_remove(printouts, printout);
    mcx_stat_table_clear(&printout->sheet);
    g_free(printout->sheet.table->elements);
    g_free(printout->sheet.table);
    g_byte_array_unref(printout->passed);
    g_free(printout->widths);
    g_free(printout->filter);
    g_free(printout);
}

static gboolean start_printout(const McxStatTableKind *kind, const char *rest)
{
    if (*rest && *rest != ',') {
        report_failure("invalid -z argument \"%s%s\"; it must be %s[,FILTER]", kind->command, rest,
                       kind->command);
        return FALSE;
    }
    Printout *printout = g_new(Printout, 1);
    *printout = (Printout){{kind, stat_tap_init_table(kind->title, (int)kind->column_count, 0, NULL)},
                           *rest && rest[1] ? g_strdup(rest + 1) : NULL,
                           g_byte_array_new()};
    if (kind == &mcx_findings_table)
        mcx_live_watch(tell_new_findings, printout);
    g_autoptr(GString) error = register_tap_listener(MCX_TAP, printout, printout->filter, TL_REQUIRES_NOTHING,
                                                     NULL, note_packet, draw, free_printout);
    if (error) {
        report_failure("cannot start -z %s: %s", kind->command, error->str);
        return FALSE;
    }
    printouts = g_slist_prepend(printouts, printout);
    return TRUE;
}

static McxStatResult start(const char *argument, void *data)
{
    const McxStatTableKind *kind = data;
    MCX_STAT_RETURN(start_printout(kind, argument + strlen(kind->command)));
}

void mcx_tap_cli_register(void)
{
    /* The first to register a command has it, and in the GUI that must be the dialog. */
    if (!mcx_file_state_is_tshark())
        return;
    const McxStatTableKind *kinds[] = {&mcx_findings_table, &mcx_users_table, &mcx_areas_table,
                                       &mcx_times_table};
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
        stat_tap_ui ui = {MCX_TELEPHONY_MENU, kinds[i]->title, kinds[i]->command, start};
        register_stat_tap_ui(&ui, (void *)kinds[i]);
    }
}
