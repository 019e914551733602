#include "store/checkpoint.h"

#include "base/list.h"
#include "geo/areas.h"
#include "store/captures.h"
#include "store/query.h"

/* Enough for a few probes that deliver their captures in turn, each a little late. */
#define CHECKPOINTS_KEPT G_GINT64_CONSTANT(8)

#define LATEST_CHECKPOINT "(SELECT id FROM checkpoint WHERE settings = ? AND clock <= ? ORDER BY clock DESC)"

typedef struct {
    GPtrArray *records;
} Ending;

static const McxField ending_fields[] = {MCX_FIELD(1, LIST, Ending, records, &mcx_result_desc)};
static const McxStructDesc ending_schema = MCX_STRUCT_DESC(Ending, ending_fields);

static char *describe(const McxSettings *settings)
{
    return g_strdup_printf(MCX_VERSION " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT
                                       " %" G_GUINT64_FORMAT,
                           settings->ack_timeout, settings->reaction_timeout, settings->max_gap,
                           settings->areas ? mcx_areas_fingerprint(settings->areas) : 0);
}

McxTime mcx_checkpoint_horizon(McxCase *file)
{
    g_autoptr(McxQuery) query = mcx_query_new(file, "SELECT clock FROM baseline", "");
    return mcx_query_next(file, query) ? mcx_query_time(file, query, 0) : 0;
}

static McxAnalyzer *restore_row(McxCase *file, McxQuery *query, const McxSettings *settings, McxTime *clock)
{
    if (!mcx_query_next(file, query))
        return NULL;
    *clock = mcx_query_time(file, query, 0);
    g_autoptr(GBytes) state = mcx_query_bytes(file, query, 1);
    McxAnalyzer *analyzer =
        state ? mcx_analyzer_restore(settings, g_bytes_get_data(state, NULL), g_bytes_get_size(state)) : NULL;
    if (!analyzer)
        mcx_case_fail_as_damaged(file, "a saved state makes no sense");
    return analyzer;
}

McxAnalyzer *mcx_checkpoint_restore(McxCase *file, const McxSettings *settings, McxTime *clock)
{
    g_autofree char *description = describe(settings);
    g_autoptr(McxQuery) checkpoint = mcx_query_new(
        file, "SELECT clock, state FROM checkpoint WHERE id = " LATEST_CHECKPOINT, "si", description, *clock);
    *clock = 0;
    McxAnalyzer *analyzer = restore_row(file, checkpoint, settings, clock);
    if (analyzer)
        return analyzer;
    g_autoptr(McxQuery) baseline = mcx_query_new(file, "SELECT clock, state FROM baseline", "");
    analyzer = restore_row(file, baseline, settings, clock);
    return analyzer ? analyzer : mcx_analyzer_new(settings);
}

void mcx_checkpoint_save(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer, McxTime clock)
{
    g_autofree char *description = describe(settings);
    if (clock <= mcx_checkpoint_horizon(file) ||
        mcx_query_run(file, "SELECT 1 FROM checkpoint WHERE settings = ? AND clock = ?", "si", description,
                      clock))
        return;
    mcx_query_run(
        file, "DELETE FROM checkpoint WHERE id NOT IN (SELECT id FROM checkpoint ORDER BY id DESC LIMIT ?)",
        "i", CHECKPOINTS_KEPT - 1);
    g_autoptr(GBytes) state = mcx_analyzer_save(analyzer);
    mcx_query_run(file, "INSERT INTO checkpoint (clock, settings, state) VALUES (?, ?, ?)", "isz", clock,
                  description, state);
}

void mcx_checkpoint_save_ending(McxCase *file, const McxSettings *settings, GPtrArray *records)
{
    g_autofree char *description = describe(settings);
    g_autoptr(GBytes) ending = mcx_query_encode(&ending_schema, &(Ending){records});
    mcx_query_run(file, "INSERT INTO ending SELECT id, ? FROM checkpoint WHERE settings = ? AND clock = ?",
                  "zsi", ending, description, mcx_case_capture_last_clock(file));
}

gboolean mcx_checkpoint_recall_ending(McxCase *file, const McxSettings *settings, McxTime clock,
                                      const McxSink *sink)
{
    g_autofree char *description = describe(settings);
    g_autoptr(McxQuery) query = mcx_query_new(
        file, "SELECT records FROM ending WHERE checkpoint = " LATEST_CHECKPOINT, "si", description, clock);
    Ending *ending = mcx_query_next(file, query) ? mcx_query_decode(file, query, 0, &ending_schema) : NULL;
    if (!ending)
        return FALSE;
    MCX_FOREACH (McxResult, record, ending->records)
        mcx_sink_send(sink, record);
    mcx_struct_free(&ending_schema, ending);
    return TRUE;
}

void mcx_checkpoint_forget_after(McxCase *file, McxTime clock)
{
    mcx_query_run(file, "DELETE FROM checkpoint WHERE clock > ?", "i", clock);
    mcx_query_run(file, "DELETE FROM ending", "");
}

void mcx_checkpoint_set_baseline(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer,
                                 McxTime clock)
{
    /* Under other settings, a replay from the new baseline need not lead to the same state. */
    g_autofree char *description = describe(settings);
    mcx_query_run(file, "DELETE FROM checkpoint WHERE clock <= ? OR settings <> ?", "is", clock, description);
    mcx_query_run(file, "DELETE FROM ending WHERE checkpoint NOT IN (SELECT id FROM checkpoint)", "");
    mcx_query_run(file, "DELETE FROM baseline", "");
    g_autoptr(GBytes) state = mcx_analyzer_save(analyzer);
    mcx_query_run(file, "INSERT INTO baseline VALUES (?, ?)", "iz", clock, state);
}
