/* Replays events, keeps each user's state, and judges. */
#pragma once

#include "geo/areas.h"
#include "replay/record.h"

typedef struct {
    McxTime ack_timeout;
    McxTime reaction_timeout;
    McxTime max_gap;
    const McxAreas *areas; /* borrowed; may be NULL */
} McxSettings;

#define MCX_DEFAULT_SETTINGS ((McxSettings){32 * MCX_SECOND, 30 * MCX_SECOND, 5 * MCX_SECOND, NULL})

typedef struct McxEngine McxEngine;

McxEngine *mcx_engine_new(const McxSettings *settings);
void mcx_engine_free(McxEngine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxEngine, mcx_engine_free)

/* A new engine sends its records nowhere. The sink is copied. */
void mcx_engine_set_sink(McxEngine *engine, const McxSink *sink);

/*
 * TICK events make records come sooner, and change nothing but the frames related as COVERAGE. One at frame 0
 * lets old requests be forgotten, and covers no time.
 */
void mcx_engine_feed(McxEngine *engine, const McxEvent *event);

/* The input is over: decides what is still open. Feed nothing afterwards. */
void mcx_engine_finish(McxEngine *engine);

/* Sends a STATE record for all that is known of each user now. */
void mcx_engine_report_states(McxEngine *engine, const McxSink *sink);

McxSummary mcx_engine_summary(McxEngine *engine);

/*
 * The whole state between two events, before mcx_engine_finish. An engine restored from it with the same
 * settings sends the same records from there on. Later releases can restore it.
 */
GBytes *mcx_engine_save(McxEngine *engine);

/* NULL when the bytes are damaged. */
McxEngine *mcx_engine_restore(const McxSettings *settings, const void *data, gsize size);
