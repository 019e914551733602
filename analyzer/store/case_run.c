#include "store/case_run.h"

#include "base/struct_desc.h"
#include "store/captures.h"
#include "store/checkpoint.h"
#include "store/result_diff.h"

struct McxCaseRun {
    McxCase *file;
    const McxSettings *settings;
    McxSink output;
    McxSink sink; /* the analyzer's: the output, or the way to it through the diff */
    McxPlayback *playback;
    McxResultDiff *diff;
    GPtrArray *tail; /* McxResult: those since the last checkpoint, if one was saved */
};

McxCaseRun *mcx_case_run_new(McxCase *file, const McxSettings *settings, const McxSink *sink)
{
    return g_memdup2(&(McxCaseRun){file, settings, *sink, *sink}, sizeof(McxCaseRun));
}

void mcx_case_run_free(McxCaseRun *run)
{
    mcx_playback_free(run->playback);
    g_clear_pointer(&run->diff, mcx_result_diff_free);
    mcx_struct_free_list(&mcx_result_desc, &run->tail);
    g_free(run);
}

void mcx_case_run_only_changes(McxCaseRun *run, McxTime clock, const McxSink *withdrawn)
{
    run->playback = mcx_playback_new(run->file, run->settings, clock);
    run->diff = mcx_result_diff_new(&run->output, withdrawn);
    run->sink = run->diff->later;
    mcx_analyzer_set_sink(run->playback->analyzer, &run->sink);
    if (mcx_case_capture_last_clock(run->file) < 0 ||
        mcx_checkpoint_send_tail(run->file, run->settings, run->playback->start, &run->diff->earlier))
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(run->file, run->settings, clock);
    mcx_analyzer_set_sink(playback->analyzer, &run->diff->earlier);
    mcx_playback_run(playback, MCX_PLAYBACK_END);
    mcx_analyzer_finish(playback->analyzer);
}

static McxAnalyzer *play_until(McxCaseRun *run, McxTime clock)
{
    if (!run->playback) {
        run->playback = mcx_playback_new(run->file, run->settings, 0);
        mcx_analyzer_set_sink(run->playback->analyzer, &run->sink);
    }
    mcx_playback_run(run->playback, clock);
    return run->playback->analyzer;
}

static void add_to_tail(const McxResult *result, gpointer data)
{
    McxCaseRun *run = data;
    if (MCX_WANTS(result->kind) & MCX_COMPARED_KINDS)
        g_ptr_array_add(run->tail, mcx_struct_copy(&mcx_result_desc, result));
    mcx_sink_send(&run->sink, result);
}

void mcx_case_run_save_checkpoints(McxCaseRun *run, McxTime clock)
{
    mcx_checkpoint_save(run->file, run->settings, play_until(run, clock), clock);
    McxTime last = mcx_case_capture_last_clock(run->file);
    McxAnalyzer *analyzer = play_until(run, last);
    mcx_checkpoint_save(run->file, run->settings, analyzer, last);

    run->tail = g_ptr_array_new();
    mcx_analyzer_set_sink(analyzer, &(McxSink){add_to_tail, run, run->sink.wants | MCX_COMPARED_KINDS});
}

McxAnalyzer *mcx_case_run_catch_up(McxCaseRun *run)
{
    return play_until(run, MCX_PLAYBACK_END);
}

McxSummary mcx_case_run_finish(McxCaseRun *run)
{
    McxAnalyzer *analyzer = mcx_case_run_catch_up(run);
    /* A replay that broke off must not be judged as if the captures ended there. */
    if (mcx_case_check(run->file, NULL)) {
        mcx_analyzer_finish(analyzer);
        mcx_analyzer_report_states(analyzer, &run->sink);
    }
    if (run->tail)
        mcx_checkpoint_save_tail(run->file, run->settings, run->tail);
    return mcx_analyzer_summary(analyzer);
}

/* New frames without an MC message must not look like a pass, whatever else the case holds. */
static void check_counters_alone(const McxCaseRun *run, McxCounters counters)
{
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(run->settings);
    mcx_analyzer_feed(analyzer, &(McxInputEvent){MCX_EVENT_END, .counters = &counters});
    mcx_analyzer_set_sink(analyzer, &run->output);
    mcx_analyzer_finish(analyzer);
}

McxSummary mcx_case_run_finish_changes(McxCaseRun *run, const McxSummary *gained)
{
    McxSummary summary = mcx_case_run_finish(run);
    if (!mcx_case_check(run->file, NULL))
        return summary;
    mcx_result_diff_report_withdrawn(run->diff);
    if (gained->counters.frames && g_hash_table_size(run->diff->user_ids) == 0)
        check_counters_alone(run, gained->counters);

    summary.captures = gained->captures;
    summary.counters = gained->counters;
    return summary;
}
