#include "replay/clocks.h"

#include "base/limit.h"
#include "base/list.h"
#include "replay/output.h"
#include "replay/state.h"

#define TOLERATED_OFFSET MCX_SECOND
/* An offset moves request and answer alike, which a delay on the way does not. */
#define OFFSET_AGREEMENT (MCX_SECOND / 2)
#define RETRANSMISSION_SPAN (128 * MCX_SECOND)
/* Time zones differ by less. */
#define LARGEST_OFFSET (MCX_SECOND * 27 * 3600)

static const McxField trace_fields[] = {
    MCX_PLAIN(1, INT64, McxTrace, call),
    MCX_FIELD(2, STRUCT, McxTrace, sighting, &mcx_sighting_schema),
};
const McxSchema mcx_trace_schema = MCX_SCHEMA(McxTrace, trace_fields);

static const McxField suspicion_fields[] = {
    MCX_PLAIN(1, INTERNED, McxSuspicion, earlier),
    MCX_PLAIN(2, INTERNED, McxSuspicion, later),
    MCX_PLAIN(3, TIME, McxSuspicion, offset),
};
const McxSchema mcx_suspicion_schema = MCX_SCHEMA(McxSuspicion, suspicion_fields);

void mcx_clocks_clear(McxClocks *clocks)
{
    for (guint i = 0; i < MCX_TRACE_SLOTS; i++)
        mcx_schema_free(&mcx_trace_schema, clocks->traces[i]);
}

void mcx_clocks_insert(McxClocks *clocks, McxTrace *trace)
{
    McxTrace **slot = &clocks->traces[trace->call % MCX_TRACE_SLOTS];
    mcx_schema_free(&mcx_trace_schema, *slot);
    *slot = trace;
}

/* Each slot keeps the first request of the latest capture, so that a long capture does not flush its start.
 */
void mcx_clocks_remember(McxEngine *engine, const McxRequest *request)
{
    McxTrace trace = {mcx_request_hop(request)->call, request->sighting};
    const McxTrace *held = engine->clocks.traces[trace.call % MCX_TRACE_SLOTS];
    if (trace.sighting.answered && (!held || held->sighting.capture != trace.sighting.capture))
        mcx_clocks_insert(&engine->clocks, mcx_schema_copy(&mcx_trace_schema, &trace));
}

static McxSighting *find_sighting(McxRequest *request, const char *capture)
{
    if (request->sighting.capture == capture)
        return &request->sighting;
    MCX_FOREACH (McxSighting, sighting, request->other_sightings)
        if (sighting->capture == capture)
            return sighting;
    return NULL;
}

void mcx_clocks_see_request(McxEngine *engine, McxRequest *request, guint64 call)
{
    McxSighting sighting = {engine->at.capture, engine->at.time};
    const McxTrace *trace = engine->clocks.traces[call % MCX_TRACE_SLOTS];
    if (!request->sighting.capture) {
        gboolean seen_before =
            trace && trace->call == call && sighting.asked - trace->sighting.asked < LARGEST_OFFSET;
        request->sighting = seen_before ? trace->sighting : sighting;
    }
    if (!find_sighting(request, sighting.capture) &&
        mcx_list_length(request->other_sightings) < MCX_MAX_HOPS_PER_REQUEST)
        mcx_list_add(&request->other_sightings, mcx_schema_copy(&mcx_sighting_schema, &sighting));
}

/* When one file follows the other, a request and its answer may simply have been sent again. */
static gboolean is_proven(McxEngine *engine, const McxSuspicion *suspicion)
{
    McxSuspicion before = engine->clocks.suspicion;
    if (mcx_watch_is_open(&engine->watch, suspicion->earlier) || ABS(suspicion->offset) > RETRANSMISSION_SPAN)
        return TRUE;
    engine->clocks.suspicion = *suspicion;
    return before.earlier == suspicion->earlier && before.later == suspicion->later &&
           ABS(before.offset - suspicion->offset) < OFFSET_AGREEMENT;
}

static void compare(McxEngine *engine, const McxSighting *first, const McxSighting *other)
{
    if (!first->answered || !other->answered || !first->capture || !other->capture)
        return;
    McxTime asked = other->asked - first->asked;
    McxTime answered = other->answered - first->answered;
    McxSuspicion suspicion = {first->capture, other->capture, (asked + answered) / 2};
    if (MIN(ABS(asked), ABS(answered)) <= TOLERATED_OFFSET || ABS(asked - answered) > OFFSET_AGREEMENT ||
        !is_proven(engine, &suspicion))
        return;

    char correction[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(correction, sizeof correction, "%.3f", (double)-suspicion.offset / (double)MCX_SECOND);
    McxRecord *record = mcx_finding_new(
        MCX_RULE_CAPTURE_DAMAGED, &engine->at,
        mcx_phrase(
            engine,
            "The clock of %s is %s %s that of %s: both hold this request and its answer. Correct it with "
            "--shift %s=%s",
            other->capture, mcx_span_text(suspicion.offset).text,
            suspicion.offset > 0 ? "ahead of" : "behind", first->capture, other->capture, correction));
    record->finding->once = g_strconcat("clock ", first->capture, " ", other->capture, NULL);
    mcx_send_finding(engine, record);
}

void mcx_clocks_see_answer(McxEngine *engine, McxRequest *request)
{
    McxSighting *sighting = find_sighting(request, engine->at.capture);
    if (!sighting || sighting->answered)
        return;
    sighting->answered = engine->at.time;
    MCX_FOREACH (const McxSighting, other, request->other_sightings)
        if (sighting == other || sighting == &request->sighting)
            compare(engine, &request->sighting, other);
}
