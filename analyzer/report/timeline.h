/* One user's records as lines of text, one event a line, in time order. */
#pragma once

#include "replay/record.h"

#define MCX_TIMELINE_WANTS                                                                                   \
    (MCX_WANTS(MCX_RECORD_FINDING) | MCX_WANTS(MCX_RECORD_STEP) | MCX_WANTS(MCX_RECORD_TRANSITION) |         \
     MCX_WANTS(MCX_RECORD_POSITION) | MCX_WANTS(MCX_RECORD_GAP))

typedef struct McxTimeline McxTimeline;

McxTimeline *mcx_timeline_new(gboolean colour);
void mcx_timeline_free(McxTimeline *timeline);

void mcx_timeline_add(McxTimeline *timeline, const McxRecord *record);

/* Appends the lines that were added, and forgets them. */
void mcx_timeline_take(McxTimeline *timeline, GString *out);
