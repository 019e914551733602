#include "store/checkpoint.h"

#include "base/list.h"
#include "geo/areas.h"
#include "source_hash.h"
#include "store/captures.h"
#include "store/format1_baseline.h"
#include "store/query.h"

/* Enough for a few probes that deliver their captures in turn, each a little late. */
#define CHECKPOINTS_KEPT G_GINT64_CONSTANT(8)

/* Ends the key of a state whose messages have their text. Such a state also serves a run that needs none. */
#define WITH_TEXT " text"
#define KEY_FITS "settings IN (?1, ?1 || '" WITH_TEXT "')"

typedef struct {
    GPtrArray *results;
} Tail;

static const McxField tail_fields[] = {MCX_FIELD(1, LIST, Tail, results, &mcx_result_desc)};
static const McxStructDesc tail_desc = MCX_STRUCT_DESC(Tail, tail_fields);

static char *cache_key(const McxSettings *settings, gboolean with_text)
{
    return g_strdup_printf(MCX_SOURCE_HASH " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT
                                           " %" G_GUINT64_FORMAT "%s",
                           settings->ack_timeout, settings->reaction_timeout, settings->max_gap,
                           settings->areas ? mcx_areas_fingerprint(settings->areas) : 0,
                           with_text ? WITH_TEXT : "");
}

McxTime mcx_checkpoint_cutoff(McxCase *file)
{
    g_autoptr(McxQuery) query = mcx_query_new(file, "SELECT clock FROM baseline", "");
    return mcx_query_next(file, query) ? mcx_query_time(file, query, 0) : 0;
}

static McxAnalyzer *restore(const McxSettings *settings, McxSlice state)
{
    return mcx_analyzer_restore(settings, state.start, mcx_slice_length(state));
}

static McxAnalyzer *restore_baseline(const McxSettings *settings, GBytes *baseline)
{
    McxSlice state = mcx_blob_slice(baseline);
    if (mcx_blob_pop_mark(&state))
        return restore(settings, state);
    g_autoptr(GBytes) converted = mcx_format1_convert_baseline(baseline);
    return converted ? restore(settings, mcx_blob_slice(converted)) : NULL;
}

McxAnalyzer *mcx_checkpoint_restore(McxCase *file, const McxSettings *settings, McxTime *clock)
{
    g_autofree char *key = cache_key(settings, settings->keep_text);
    g_autoptr(McxQuery) checkpoint = mcx_query_new(
        file,
        "SELECT clock, state FROM checkpoint WHERE id = (SELECT id FROM checkpoint WHERE " KEY_FITS
        " AND clock <= ?2 ORDER BY clock DESC)",
        "si", key, *clock);
    g_autoptr(GBytes) state = mcx_query_next(file, checkpoint) ? mcx_query_bytes(checkpoint, 1) : NULL;
    McxAnalyzer *analyzer = state ? restore(settings, mcx_blob_slice(state)) : NULL;
    *clock = analyzer ? mcx_query_time(file, checkpoint, 0) : mcx_checkpoint_cutoff(file);
    if (analyzer)
        return analyzer;

    g_autoptr(McxQuery) query = mcx_query_new(file, "SELECT state FROM baseline", "");
    if (mcx_query_next(file, query)) {
        g_autoptr(GBytes) baseline = mcx_query_bytes(query, 0);
        analyzer = baseline ? restore_baseline(settings, baseline) : NULL;
        if (!analyzer)
            mcx_case_fail_as_damaged(file, "the state before the dropped date makes no sense");
    }
    return analyzer ? analyzer : mcx_analyzer_new(settings);
}

void mcx_checkpoint_save(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer, McxTime clock)
{
    g_autofree char *key = cache_key(settings, settings->keep_text);
    if (clock <= mcx_checkpoint_cutoff(file) ||
        mcx_query_run(file, "SELECT 1 FROM checkpoint WHERE " KEY_FITS " AND clock = ?2", "si", key, clock))
        return;
    mcx_query_run(
        file, "DELETE FROM checkpoint WHERE id NOT IN (SELECT id FROM checkpoint ORDER BY id DESC LIMIT ?)",
        "i", CHECKPOINTS_KEPT - 1);
    g_autoptr(GBytes) state = mcx_analyzer_save(analyzer);
    mcx_query_run(file, "INSERT INTO checkpoint (clock, settings, state) VALUES (?, ?, ?)", "isz", clock, key,
                  state);
}

void mcx_checkpoint_save_tail(McxCase *file, const McxSettings *settings, GPtrArray *results)
{
    g_autofree char *key = cache_key(settings, FALSE);
    g_autoptr(GBytes) tail = mcx_blob_encode(&tail_desc, &(Tail){results});
    mcx_query_run(file, "INSERT INTO ending SELECT id, ?2 FROM checkpoint WHERE " KEY_FITS " AND clock = ?3",
                  "szi", key, tail, mcx_case_capture_last_clock(file));
}

gboolean mcx_checkpoint_send_tail(McxCase *file, const McxSettings *settings, McxTime clock,
                                  const McxSink *sink)
{
    g_autofree char *key = cache_key(settings, FALSE);
    g_autoptr(McxQuery) query = mcx_query_new(
        file,
        "SELECT records FROM ending JOIN checkpoint ON checkpoint = id WHERE " KEY_FITS " AND clock = ?2",
        "si", key, clock);
    Tail *tail = mcx_query_next(file, query) ? mcx_query_decode(query, 0, &tail_desc) : NULL;
    if (!tail)
        return FALSE;
    MCX_FOREACH (McxResult, result, tail->results)
        mcx_sink_send(sink, result);
    mcx_struct_free(&tail_desc, tail);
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
    g_autofree char *key = cache_key(settings, FALSE);
    mcx_query_run(file, "DELETE FROM checkpoint WHERE NOT " KEY_FITS " OR clock <= ?2", "si", key, clock);
    mcx_query_run(file, "DELETE FROM ending WHERE checkpoint NOT IN (SELECT id FROM checkpoint)", "");
    mcx_query_run(file, "DELETE FROM baseline", "");
    g_autoptr(GBytes) state = mcx_analyzer_save(analyzer);
    GString *marked = g_string_new(NULL);
    mcx_blob_append_mark(marked);
    g_autoptr(GBytes) baseline = g_string_free_to_bytes(
        g_string_append_len(marked, g_bytes_get_data(state, NULL), (gssize)g_bytes_get_size(state)));
    mcx_query_run(file, "INSERT INTO baseline VALUES (?, ?)", "iz", clock, baseline);
    mcx_case_upgrade(file);
}
