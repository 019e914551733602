#include "store/case_run.h"

#include "base/struct_desc.h"
#include "store/captures.h"
#include "store/checkpoint.h"
#include "store/result_diff.h"

struct McxCaseRun {
    McxCase *file;
    const McxSettings *settings;
    McxSink output;
    McxSink sink; /* the analyzer's: the output, or the way to it through the novelty */
    McxTime from;
    McxPlayback *playback;
    McxResultDiff *novelty;
    GPtrArray *ending; /* McxResult: those since the last bookmark, if one was left */
};

McxCaseRun *mcx_case_run_new(McxCase *file, const McxSettings *settings, const McxSink *sink)
{
    McxCaseRun *review = g_new(McxCaseRun, 1);
    *review = (McxCaseRun){file, settings, *sink, *sink};
    return review;
}

void mcx_case_run_free(McxCaseRun *review)
{
    mcx_playback_free(review->playback);
    g_clear_pointer(&review->novelty, mcx_result_diff_free);
    g_clear_pointer(&review->ending, g_ptr_array_unref);
    g_free(review);
}

void mcx_case_run_only_changes(McxCaseRun *review, McxTime clock)
{
    review->from = clock;
    review->novelty = mcx_result_diff_new(&review->output);
    review->sink = mcx_result_diff_later_sink(review->novelty);
    McxSink sink = mcx_result_diff_earlier_sink(review->novelty);
    if (mcx_case_capture_last_clock(review->file) < 0 ||
        mcx_checkpoint_recall_ending(review->file, review->settings, clock, &sink))
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(review->file, review->settings, clock);
    McxAnalyzer *analyzer = mcx_playback_engine(playback);
    mcx_analyzer_set_sink(analyzer, &sink);
    mcx_playback_run(playback, MCX_PLAYBACK_END);
    mcx_analyzer_finish(analyzer);
}

static McxAnalyzer *play_until(McxCaseRun *review, McxTime clock)
{
    if (!review->playback) {
        review->playback = mcx_playback_new(review->file, review->settings, review->from);
        mcx_analyzer_set_sink(mcx_playback_engine(review->playback), &review->sink);
    }
    mcx_playback_run(review->playback, clock);
    return mcx_playback_engine(review->playback);
}

static void free_record(gpointer record)
{
    mcx_struct_free(&mcx_result_desc, record);
}

static void keep_ending(const McxResult *record, gpointer data)
{
    McxCaseRun *review = data;
    if (MCX_WANTS(record->kind) & MCX_COMPARED_KINDS)
        g_ptr_array_add(review->ending, mcx_struct_copy(&mcx_result_desc, record));
    mcx_sink_send(&review->sink, record);
}

void mcx_case_run_leave_bookmarks(McxCaseRun *review, McxTime clock)
{
    mcx_checkpoint_save(review->file, review->settings, play_until(review, clock), clock);
    McxTime last = mcx_case_capture_last_clock(review->file);
    McxAnalyzer *analyzer = play_until(review, last);
    mcx_checkpoint_save(review->file, review->settings, analyzer, last);

    review->ending = g_ptr_array_new_with_free_func(free_record);
    mcx_analyzer_set_sink(analyzer, &(McxSink){keep_ending, review, review->sink.wants | MCX_COMPARED_KINDS});
}

McxAnalyzer *mcx_case_run_catch_up(McxCaseRun *review)
{
    return play_until(review, MCX_PLAYBACK_END);
}

McxSummary mcx_case_run_finish(McxCaseRun *review)
{
    McxAnalyzer *analyzer = mcx_case_run_catch_up(review);
    /* A replay that broke off must not be judged as if the captures ended there. */
    if (mcx_case_check(review->file, NULL)) {
        mcx_analyzer_finish(analyzer);
        mcx_analyzer_report_states(analyzer, &review->sink);
    }
    if (review->ending)
        mcx_checkpoint_save_ending(review->file, review->settings, review->ending);
    return mcx_analyzer_summary(analyzer);
}

/* New frames without an MC message must not look like a pass, whatever else the case holds. */
static void judge_alone(const McxCaseRun *review, McxCounters counters)
{
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(review->settings);
    mcx_analyzer_feed(analyzer, &(McxInputEvent){MCX_EVENT_END, .counters = &counters});
    mcx_analyzer_set_sink(analyzer, &review->output);
    mcx_analyzer_finish(analyzer);
}

McxSummary mcx_case_run_finish_changes(McxCaseRun *review, const McxSummary *gained, const McxSink *withdrawn)
{
    McxSummary summary = mcx_case_run_finish(review);
    if (!mcx_case_check(review->file, NULL))
        return summary;
    mcx_result_diff_report_withdrawn(review->novelty, withdrawn);
    if (gained->counters.frames && !mcx_result_diff_has_news(review->novelty))
        judge_alone(review, gained->counters);

    summary.captures = gained->captures;
    summary.counters = gained->counters;
    return summary;
}
