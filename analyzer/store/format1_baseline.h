/* Reads the analyzer state that format 1 kept in place of dropped events. */
#pragma once

#include <glib.h>

/* A new reference to what mcx_analyzer_restore accepts. NULL when the state is damaged. */
GBytes *mcx_format1_convert_baseline(GBytes *state);
