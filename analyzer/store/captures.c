#include "store/captures.h"

#include "store/query.h"

#define SELECT_CAPTURES(condition)                                                                           \
    "SELECT id, name, began, ended, shift, tally FROM capture WHERE " condition                              \
    " ORDER BY began + shift, name"

static GArray *read_rows(McxCase *file, McxQuery *query)
{
    GArray *captures = g_array_new(FALSE, FALSE, sizeof(McxCaseCapture));
    while (mcx_query_next(file, query)) {
        g_autofree McxCounters *counters = mcx_query_decode(query, 5, &mcx_counters_desc);
        McxCaseCapture capture = {
            .id = sqlite3_column_int64(query, 0),
            .name = g_intern_string((const char *)sqlite3_column_text(query, 1)),
            .began = mcx_query_time(file, query, 2),
            .ended = mcx_query_time(file, query, 3),
            .shift = mcx_query_time(file, query, 4),
            .counters = counters ? *counters : (McxCounters){0},
        };
        if (counters && capture.id > 0 && capture.name && capture.began >= 0 &&
            capture.began <= capture.ended)
            g_array_append_val(captures, capture);
        else
            mcx_case_fail_as_damaged(file, "a capture's entry makes no sense");
    }
    return captures;
}

GArray *mcx_case_capture_lasting_until(McxCase *file, McxTime clock)
{
    /* A shift may move a capture to before 1970, where its clock stands at 0. */
    g_autoptr(McxQuery) query =
        mcx_query_new(file, SELECT_CAPTURES("ended + shift >= ?"), "i", clock > 0 ? clock : G_MININT64);
    return read_rows(file, query);
}

GArray *mcx_case_capture_beginning_at(McxCase *file, McxTime began)
{
    g_autoptr(McxQuery) query = mcx_query_new(file, SELECT_CAPTURES("began = ?"), "i", began);
    return read_rows(file, query);
}

McxTime mcx_case_capture_last_clock(McxCase *file)
{
    g_autoptr(McxQuery) query = mcx_query_new(file, "SELECT max(ended + shift) FROM capture", "");
    if (!mcx_query_next(file, query) || sqlite3_column_type(query, 0) == SQLITE_NULL)
        return -1;
    McxTime last = mcx_query_time(file, query, 0);
    return CLAMP(last, 0, MCX_LATEST_TIME);
}

static gboolean is_in_use(McxCase *file, const char *name)
{
    return mcx_query_run(file, "SELECT 1 FROM capture WHERE name = ?", "s", name) != 0;
}

const char *mcx_case_capture_unused_name(McxCase *file, const char *name)
{
    if (!is_in_use(file, name))
        return g_intern_string(name);
    /* A pipeline may use one name for months, so the numbers in use are counted, not tried. */
    gint64 number = mcx_query_run(
        file, "SELECT count(*) FROM capture WHERE name > ?1 || ' (' AND name < ?1 || ' )'", "s", name);
    for (number += 2;; number++) {
        g_autofree char *numbered = g_strdup_printf("%s (%" G_GINT64_FORMAT ")", name, number);
        if (!is_in_use(file, numbered))
            return g_intern_string(numbered);
    }
}

void mcx_case_capture_insert(McxCase *file, McxCaseCapture *capture)
{
    g_autoptr(GBytes) counters = mcx_blob_encode(&mcx_counters_desc, &capture->counters);
    mcx_query_run(file, "INSERT INTO capture (name, began, ended, shift, tally) VALUES (?, ?, ?, ?, ?)",
                  "siiiz", capture->name, capture->began, capture->ended, capture->shift, counters);

    gint64 id = mcx_query_run(file, "SELECT last_insert_rowid()", "");
    mcx_query_run(file,
                  "INSERT INTO chunk SELECT ?, number, last_clock, events FROM incoming WHERE capture = ?",
                  "ii", id, capture->id);
    capture->id = id;
}

void mcx_case_capture_delete(McxCase *file, const McxCaseCapture *capture)
{
    mcx_query_run(file, "DELETE FROM chunk WHERE capture = ?", "i", capture->id);
    mcx_query_run(file, "DELETE FROM capture WHERE id = ?", "i", capture->id);
}

void mcx_case_capture_set_shift(McxCase *file, const McxCaseCapture *capture)
{
    mcx_query_run(file, "UPDATE capture SET shift = ? WHERE id = ?", "ii", capture->shift, capture->id);
}
