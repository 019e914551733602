/* What the command does with --case. */
#pragma once

#include "cli/options.h"

/*
 * Adds the inputs, drops what --drop-before names, and replays the whole case or, with --new-only, what the
 * inputs brought. Sends `sink` the records and then the states, and fills `summary`.
 * An error in the G_OPTION_ERROR domain is a wrong call.
 */
gboolean mcx_case_command_run(const McxOptions *options, const McxInput *inputs, guint count,
                              const McxSink *sink, McxSummary *summary, GError **error);

/* --list-captures, as text or JSON lines. */
gboolean mcx_case_command_list(const McxOptions *options, FILE *out, GError **error);
