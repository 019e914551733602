#include "core/clock_skew.h"

#include "base/limit.h"
#include "base/list.h"
#include "core/emit.h"
#include "core/state.h"

#define TOLERATED_OFFSET MCX_SECOND
/* An offset moves request and answer alike, which a delay on the way does not. */
#define OFFSET_AGREEMENT (MCX_SECOND / 2)
#define RETRANSMISSION_SPAN (128 * MCX_SECOND)
/* Time zones differ by less. */
#define LARGEST_OFFSET (MCX_SECOND * 27 * 3600)

static const McxField trace_fields[] = {
    MCX_PLAIN(1, INT64, McxSkewSample, call),
    MCX_FIELD(2, STRUCT, McxSkewSample, sighting, &mcx_sighting_desc),
};
const McxStructDesc mcx_trace_desc = MCX_STRUCT_DESC(McxSkewSample, trace_fields);

static const McxField suspicion_fields[] = {
    MCX_PLAIN(1, INTERNED, McxSuspectedSkew, earlier),
    MCX_PLAIN(2, INTERNED, McxSuspectedSkew, later),
    MCX_PLAIN(3, TIME, McxSuspectedSkew, offset),
};
const McxStructDesc mcx_suspicion_desc = MCX_STRUCT_DESC(McxSuspectedSkew, suspicion_fields);

void mcx_clock_skew_clear(McxClockSkew *clocks)
{
    for (guint i = 0; i < MCX_TRACE_SLOTS; i++)
        mcx_struct_free(&mcx_trace_desc, clocks->traces[i]);
}

void mcx_clock_skew_insert(McxClockSkew *clocks, McxSkewSample *trace)
{
    McxSkewSample **slot = &clocks->traces[trace->call % MCX_TRACE_SLOTS];
    mcx_struct_free(&mcx_trace_desc, *slot);
    *slot = trace;
}

/* Each slot keeps the first request of the latest capture, so that a long capture does not flush its start.
 */
void mcx_clock_skew_remember(McxAnalyzer *analyzer, const McxExchange *request)
{
    McxSkewSample trace = {mcx_exchange_hop(request)->call, request->sighting};
    const McxSkewSample *held = analyzer->clocks.traces[trace.call % MCX_TRACE_SLOTS];
    if (trace.sighting.answered && (!held || held->sighting.capture != trace.sighting.capture))
        mcx_clock_skew_insert(&analyzer->clocks, mcx_struct_copy(&mcx_trace_desc, &trace));
}

static McxCaptureTimes *find_sighting(McxExchange *request, const char *capture)
{
    if (request->sighting.capture == capture)
        return &request->sighting;
    MCX_FOREACH (McxCaptureTimes, sighting, request->other_sightings)
        if (sighting->capture == capture)
            return sighting;
    return NULL;
}

void mcx_clock_skew_see_request(McxAnalyzer *analyzer, McxExchange *request, guint64 call)
{
    McxCaptureTimes sighting = {analyzer->at.capture, analyzer->at.time};
    const McxSkewSample *trace = analyzer->clocks.traces[call % MCX_TRACE_SLOTS];
    if (!request->sighting.capture) {
        gboolean seen_before =
            trace && trace->call == call && sighting.asked - trace->sighting.asked < LARGEST_OFFSET;
        request->sighting = seen_before ? trace->sighting : sighting;
    }
    if (!find_sighting(request, sighting.capture) &&
        mcx_list_length(request->other_sightings) < MCX_MAX_HOPS_PER_REQUEST)
        mcx_list_add(&request->other_sightings, mcx_struct_copy(&mcx_sighting_desc, &sighting));
}

/* When one file follows the other, a request and its answer may simply have been sent again. */
static gboolean is_proven(McxAnalyzer *analyzer, const McxSuspectedSkew *suspicion)
{
    McxSuspectedSkew before = analyzer->clocks.suspicion;
    if (mcx_coverage_find(&analyzer->watch, suspicion->earlier) ||
        ABS(suspicion->offset) > RETRANSMISSION_SPAN)
        return TRUE;
    analyzer->clocks.suspicion = *suspicion;
    return before.earlier == suspicion->earlier && before.later == suspicion->later &&
           ABS(before.offset - suspicion->offset) < OFFSET_AGREEMENT;
}

static void compare(McxAnalyzer *analyzer, const McxCaptureTimes *first, const McxCaptureTimes *other)
{
    if (!first->answered || !other->answered || !first->capture || !other->capture)
        return;
    McxTime asked = other->asked - first->asked;
    McxTime answered = other->answered - first->answered;
    McxSuspectedSkew suspicion = {first->capture, other->capture, (asked + answered) / 2};
    if (MIN(ABS(asked), ABS(answered)) <= TOLERATED_OFFSET || ABS(asked - answered) > OFFSET_AGREEMENT ||
        !is_proven(analyzer, &suspicion))
        return;

    char correction[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(correction, sizeof correction, "%.3f", (double)-suspicion.offset / (double)MCX_SECOND);
    McxResult *record = mcx_finding_new(
        MCX_RULE_CAPTURE_DAMAGED, &analyzer->at,
        mcx_tmp_printf(
            analyzer,
            "The clock of %s is %s %s that of %s: both hold this request and its answer. Correct it with "
            "--shift %s=%s",
            other->capture, mcx_span_text(suspicion.offset).text,
            suspicion.offset > 0 ? "ahead of" : "behind", first->capture, other->capture, correction));
    record->finding->once = g_strconcat("clock ", first->capture, " ", other->capture, NULL);
    mcx_send_finding(analyzer, record);
}

void mcx_clock_skew_see_answer(McxAnalyzer *analyzer, McxExchange *request)
{
    McxCaptureTimes *sighting = find_sighting(request, analyzer->at.capture);
    if (!sighting || sighting->answered)
        return;
    sighting->answered = analyzer->at.time;
    MCX_FOREACH (const McxCaptureTimes, other, request->other_sightings)
        if (sighting == other || sighting == &request->sighting)
            compare(analyzer, &request->sighting, other);
}
