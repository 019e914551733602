/* The tables as tshark -z prints them. Wireshark's own printing cannot wait for the end of a single pass. */
#include <stdio.h>
#include <stdlib.h>

#include <epan/packet.h>
#include <wsutil/report_message.h>

#include "file_state.h"
#include "live.h"
#include "tables.h"
#include "wireshark/compat.h"

typedef struct {
    McxStatTable stats;
    char *filter;
    GByteArray *passed; /* by frame number: whether it passed the filter */
    gboolean collected;
    guint findings_seen; /* of the frame index's, in a live capture */
    guint rows_printed;
    guint *widths; /* NULL until the heading is printed */
} CliTable;

static GSList *cli_tables;

static const char rule_line[] =
    "===================================================================================================";

/* With no cells, the columns' titles. */
static char *column_text(const CliTable *cli, const McxCell *cells, guint index)
{
    const stat_tap_table_item *column = &cli->stats.kind->columns[index];
    if (!cells)
        return g_strchug(g_strdup(column->column_name));
    const McxCell *cell = &cells[index];
    if (cell->type == TABLE_ITEM_UINT)
        return g_strdup_printf(column->field_format, cell->value.uint_value);
    if (cell->type == TABLE_ITEM_FLOAT)
        return g_strdup_printf(column->field_format, cell->value.float_value);
    return g_strdup(cell->type == TABLE_ITEM_STRING ? cell->value.string_value : "-");
}

static void widen(CliTable *cli, const McxCell *cells)
{
    /* One very long value must not pad every row. */
    const glong widest = 60;
    for (guint i = 0; i < cli->stats.kind->column_count; i++) {
        g_autofree char *text = column_text(cli, cells, i);
        glong width = MIN(g_utf8_strlen(text, -1), widest);
        cli->widths[i] = MAX(cli->widths[i], (guint)width);
    }
}

static void print_row(const CliTable *cli, const McxCell *cells)
{
    const McxStatTableKind *kind = cli->stats.kind;
    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < kind->column_count; i++) {
        g_autofree char *text = column_text(cli, cells, i);
        int padding = (int)MAX((glong)cli->widths[i] - g_utf8_strlen(text, -1), 0);
        int before = kind->columns[i].align == TAP_ALIGN_RIGHT ? padding : 0;
        g_string_append_printf(line, "%*s%s%*s  ", before, "", text, padding - before, "");
    }
    puts(g_strchomp(line->str));
}

static void print_new_rows(CliTable *cli)
{
    const stat_tap_table *table = cli->stats.table;
    gboolean first = !cli->widths;
    if (first)
        cli->widths = g_new0(guint, table->num_fields);
    widen(cli, NULL);
    for (guint row = cli->rows_printed; row < table->num_elements; row++)
        widen(cli, table->elements[row]);

    if (first) {
        printf("%s\n%s\n", rule_line, table->title);
        if (cli->filter)
            printf("Filter: %s\n", cli->filter);
        print_row(cli, NULL);
    }
    for (; cli->rows_printed < table->num_elements; cli->rows_printed++)
        print_row(cli, table->elements[cli->rows_printed]);
    fflush(stdout);
}

static gboolean has_passed(const CliTable *cli, guint32 frame)
{
    return !cli->filter || (frame < cli->passed->len && cli->passed->data[frame]);
}

static void print_new_findings(gpointer data)
{
    CliTable *cli = data;
    const GPtrArray *findings = mcx_file_state.frames->findings;
    for (; cli->findings_seen < findings->len; cli->findings_seen++) {
        const McxResult *result = findings->pdata[cli->findings_seen];
        if (has_passed(cli, mcx_frame_index_is_here(&result->at) ? result->at.frame : 0))
            mcx_findings_table_add(&cli->stats, result);
    }
    if (cli->rows_printed < cli->stats.table->num_elements)
        print_new_rows(cli);
}

static void collect(gpointer data, gpointer unused G_GNUC_UNUSED)
{
    CliTable *cli = data;
    if (cli->collected || !mcx_file_state.frames)
        return;
    mcx_live_stop();
    mcx_file_state_finish();
    const McxStatTableKind *kind = cli->stats.kind;
    for (guint32 frame = 1; frame <= mcx_file_state.last_frame; frame++)
        if (has_passed(cli, frame))
            kind->add_frame(&cli->stats, frame);
    if (!cli->filter && kind->add_rest)
        kind->add_rest(&cli->stats);

    mcx_stat_table_forget(&cli->stats);
    g_byte_array_set_size(cli->passed, 0);
    cli->findings_seen = 0;
}

void mcx_tap_cli_collect(void)
{
    /* A live capture opens and closes a file before it begins. */
    if (mcx_file_state.last_frame)
        g_slist_foreach(cli_tables, collect, NULL);
}

static tap_packet_status on_packet(void *listener, packet_info *pinfo, epan_dissect_t *edt G_GNUC_UNUSED,
                                   const void *data G_GNUC_UNUSED, tap_flags_t flags G_GNUC_UNUSED)
{
    CliTable *cli = listener;
    while (cli->filter && cli->passed->len <= pinfo->num)
        g_byte_array_append(cli->passed, &(guint8){cli->passed->len == pinfo->num}, 1);
    return TAP_PACKET_DONT_REDRAW;
}

static void draw(void *listener)
{
    CliTable *cli = listener;
    collect(cli, NULL);
    cli->collected = TRUE;
    print_new_rows(cli);
    puts(rule_line);
}

static void free_cli_table(void *listener)
{
    CliTable *cli = listener;
    cli_tables = g_slist_remove(cli_tables, cli);
    mcx_stat_table_clear(&cli->stats);
    g_free(cli->stats.table->elements);
    g_free(cli->stats.table);
    g_byte_array_unref(cli->passed);
    g_free(cli->widths);
    g_free(cli->filter);
    g_free(cli);
}

static gboolean start_cli_table(const McxStatTableKind *kind, const char *rest)
{
    if (*rest && *rest != ',') {
        report_failure("invalid -z argument \"%s%s\"; it must be %s[,FILTER]", kind->command, rest,
                       kind->command);
        return FALSE;
    }
    CliTable *cli = g_new(CliTable, 1);
    *cli = (CliTable){{kind, stat_tap_init_table(kind->title, (int)kind->column_count, 0, NULL)},
                      *rest && rest[1] ? g_strdup(rest + 1) : NULL,
                      g_byte_array_new()};
    if (kind == &mcx_findings_table)
        mcx_live_watch(print_new_findings, cli);
    g_autoptr(GString) error = register_tap_listener(MCX_TAP, cli, cli->filter, TL_REQUIRES_NOTHING, NULL,
                                                     on_packet, draw, free_cli_table);
    if (error) {
        report_failure("cannot start -z %s: %s", kind->command, error->str);
        return FALSE;
    }
    cli_tables = g_slist_prepend(cli_tables, cli);
    return TRUE;
}

static McxStatResult start(const char *argument, void *data)
{
    const McxStatTableKind *kind = data;
    MCX_STAT_RETURN(start_cli_table(kind, argument + strlen(kind->command)));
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
