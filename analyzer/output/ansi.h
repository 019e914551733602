/* Colour on a terminal. */
#pragma once

#include "output/format.h"

#define MCX_BOLD "1"
#define MCX_DIM "2"
#define MCX_RED "1;31"
#define MCX_GREEN "1;32"
#define MCX_YELLOW "1;33"
#define MCX_CYAN "1;36"

/* Gives a style to what `out` holds from `start` on. */
void mcx_ansi_style(GString *out, gsize start, const char *style, gboolean colour);

/* Appends "capture:frame: severity: message", without the rule. */
void mcx_ansi_finding(GString *out, const McxResult *result, gboolean colour);

/* Appends " [rule]" and ends the line. */
void mcx_ansi_rule(GString *out, McxRule rule, gboolean colour);
