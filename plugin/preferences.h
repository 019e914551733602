/* The protocol's preferences. */
#pragma once

#include "mcx/analyzer.h"

void mcx_preferences_register(int protocol);

/*
 * The settings as they stand. A bad value leaves its default in force and adds a new sentence to
 * `problems`. The caller frees the areas.
 */
McxSettings mcx_preferences_settings(GPtrArray *problems);

/* An analyzer for a capture that starts at `time`: from the case file or, failing that, with no past. */
McxAnalyzer *mcx_preferences_analyzer(const McxSettings *settings, McxTime time, GPtrArray *problems);
