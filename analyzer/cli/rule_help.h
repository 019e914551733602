/* --list-rules and --explain. */
#pragma once

#include "output/report.h"

/* As text or JSON lines. */
void mcx_rule_help_list(FILE *out, McxFormat format);
void mcx_rule_help_explain(FILE *out, McxRule rule);
