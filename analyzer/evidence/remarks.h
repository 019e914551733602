/* Tells the user what the evidence file lacks. */
#pragma once

#include "evidence/select.h"

/* Adds new strings to `remarks`. `frames` is the file's list of McxExportFrame. */
void mcx_remarks_add(const McxPduCollector *dossier, const McxAdjustments *lessons,
                     const McxVerification *trial, const GPtrArray *frames, GPtrArray *remarks);
