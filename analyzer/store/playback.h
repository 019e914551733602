/* Feeds an analyzer a case's events, merged as in one run over its captures. Use it within one transaction.
 */
#pragma once

#include "mcx/analyzer.h"
#include "store/case.h"

#define MCX_PLAYBACK_END G_MAXINT64

typedef struct McxPlayback McxPlayback;

/* Begins at the latest saved state at or before `clock`: with 0, at the case's beginning. */
McxPlayback *mcx_playback_new(McxCase *file, const McxSettings *settings, McxTime clock);
void mcx_playback_free(McxPlayback *playback);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxPlayback, mcx_playback_free)

/* Borrowed. */
McxAnalyzer *mcx_playback_engine(const McxPlayback *playback);

/* Feeds the events from before `clock`. Returns the last one's clock; negative when there was none. */
McxTime mcx_playback_run(McxPlayback *playback, McxTime clock);

/* Ends the captures that are still running at `clock`, frees the playback and returns its analyzer. */
McxAnalyzer *mcx_playback_stop(McxPlayback *playback, McxTime clock);
