/* The command's main job: captures in, a report out. */
#pragma once

#include "cli/options.h"
#include "store/case.h"

/*
 * Reports to `out`, and tells of each unreadable input on standard error. With an error set, the report was
 * not finished, and the status means nothing. With --case it sets `*case_file`, which the caller
 * commits once `out` is safely written.
 */
McxExitStatus mcx_analysis_run(McxOptions *options, FILE *out, McxCase **case_file, GError **error);
