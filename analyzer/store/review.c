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
    McxSummary earlier;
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
    g_free(review);
}

void mcx_review_only_changes(McxReview *review, McxTime clock)
{
    review->from = clock;
    review->novelty = mcx_novelty_new(&review->output);
    review->sink = mcx_novelty_later_sink(review->novelty);
    if (mcx_held_last_clock(review->file) < 0)
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(review->file, review->settings, clock);
    McxEngine *engine = mcx_playback_engine(playback);
    McxSink sink = mcx_novelty_earlier_sink(review->novelty);
    mcx_engine_set_sink(engine, &sink);
    mcx_playback_run(playback, MCX_PLAYBACK_END);
    mcx_engine_finish(engine);
    review->earlier = mcx_engine_summary(engine);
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

void mcx_review_bookmark(McxReview *review, McxTime clock)
{
    mcx_checkpoint_save(review->file, review->settings, play_until(review, clock), clock);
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
    for (guint rule = 0; rule < MCX_RULE_COUNT; rule++)
        summary.checked[rule] -= MIN(summary.checked[rule], review->earlier.checked[rule]);
    return summary;
}
