/* A case's state at a moment, for the plugin. */
#pragma once

#include "mcx/analyzer.h"

/*
 * An analyzer that has seen all that the case holds from before `time`, with its captures ended there, ready
 * for the BEGIN of a capture that starts then. It has no sink. The case file is only read.
 */
McxAnalyzer *mcx_case_resume(const char *path, const McxSettings *settings, McxTime time, GError **error);
