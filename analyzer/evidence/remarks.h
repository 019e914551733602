/* Tells the user what the evidence file lacks. */
#pragma once

#include "evidence/select.h"

/* Adds new strings to `remarks`. `frames` is the file's list of McxExportFrame. */
void mcx_remarks_add(const McxPduCollector *collector, const McxAdjustments *adjustments,
                     const McxVerification *verification, const GPtrArray *frames, GPtrArray *remarks);
