/* Feeds an analyzer a case's events, merged as in one run over its captures, within one transaction. */
#pragma once

#include "store/case.h"

#define MCX_PLAYBACK_END G_MAXINT64

typedef struct {
    McxCase *file;
    McxAnalyzer *analyzer;
    McxTime start;      /* the clock of the saved state that it began at */
    GSequence *sources; /* private: the captures by their next events; NULL before the first run */
} McxPlayback;

/*
 * Begins at the latest saved state at or before `clock`: with 0, at the case's beginning. Until the first
 * run, the case's events may still change from `clock` on.
 */
McxPlayback *mcx_playback_new(McxCase *file, const McxSettings *settings, McxTime clock);
void mcx_playback_free(McxPlayback *playback);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxPlayback, mcx_playback_free)

/* Feeds the events from before `clock`. */
void mcx_playback_run(McxPlayback *playback, McxTime clock);

/* Ends the captures that go on at `clock`, which it has been run until. */
void mcx_playback_end_captures(McxPlayback *playback, McxTime clock);
