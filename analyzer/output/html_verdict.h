/* The report's opening, as plain HTML that needs no script. */
#pragma once

#include "output/outcome.h"
#include "results/user_history.h"

/* What failed, for whom, since when, where to look, and what the captures could not show. */
void mcx_html_verdict_append(GString *out, const McxUserHistories *all, const McxOutcome *outcome);

/* Appends a heading and a list of printable sentences; nothing for an empty list. */
void mcx_html_append_remarks(GString *out, const char *id, const char *heading, const GPtrArray *sentences);
