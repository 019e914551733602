/* What the command does with --case. */
#pragma once

#include "cli/options.h"
#include "store/case.h"

/*
 * Adds the inputs, drops what --drop-before names, and replays the whole case or, with --new-only, what the
 * inputs brought. Sends `sink` the results and then the states, and fills `summary`, whose `checked` the
 * caller frees. An error in the G_OPTION_ERROR domain is a wrong call.
 *
 * Give the result to mcx_case_commit once the report is safely written. With --new-only the inputs count as
 * added only then, so that no finding is taken for reported when it was not.
 */
McxCase *mcx_case_command_run(const McxOptions *options, const McxInput *inputs, guint count,
                              const McxSink *sink, McxSummary *summary, GError **error);

/* --list-captures, as text or JSON lines. */
gboolean mcx_case_command_list(const McxOptions *options, FILE *out, GError **error);
