/* A case's report: all of it, or what a change to it brings. */
#pragma once

#include "store/playback.h"

typedef struct McxReview McxReview;

/* The case and the settings are borrowed; the sink is copied. */
McxReview *mcx_review_new(McxCase *file, const McxSettings *settings, const McxSink *sink);
void mcx_review_free(McxReview *review);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxReview, mcx_review_free)

/* Call it before the case's events change from `clock` on: what the case says now is then left out. */
void mcx_review_only_changes(McxReview *review, McxTime clock);

/* After a change: leaves checkpoints where the next capture will most likely begin, at `clock` or at the end.
 */
void mcx_review_leave_bookmarks(McxReview *review, McxTime clock);

/* Replays the rest. Returns the engine, borrowed, which may be fed later events. */
McxEngine *mcx_review_catch_up(McxReview *review);

/* Sends the last records and the states. */
McxSummary mcx_review_finish(McxReview *review);

/*
 * The same after mcx_review_only_changes. `gained` is from mcx_intake_apply, and `withdrawn` is as for
 * mcx_novelty_report_withdrawn.
 */
McxSummary mcx_review_finish_changes(McxReview *review, const McxSummary *gained, const McxSink *withdrawn);
