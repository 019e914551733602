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

static stat_tap_table_item columns[COLUMN_COUNT] = {
    [PROCEDURE] = {MCX_TEXT_COLUMN("Procedure")}, [SERVICE] = {MCX_TEXT_COLUMN("Service")},
    [REQUESTS] = {MCX_COUNT_COLUMN("Requests")},  [ACCEPTED] = {MCX_COUNT_COLUMN("Accepted")},
    [REFUSED] = {MCX_COUNT_COLUMN("Refused")},    [UNANSWERED] = {MCX_COUNT_COLUMN("Unanswered")},
    [SHORTEST] = {MCX_TIME_COLUMN("Min (ms)")},   [MEAN] = {MCX_TIME_COLUMN("Mean (ms)")},
    [LONGEST] = {MCX_TIME_COLUMN("Max (ms)")},
};

static McxCell *find_row(McxStatTable *stats, const McxIndexedExchange *exchange)
{
    const char *procedure = exchange->procedure;
    const char *service = mcx_service_names(exchange->service)->title;
    for (guint i = 0; i < stats->table->num_elements; i++) {
        McxCell *row = stats->table->elements[i];
        if (g_str_equal(row[PROCEDURE].value.string_value, procedure) &&
            g_str_equal(row[SERVICE].value.string_value, service))
            return row;
    }
    McxCell *row = mcx_stat_table_add_row(stats);
    mcx_stat_table_set_text(&row[PROCEDURE], procedure);
    mcx_stat_table_set_text(&row[SERVICE], service);
    for (int column = REQUESTS; column <= UNANSWERED; column++)
        row[column] = MCX_COUNT_CELL(0);
    return row;
}

static void add_time(McxCell *row, double milliseconds)
{
    guint answers = row[ACCEPTED].value.uint_value + row[REFUSED].value.uint_value;
    double mean = row[MEAN].value.float_value;
    row[SHORTEST] =
        MCX_REAL_CELL(answers == 1 ? milliseconds : MIN(row[SHORTEST].value.float_value, milliseconds));
    row[MEAN] = MCX_REAL_CELL(mean + (milliseconds - mean) / answers);
    row[LONGEST] = MCX_REAL_CELL(MAX(row[LONGEST].value.float_value, milliseconds));
}

static void add_exchange(McxStatTable *stats, const McxIndexedExchange *exchange)
{
    McxCell *row = find_row(stats, exchange);
    row[REQUESTS].value.uint_value++;
    int answered = exchange->status < 300 ? ACCEPTED : REFUSED;
    row[exchange->response.frame ? answered : UNANSWERED].value.uint_value++;
    if (exchange->response.frame)
        add_time(row, (double)MAX(exchange->response.time - exchange->request.time, 0) / 1000);
}

static void add_frame(McxStatTable *stats, guint32 frame)
{
    for (const McxIndexedMessage *message = mcx_frame_index_messages(mcx_file_state.frames, frame); message;
         message = message->next)
        if (message->exchange && mcx_stat_table_is_new(stats, message->exchange))
            add_exchange(stats, message->exchange);
}

const McxStatTableKind mcx_times_table = {"MCX Answer Times", "mcx,times", columns, COLUMN_COUNT, add_frame};
