/* The command's main job: captures in, a report out. */
#pragma once

#include "cli/options.h"

/*
 * Reports to `out`, and tells of each unreadable input on standard error. With an error set, the report was
 * not finished, and the status means nothing.
 */
McxExitStatus mcx_analysis_run(McxOptions *options, FILE *out, GError **error);
