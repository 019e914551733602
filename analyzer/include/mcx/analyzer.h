/* The analyzer: it takes SIP messages, gaps and ticks in order, and sends results. */
#pragma once

#include "mcx/result.h"

typedef struct McxAreas McxAreas;

/* Reads GeoJSON. The error is printable, and names the file, the feature and the cause. */
McxAreas *mcx_areas_load(const char *path, GError **error);
void mcx_areas_free(McxAreas *areas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxAreas, mcx_areas_free)

typedef struct {
    McxTime ack_timeout;
    McxTime reaction_timeout;
    McxTime max_gap;
    const McxAreas *areas;  /* borrowed; may be NULL */
    gboolean keep_text;     /* fill McxMessage.text */
    gboolean keep_subjects; /* fill McxFinding.subject even when it has no text */
} McxSettings;

#define MCX_DEFAULT_SETTINGS ((McxSettings){32 * MCX_SECOND, 30 * MCX_SECOND, 5 * MCX_SECOND, NULL})

typedef struct McxAnalyzer McxAnalyzer;

McxAnalyzer *mcx_analyzer_new(const McxSettings *settings);
void mcx_analyzer_free(McxAnalyzer *analyzer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxAnalyzer, mcx_analyzer_free)

/* A new analyzer sends its results nowhere. The sink is copied. */
void mcx_analyzer_set_sink(McxAnalyzer *analyzer, const McxSink *sink);

/*
 * TICK events make results come sooner, and change nothing but the frames related as COVERAGE. One at frame 0
 * lets old requests be forgotten, and covers no time.
 */
void mcx_analyzer_feed(McxAnalyzer *analyzer, const McxInputEvent *event);

/* The input is over: decides what is still open. Feed nothing afterwards. */
void mcx_analyzer_finish(McxAnalyzer *analyzer);

/* Sends a STATE result for all that is known of each user now. */
void mcx_analyzer_report_states(McxAnalyzer *analyzer, const McxSink *sink);

McxSummary mcx_analyzer_summary(McxAnalyzer *analyzer);

/*
 * The whole state between two events, before mcx_analyzer_finish. An analyzer restored from it with the same
 * settings sends the same results from there on. Later releases can restore it.
 */
GBytes *mcx_analyzer_save(McxAnalyzer *analyzer);

/* NULL when the bytes are damaged. */
McxAnalyzer *mcx_analyzer_restore(const McxSettings *settings, const void *data, gsize size);

/* For a plugin that is about to be unloaded. No analyzer or rule may be used afterwards. */
void mcx_modules_release(void);
