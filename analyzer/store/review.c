#include "store/review.h"

#include "store/checkpoint.h"
#include "store/held.h"
#include "store/novelty.h"

struct McxReview {
    McxCase *file;
    const McxSettings *settings;
    McxSink output;
    McxSink sink; /* the engine's: the output, or the way to it through the novelty */
    McxTime from;
    McxPlayback *playback;
    McxNovelty *novelty;
    GPtrArray *ending; /* McxRecord: those since the last bookmark, if one was left */
};

McxReview *mcx_review_new(McxCase *file, const McxSettings *settings, const McxSink *sink)
{
    McxReview *review = g_new(McxReview, 1);
    *review = (McxReview){file, settings, *sink, *sink};
    return review;
}

void mcx_review_free(McxReview *review)
{
    mcx_playback_free(review->playback);
    g_clear_pointer(&review->novelty, mcx_novelty_free);
    g_clear_pointer(&review->ending, g_ptr_array_unref);
    g_free(review);
}

void mcx_review_only_changes(McxReview *review, McxTime clock)
{
    review->from = clock;
    review->novelty = mcx_novelty_new(&review->output);
    review->sink = mcx_novelty_later_sink(review->novelty);
    McxSink sink = mcx_novelty_earlier_sink(review->novelty);
    if (mcx_held_last_clock(review->file) < 0 ||
        mcx_checkpoint_recall_ending(review->file, review->settings, clock, &sink))
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(review->file, review->settings, clock);
    McxEngine *engine = mcx_playback_engine(playback);
    mcx_engine_set_sink(engine, &sink);
    mcx_playback_run(playback, MCX_PLAYBACK_END);
    mcx_engine_finish(engine);
}

static McxEngine *play_until(McxReview *review, McxTime clock)
{
    if (!review->playback) {
        review->playback = mcx_playback_new(review->file, review->settings, review->from);
        mcx_engine_set_sink(mcx_playback_engine(review->playback), &review->sink);
    }
    mcx_playback_run(review->playback, clock);
    return mcx_playback_engine(review->playback);
}

static void free_record(gpointer record)
{
    mcx_schema_free(&mcx_record_schema, record);
}

static void keep_ending(const McxRecord *record, gpointer data)
{
    McxReview *review = data;
    if (MCX_WANTS(record->kind) & MCX_COMPARED_KINDS)
        g_ptr_array_add(review->ending, mcx_schema_copy(&mcx_record_schema, record));
    mcx_sink_send(&review->sink, record);
}

void mcx_review_leave_bookmarks(McxReview *review, McxTime clock)
{
    mcx_checkpoint_save(review->file, review->settings, play_until(review, clock), clock);
    McxTime last = mcx_held_last_clock(review->file);
    McxEngine *engine = play_until(review, last);
    mcx_checkpoint_save(review->file, review->settings, engine, last);

    review->ending = g_ptr_array_new_with_free_func(free_record);
    mcx_engine_set_sink(engine, &(McxSink){keep_ending, review, review->sink.wants | MCX_COMPARED_KINDS});
}

McxEngine *mcx_review_catch_up(McxReview *review)
{
    return play_until(review, MCX_PLAYBACK_END);
}

McxSummary mcx_review_finish(McxReview *review)
{
    McxEngine *engine = mcx_review_catch_up(review);
    /* A replay that broke off must not be judged as if the captures ended there. */
    if (mcx_case_check(review->file, NULL)) {
        mcx_engine_finish(engine);
        mcx_engine_report_states(engine, &review->sink);
    }
    if (review->ending)
        mcx_checkpoint_save_ending(review->file, review->settings, review->ending);
    return mcx_engine_summary(engine);
}

/* New frames without an MC message must not look like a pass, whatever else the case holds. */
static void judge_alone(const McxReview *review, McxTally tally)
{
    g_autoptr(McxEngine) engine = mcx_engine_new(review->settings);
    mcx_engine_feed(engine, &(McxEvent){MCX_EVENT_END, .tally = &tally});
    mcx_engine_set_sink(engine, &review->output);
    mcx_engine_finish(engine);
}

McxSummary mcx_review_finish_changes(McxReview *review, const McxSummary *gained, const McxSink *withdrawn)
{
    McxSummary summary = mcx_review_finish(review);
    if (!mcx_case_check(review->file, NULL))
        return summary;
    mcx_novelty_report_withdrawn(review->novelty, withdrawn);
    if (gained->tally.frames && !mcx_novelty_has_news(review->novelty))
        judge_alone(review, gained->tally);

    summary.captures = gained->captures;
    summary.tally = gained->tally;
    return summary;
}
