/* Knows a capture by its messages and their frames, whatever its name, file format, compression and shift. */
#pragma once

#include "store/captures.h"

/*
 * Whether `part` is `whole` again, or its first frames, or a reading of the same frames that showed less.
 * Events from before `cutoff` are not compared, so give both the same shift.
 */
gboolean mcx_capture_contains(McxCase *file, const McxCaseCapture *whole, const McxCaseCapture *part,
                              McxTime cutoff);

/* The clock from which two captures' events differ. */
McxTime mcx_capture_divergence(McxCase *file, const McxCaseCapture *a, const McxCaseCapture *b,
                               McxTime cutoff);
