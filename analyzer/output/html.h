/* The parts of the HTML report. */
#pragma once

#include "output/html_selection.h"
#include "output/outcome.h"

/* What failed, for whom, since when, where to look, and what the captures could not show. */
void mcx_html_verdict_append(GString *out, const McxUserHistories *all, const McxOutcome *outcome);

/* Appends a heading and a list of printable sentences; nothing for an empty list. */
void mcx_html_append_remarks(GString *out, const char *id, const char *heading, const GPtrArray *sentences);

/* Appends the JSON that page/data.js reads. Returns how many areas there was no room for. */
guint mcx_html_data_append(GString *out, const McxUserHistories *all, const McxSelection *selection,
                           const McxOutcome *outcome);
