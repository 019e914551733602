#include "tables.h"

#include "file_state.h"

enum {
    PROCEDURE,
    SERVICE,
    REQUESTS,
    ACCEPTED,
    REFUSED,
    UNANSWERED,
    SHORTEST,
    MEAN,
    LONGEST,
    COLUMN_COUNT
};

#define TIME_COLUMN(title)                                                                                   \
    {                                                                                                        \
        TABLE_ITEM_FLOAT, TAP_ALIGN_RIGHT, title, "%.1f"                                                     \
    }

static stat_tap_table_item columns[COLUMN_COUNT] = {
    [PROCEDURE] = MCX_TEXT_COLUMN("Procedure"), [SERVICE] = MCX_TEXT_COLUMN("Service"),
    [REQUESTS] = MCX_COUNT_COLUMN("Requests"),  [ACCEPTED] = MCX_COUNT_COLUMN("Accepted"),
    [REFUSED] = MCX_COUNT_COLUMN("Refused"),    [UNANSWERED] = MCX_COUNT_COLUMN("Unanswered"),
    [SHORTEST] = TIME_COLUMN("Min (ms)"),       [MEAN] = TIME_COLUMN("Mean (ms)"),
    [LONGEST] = TIME_COLUMN("Max (ms)"),
};

static McxCell *find_row(McxStatTable *sheet, const McxExchangeNote *exchange)
{
    const char *procedure = exchange->procedure;
    const char *service = mcx_service_names(exchange->service)->title;
    for (guint i = 0; i < sheet->table->num_elements; i++) {
        McxCell *row = sheet->table->elements[i];
        if (g_str_equal(row[PROCEDURE].value.string_value, procedure) &&
            g_str_equal(row[SERVICE].value.string_value, service))
            return row;
    }
    McxCell *row = mcx_stat_table_add_row(sheet);
    mcx_stat_table_set_text(&row[PROCEDURE], procedure);
    mcx_stat_table_set_text(&row[SERVICE], service);
    for (int column = REQUESTS; column <= UNANSWERED; column++)
        mcx_stat_table_set_count(&row[column], 0);
    return row;
}

static void add_time(McxCell *row, double milliseconds)
{
    guint answers = row[ACCEPTED].value.uint_value + row[REFUSED].value.uint_value;
    double mean = row[MEAN].value.float_value;
    mcx_stat_table_set_real(&row[SHORTEST],
                            answers == 1 ? milliseconds : MIN(row[SHORTEST].value.float_value, milliseconds));
    mcx_stat_table_set_real(&row[MEAN], mean + (milliseconds - mean) / answers);
    mcx_stat_table_set_real(&row[LONGEST], MAX(row[LONGEST].value.float_value, milliseconds));
}

static void add_exchange(McxStatTable *sheet, const McxExchangeNote *exchange)
{
    McxCell *row = find_row(sheet, exchange);
    row[REQUESTS].value.uint_value++;
    row[!exchange->answer.frame  ? UNANSWERED
        : exchange->status < 300 ? ACCEPTED
                                 : REFUSED]
        .value.uint_value++;
    if (exchange->answer.frame)
        add_time(row, (double)MAX(exchange->answer.time - exchange->request.time, 0) / 1000);
}

static void add_frame(McxStatTable *sheet, guint32 frame)
{
    for (const McxMessageNote *entry = mcx_frame_index_entries(mcx_file_state_journal(), frame); entry;
         entry = entry->next)
        if (entry->exchange && mcx_stat_table_is_new(sheet, entry->exchange))
            add_exchange(sheet, entry->exchange);
}

const McxStatTableKind mcx_times_table = {"MCX Answer Times", "mcx,times", columns, COLUMN_COUNT, add_frame};
