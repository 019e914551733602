/* What the command can be asked to do. case_command.h has the jobs on a case file. */
#pragma once

#include "cli/options.h"
#include "store/case.h"

/*
 * Reports to `out`, and tells of each unreadable input on standard error. With an error set, the report was
 * not finished, and the status means nothing. With --case it sets `*case_file`, which the caller
 * commits once `out` is safely written.
 */
McxExitStatus mcx_analysis_run(McxOptions *options, FILE *out, McxCase **case_file, GError **error);

/* --doctor: whether this user's tshark loads the plugin and, if not, why. Returns whether all is well. */
gboolean mcx_doctor_run(FILE *out);

/* --list-rules, as text or JSON lines, and --explain. */
void mcx_rule_help_list(FILE *out, McxFormat format);
void mcx_rule_help_explain(FILE *out, McxRule rule);
