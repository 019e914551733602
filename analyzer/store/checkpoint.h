/*
 * Saved analyzer states, each from after all events before its clock. A checkpoint only saves time, and
 * serves one release with one choice of settings. The baseline stands for events that were dropped.
 */
#pragma once

#include "mcx/analyzer.h"
#include "store/case.h"

/* The baseline's clock, before which the case has no events; 0 when nothing was dropped. */
McxTime mcx_checkpoint_horizon(McxCase *file);

/*
 * The analyzer of the latest checkpoint at or before `*clock`, or else of the baseline, or else a new one.
 * Sets `*clock` to where it stands. Never NULL.
 */
McxAnalyzer *mcx_checkpoint_restore(McxCase *file, const McxSettings *settings, McxTime *clock);

void mcx_checkpoint_save(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer, McxTime clock);

/*
 * The checkpoint at the case's last clock also keeps the records that followed it, up to the finish. That
 * spares the next addition a second analyzer. `records` is a list of McxResult.
 */
void mcx_checkpoint_save_ending(McxCase *file, const McxSettings *settings, GPtrArray *records);

/* Sends `sink` the ending of the checkpoint from which a replay for `clock` would begin, if it has one. */
gboolean mcx_checkpoint_recall_ending(McxCase *file, const McxSettings *settings, McxTime clock,
                                      const McxSink *sink);

/* The events from `clock` on have changed. */
void mcx_checkpoint_forget_after(McxCase *file, McxTime clock);

void mcx_checkpoint_set_baseline(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer,
                                 McxTime clock);
