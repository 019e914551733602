/* Feeds an analyzer a case's events, merged as in one run over its captures, within one transaction. */
#pragma once

#include "mcx/analyzer.h"
#include "store/case.h"

#define MCX_PLAYBACK_END G_MAXINT64

typedef struct McxPlayback McxPlayback;

/*
 * Begins at the latest saved state at or before `clock`: with 0, at the case's beginning. Until the first
 * run, the case's events may still change from `clock` on.
 */
McxPlayback *mcx_playback_new(McxCase *file, const McxSettings *settings, McxTime clock);
void mcx_playback_free(McxPlayback *playback);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxPlayback, mcx_playback_free)

/* Borrowed. */
McxAnalyzer *mcx_playback_analyzer(const McxPlayback *playback);

/* The clock of the saved state that it began at. */
McxTime mcx_playback_start(const McxPlayback *playback);

/* Feeds the events from before `clock`. */
void mcx_playback_run(McxPlayback *playback, McxTime clock);

/* Runs until `clock` and ends the captures that go on there. Frees the playback and returns its analyzer. */
McxAnalyzer *mcx_playback_stop(McxPlayback *playback, McxTime clock);
