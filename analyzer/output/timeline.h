/* One user's results as lines of text, one event a line, in time order. */
#pragma once

#include "mcx/result.h"

#define MCX_TIMELINE_WANTS                                                                                   \
    (MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_MESSAGE) | MCX_WANTS(MCX_RESULT_TRANSITION) |      \
     MCX_WANTS(MCX_RESULT_POSITION) | MCX_WANTS(MCX_RESULT_GAP))

typedef struct McxTimeline McxTimeline;

McxTimeline *mcx_timeline_new(gboolean colour);
void mcx_timeline_free(McxTimeline *timeline);

void mcx_timeline_add(McxTimeline *timeline, const McxResult *result);

/* Appends the lines that were added, and forgets them. */
void mcx_timeline_flush(McxTimeline *timeline, GString *out);
