/* Forgets a case's past, but not the state that it led to. */
#pragma once

#include "mcx/analyzer.h"
#include "store/case.h"

/*
 * Replaces the events from before `date` with a baseline. The captures' entries stay: the state names them,
 * and they tell a capture that comes again from one that comes too late.
 */
void mcx_case_drop_before(McxCase *file, const McxSettings *settings, McxTime date);
