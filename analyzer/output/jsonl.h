/* The summary line, which GeoJSON carries too. */
#pragma once

#include "output/outcome.h"

/* Appends the summary's keys to an open JSON object. */
void mcx_jsonl_append_summary(GString *out, const McxOutcome *outcome);
