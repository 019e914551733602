/* Tells the user what the evidence file lacks. */
#pragma once

#include "evidence/draft.h"

/* Adds new strings to `remarks`. `frames` is the file's list of McxClip. */
void mcx_remarks_add(const McxDossier *dossier, const McxLessons *lessons, const McxTrial *trial,
                     const GPtrArray *frames, GPtrArray *remarks);
