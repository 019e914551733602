#include "core/module.h"

#define TOLERATED_OFFSET MCX_SECOND
/* An offset moves request and answer alike, which a delay on the way does not. */
#define OFFSET_AGREEMENT (MCX_SECOND / 2)
#define RETRANSMISSION_SPAN (128 * MCX_SECOND)
/* Time zones differ by less. */
#define LARGEST_OFFSET (MCX_SECOND * 27 * 3600)

static const McxField sample_fields[] = {
    MCX_PLAIN(1, INT64, McxSkewSample, request_key),
    MCX_FIELD(2, STRUCT, McxSkewSample, times, &mcx_capture_times_desc),
};
const McxStructDesc mcx_skew_sample_desc = MCX_STRUCT_DESC(McxSkewSample, sample_fields);

static const McxField suspected_fields[] = {
    MCX_PLAIN(1, INTERNED, McxSuspectedSkew, earlier),
    MCX_PLAIN(2, INTERNED, McxSuspectedSkew, later),
    MCX_PLAIN(3, TIME, McxSuspectedSkew, offset),
};
const McxStructDesc mcx_suspected_skew_desc = MCX_STRUCT_DESC(McxSuspectedSkew, suspected_fields);

void mcx_clock_skew_insert(McxClockSkew *skew, McxSkewSample *sample)
{
    McxSkewSample **slot = &skew->samples[sample->request_key % MCX_SKEW_SAMPLES];
    mcx_struct_free(&mcx_skew_sample_desc, *slot);
    *slot = sample;
}

/* Each slot keeps the first request of the latest capture, so a long one does not flush its start. */
void mcx_clock_skew_remember(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    McxSkewSample sample = {mcx_exchange_hop(exchange)->request_key, exchange->times};
    const McxSkewSample *held = analyzer->skew.samples[sample.request_key % MCX_SKEW_SAMPLES];
    if (sample.times.response_time && (!held || held->times.capture != sample.times.capture))
        mcx_clock_skew_insert(&analyzer->skew, mcx_struct_copy(&mcx_skew_sample_desc, &sample));
}

static McxCaptureTimes *find_times(McxExchange *exchange, const char *capture)
{
    if (exchange->times.capture == capture)
        return &exchange->times;
    MCX_FOREACH (McxCaptureTimes, times, exchange->other_times)
        if (times->capture == capture)
            return times;
    return NULL;
}

void mcx_clock_skew_see_request(McxAnalyzer *analyzer, McxExchange *exchange, guint64 request_key)
{
    McxCaptureTimes times = {analyzer->at.capture, analyzer->at.time};
    const McxSkewSample *sample = analyzer->skew.samples[request_key % MCX_SKEW_SAMPLES];
    if (!exchange->times.capture) {
        gboolean seen_before = sample && sample->request_key == request_key &&
                               times.request_time - sample->times.request_time < LARGEST_OFFSET;
        exchange->times = seen_before ? sample->times : times;
    }
    if (!find_times(exchange, times.capture) &&
        mcx_list_length(exchange->other_times) < MCX_MAX_HOPS_PER_REQUEST)
        mcx_list_add(&exchange->other_times, mcx_struct_copy(&mcx_capture_times_desc, &times));
}

/* When one file follows the other, a request and its response may simply have been sent again. */
static gboolean is_proven(McxAnalyzer *analyzer, const McxSuspectedSkew *suspected)
{
    McxSuspectedSkew before = analyzer->skew.suspected;
    if (mcx_coverage_find(&analyzer->coverage, suspected->earlier) ||
        ABS(suspected->offset) > RETRANSMISSION_SPAN)
        return TRUE;
    analyzer->skew.suspected = *suspected;
    return before.earlier == suspected->earlier && before.later == suspected->later &&
           ABS(before.offset - suspected->offset) < OFFSET_AGREEMENT;
}

static void compare(McxAnalyzer *analyzer, const McxCaptureTimes *first, const McxCaptureTimes *other)
{
    if (!first->response_time || !other->response_time || !first->capture || !other->capture)
        return;
    McxTime request_time = other->request_time - first->request_time;
    McxTime response_time = other->response_time - first->response_time;
    McxSuspectedSkew suspected = {first->capture, other->capture, (request_time + response_time) / 2};
    if (MIN(ABS(request_time), ABS(response_time)) <= TOLERATED_OFFSET ||
        ABS(request_time - response_time) > OFFSET_AGREEMENT || !is_proven(analyzer, &suspected))
        return;

    char correction[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(correction, sizeof correction, "%.3f", (double)-suspected.offset / (double)MCX_SECOND);
    McxResult *result =
        mcx_finding_new(&mcx_capture_damaged, &analyzer->at,
                        mcx_tmp_printf(analyzer,
                                       "The clock of %s is %s %s that of %s: both hold this request and its "
                                       "answer. Correct it with --shift %s=%s",
                                       other->capture, mcx_span_text(suspected.offset).text,
                                       suspected.offset > 0 ? "ahead of" : "behind", first->capture,
                                       other->capture, correction));
    result->finding->once = g_strconcat("clock ", first->capture, " ", other->capture, NULL);
    mcx_emit_finding(analyzer, result);
}

void mcx_clock_skew_see_response(McxAnalyzer *analyzer, McxExchange *exchange)
{
    McxCaptureTimes *times = find_times(exchange, analyzer->at.capture);
    if (!times || times->response_time)
        return;
    times->response_time = analyzer->at.time;
    MCX_FOREACH (const McxCaptureTimes, other, exchange->other_times)
        if (times == other || times == &exchange->times)
            compare(analyzer, &exchange->times, other);
}
