/* Notices when two captures show the same exchange at different times. */
#pragma once

#include "core/exchange_table.h"

/* A request that is otherwise forgotten. */
typedef struct {
    guint64 call;
    McxCaptureTimes sighting;
} McxSkewSample;

/* An offset that one exchange showed, but that a retransmission could explain. */
typedef struct {
    const char *earlier;
    const char *later;
    McxTime offset;
} McxSuspectedSkew;

enum {
    MCX_TRACE_SLOTS = 256
};

typedef struct {
    McxSkewSample *traces[MCX_TRACE_SLOTS]; /* a sample, for clocks that differ by minutes or hours */
    McxSuspectedSkew suspicion;
} McxClockSkew;

extern const McxStructDesc mcx_trace_desc;
extern const McxStructDesc mcx_suspicion_desc;

void mcx_clock_skew_clear(McxClockSkew *clocks);

/* Takes over a trace. */
void mcx_clock_skew_insert(McxClockSkew *clocks, McxSkewSample *trace);

/* The current frame holds a copy of the request, or a final answer to it. */
void mcx_clock_skew_see_request(McxAnalyzer *analyzer, McxExchange *request, guint64 call);
void mcx_clock_skew_see_answer(McxAnalyzer *analyzer, McxExchange *request);

/* The request is about to be forgotten. */
void mcx_clock_skew_remember(McxAnalyzer *analyzer, const McxExchange *request);
