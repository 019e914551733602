/* Which time the captures cover. */
#pragma once

#include "mcx/analyzer.h"

/* A stretch that no capture covers. */
typedef struct {
    McxTime from;
    McxTime to;
    McxFrameRef before; /* the last frame before it */
} McxGap;

/* A capture that has not ended. */
typedef struct {
    McxFrameRef first;
    guint64 mc_messages;
    guint64 encrypted_messages;
} McxOpenCapture;

typedef struct {
    GPtrArray *open; /* McxOpenCapture */
    GPtrArray *gaps; /* McxGap: those that a wait can still reach back to, and always the last */
    guint gap_count; /* in all. State keeps it, to tell whether there was a gap since */
    McxTime until;   /* the clock of the latest frame */
    McxFrameRef latest;
    gboolean ended; /* nothing covers the time just after `until` */
} McxCoverage;

extern const McxStructDesc mcx_coverage_desc;

/* Gets every event before anything else sees it. Returns the gap that it ends, or NULL. */
const McxGap *mcx_coverage_advance(McxCoverage *coverage, const McxInputEvent *event,
                                   const McxSettings *settings);

/* Closes a capture, and returns what it covered and held. */
McxTimeSpan mcx_coverage_close(McxCoverage *coverage, const McxInputEvent *end);

/* NULL unless it is open. */
McxOpenCapture *mcx_coverage_find(const McxCoverage *coverage, const char *capture);

/* Whether the captures cover a wait, up to 1 s before its deadline. If not, `gap` says where they stop. */
gboolean mcx_coverage_covers(const McxCoverage *coverage, McxTime start, McxTime deadline, McxGap *gap);
