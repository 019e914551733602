/* A case's report: all of it, or what a change to it brings. */
#pragma once

#include "store/playback.h"

typedef struct McxCaseRun McxCaseRun;

/* The case and the settings are borrowed; the sink is copied. */
McxCaseRun *mcx_case_run_new(McxCase *file, const McxSettings *settings, const McxSink *sink);
void mcx_case_run_free(McxCaseRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxCaseRun, mcx_case_run_free)

/*
 * Call it before the case's events change from `clock` on: what the case says now is then left out, or goes
 * to `withdrawn` as for mcx_result_diff_new.
 */
void mcx_case_run_only_changes(McxCaseRun *run, McxTime clock, const McxSink *withdrawn);

/* After a change: where the next capture will most likely begin, at `clock` or at the end. */
void mcx_case_run_save_checkpoints(McxCaseRun *run, McxTime clock);

/* Replays the rest. Returns the analyzer, borrowed, which may be fed later events. */
McxAnalyzer *mcx_case_run_catch_up(McxCaseRun *run);

/* Sends the last results and the states. The summary's `checked` belongs to the run. */
McxSummary mcx_case_run_finish(McxCaseRun *run);

/* The same after mcx_case_run_only_changes. `gained` is from mcx_import_apply. */
McxSummary mcx_case_run_finish_changes(McxCaseRun *run, const McxSummary *gained);
