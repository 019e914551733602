/* Notices when two captures show the same exchange at different times. */
#pragma once

#include "core/exchange_table.h"

/* A request that is otherwise forgotten. */
typedef struct {
    guint64 request_key;
    McxCaptureTimes times;
} McxSkewSample;

/* An offset that one exchange showed, but that a retransmission could explain. */
typedef struct {
    const char *earlier;
    const char *later;
    McxTime offset;
} McxSuspectedSkew;

enum {
    MCX_SKEW_SAMPLES = 256
};

typedef struct {
    McxSkewSample *samples[MCX_SKEW_SAMPLES]; /* a sample, for clocks that differ by minutes or hours */
    McxSuspectedSkew suspected;
} McxClockSkew;

extern const McxStructDesc mcx_skew_sample_desc;
extern const McxStructDesc mcx_suspected_skew_desc;

/* Takes it over. */
void mcx_clock_skew_insert(McxClockSkew *skew, McxSkewSample *sample);

/* The current frame holds a copy of the request, or a final response to it. */
void mcx_clock_skew_see_request(McxAnalyzer *analyzer, McxExchange *exchange, guint64 request_key);
void mcx_clock_skew_see_response(McxAnalyzer *analyzer, McxExchange *exchange);

/* The request is about to be forgotten. */
void mcx_clock_skew_remember(McxAnalyzer *analyzer, const McxExchange *exchange);
