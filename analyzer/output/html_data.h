/* The JSON from which the page's script draws. page/data.js reads it. */
#pragma once

#include "output/html_selection.h"
#include "output/outcome.h"

/* Returns how many areas there was no room for. */
guint mcx_html_data_append(GString *out, const McxUserHistories *all, const McxSelection *selection,
                           const McxOutcome *outcome);
