/*
 * Saved analyzer states, each from after all events before its clock. A checkpoint is a cache, for one build
 * of the analyzer and one choice of settings. The baseline stands for events that were dropped.
 */
#pragma once

#include "store/case.h"

/* The baseline's clock, before which the case has no events; 0 when nothing was dropped. */
McxTime mcx_checkpoint_cutoff(McxCase *file);

/*
 * The analyzer of the latest checkpoint at or before `*clock`, or else of the baseline, or else a new one.
 * Sets `*clock` to where it stands. Never NULL.
 */
McxAnalyzer *mcx_checkpoint_restore(McxCase *file, const McxSettings *settings, McxTime *clock);

void mcx_checkpoint_save(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer, McxTime clock);

/*
 * The checkpoint at the case's last clock also keeps its tail: the list of McxResult that followed it, up to
 * the finish. That spares the next addition a second analyzer.
 */
void mcx_checkpoint_save_tail(McxCase *file, const McxSettings *settings, GPtrArray *results);

/* Sends `sink` the tail of the checkpoint at `clock`, if it has one. */
gboolean mcx_checkpoint_send_tail(McxCase *file, const McxSettings *settings, McxTime clock,
                                  const McxSink *sink);

/* The events from `clock` on have changed. */
void mcx_checkpoint_forget_after(McxCase *file, McxTime clock);

/* The analyzer must keep text, since a later report may be HTML. */
void mcx_checkpoint_set_baseline(McxCase *file, const McxSettings *settings, McxAnalyzer *analyzer,
                                 McxTime clock);
