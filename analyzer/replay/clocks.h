/* Notices when two captures show the same exchange at different times. */
#pragma once

#include "replay/requests.h"

/* A request that is otherwise forgotten. */
typedef struct {
    guint64 call;
    McxSighting sighting;
} McxTrace;

/* An offset that one exchange showed, but that a retransmission could explain. */
typedef struct {
    const char *earlier;
    const char *later;
    McxTime offset;
} McxSuspicion;

enum {
    MCX_TRACE_SLOTS = 256
};

typedef struct {
    McxTrace *traces[MCX_TRACE_SLOTS]; /* a sample, for clocks that differ by minutes or hours */
    McxSuspicion suspicion;
} McxClocks;

extern const McxSchema mcx_trace_schema;
extern const McxSchema mcx_suspicion_schema;

void mcx_clocks_clear(McxClocks *clocks);

/* Takes over a trace. */
void mcx_clocks_insert(McxClocks *clocks, McxTrace *trace);

/* The current frame holds a copy of the request, or a final answer to it. */
void mcx_clocks_see_request(McxEngine *engine, McxRequest *request, guint64 call);
void mcx_clocks_see_answer(McxEngine *engine, McxRequest *request);

/* The request is about to be forgotten. */
void mcx_clocks_remember(McxEngine *engine, const McxRequest *request);
