/* The tables in the GUI's Telephony menu, which sharkd serves too. */
#include "file_state.h"
#include "tables.h"
#include "wireshark/compat.h"

/* Wireshark keeps one table for each kind, and fills it in a pass over frames that were analysed before. */
typedef struct {
    stat_tap_table_ui ui; /* first, since the callbacks get only this */
    McxStatTable stats;
    guint32 frames; /* that passed the filter */
} Dialog;

static Dialog dialogs[] = {
    {.stats.kind = &mcx_findings_table},
    {.stats.kind = &mcx_users_table},
    {.stats.kind = &mcx_times_table},
};

static void reset_table(stat_tap_table *table)
{
    for (Dialog *dialog = dialogs; dialog < dialogs + G_N_ELEMENTS(dialogs); dialog++) {
        if (dialog->stats.kind->title == table->title) {
            mcx_stat_table_clear(&dialog->stats);
            dialog->frames = 0;
        }
    }
}

static void start_table(stat_tap_table_ui *ui)
{
    McxStatTable *stats = &((Dialog *)ui)->stats;
    stats->table = stat_tap_find_table(ui, ui->title);
    if (!stats->table) {
        stats->table = stat_tap_init_table(ui->title, (int)ui->nfields, 0, NULL);
        stat_tap_add_table(ui, stats->table);
    }
    reset_table(stats->table);
}

static tap_packet_status add_packet(void *listener, packet_info *pinfo, epan_dissect_t *edt G_GNUC_UNUSED,
                                    const void *data G_GNUC_UNUSED, tap_flags_t flags G_GNUC_UNUSED)
{
    Dialog *dialog = (Dialog *)((stat_data_t *)listener)->stat_tap_data;
    const McxStatTableKind *kind = dialog->stats.kind;
    kind->add_frame(&dialog->stats, pinfo->num);
    if (++dialog->frames == mcx_file_state.last_frame && kind->add_rest)
        kind->add_rest(&dialog->stats);
    return TAP_PACKET_REDRAW;
}

static void free_cell(stat_tap_table *table G_GNUC_UNUSED, guint row G_GNUC_UNUSED,
                      guint column G_GNUC_UNUSED, McxCell *cell)
{
    mcx_stat_table_clear_cell(cell);
}

void mcx_dialogs_register(void)
{
    static tap_param filter = {PARAM_FILTER, "filter", "Filter", NULL, TRUE};
    for (Dialog *dialog = dialogs; dialog < dialogs + G_N_ELEMENTS(dialogs); dialog++) {
        const McxStatTableKind *kind = dialog->stats.kind;
        dialog->ui = (stat_tap_table_ui){
            .group = MCX_TELEPHONY_MENU,
            .title = kind->title,
            .tap_name = MCX_TAP,
            .cli_string = kind->command,
            .stat_tap_init_cb = start_table,
            .packet_func = add_packet,
            .stat_tap_reset_table_cb = reset_table,
            .stat_tap_free_table_item_cb = free_cell,
            .nfields = kind->column_count,
            .fields = kind->columns,
            .nparams = 1,
            .params = &filter,
        };
        register_stat_tap_table_ui(&dialog->ui);
    }
}

void mcx_dialogs_forget(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(dialogs); i++)
        mcx_stat_table_forget(&dialogs[i].stats);
}
