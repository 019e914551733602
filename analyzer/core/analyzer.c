/* Takes the events in turn, and lets time pass between them. */
#include "mcx/analyzer.h"

#include "core/affiliations.h"
#include "core/emit.h"
#include "core/exchange_match.h"
#include "core/hosts.h"
#include "core/state.h"
#include "procedures/procedures.h"

void mcx_analyzer_set_sink(McxAnalyzer *analyzer, const McxSink *sink)
{
    analyzer->sink = *sink;
}

static void end_phrases(McxAnalyzer *analyzer)
{
    if (analyzer->phrases->len)
        g_ptr_array_set_size(analyzer->phrases, 0);
}

static void pass_time(McxAnalyzer *analyzer, McxTime until)
{
    for (McxTimer *timer; (timer = mcx_timers_take_due(&analyzer->timers, until));) {
        analyzer->now = MAX(analyzer->now, timer->due);
        timer->fire(analyzer, timer);
        end_phrases(analyzer);
    }
}

static void add_tally(McxCounters *sum, const McxCounters *counters)
{
    sum->frames += counters->frames;
    sum->sip_messages += counters->sip_messages;
    sum->mc_messages += counters->mc_messages;
    sum->encrypted_messages += counters->encrypted_messages;
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++)
        sum->opaque[reason] += counters->opaque[reason];
}

static void end_capture(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    McxTimeSpan coverage = mcx_coverage_close(&analyzer->watch, event);
    analyzer->summary.captures++;
    add_tally(&analyzer->summary.counters, &coverage.counters);
    add_tally(&analyzer->seen, &coverage.counters);
    mcx_check(analyzer, MCX_RULE_CAPTURE_DAMAGED, FALSE);
    mcx_emit(&analyzer->sink, &(McxResult){MCX_RESULT_CAPTURE, event->at, .coverage = &coverage});
}

static void note_address(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    McxHost *node = mcx_host_get(analyzer, event->address);
    if (node && event->kind == MCX_EVENT_RECEIVER) {
        node->heard = TRUE;
    } else if (node) {
        node->opaque_at = event->at;
        /* A hole is reported a little after it happened, unless the capture's clock had to be mended. */
        gboolean is_true_time = ABS(analyzer->now - event->at.time) <= 2 * MCX_SECOND;
        node->opaque_clock = MAX(node->opaque_clock, is_true_time ? event->at.time : analyzer->now);
        node->reason = event->reason;
        if (event->reason != MCX_LOSS_ESP && event->reason != MCX_LOSS_TLS)
            node->lost_at = event->at;
    }
}

static void process_message(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    g_autoptr(McxMessage) message = mcx_message_ref(event->message);
    if (!message && !event->is_decoded && event->pdu)
        mcx_decoder_read(analyzer->decoder, event->pdu, &message);
    if (!message)
        return;
    McxOpenCapture *capture = mcx_coverage_find(&analyzer->watch, event->at.capture);
    if (capture) {
        capture->mc_messages += message->bodies.mc_count > 0;
        capture->encrypted_messages += mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_ENCRYPTED) ? 1 : 0;
    }
    (message->status ? mcx_copies_take_response : mcx_copies_take_request)(analyzer, message);
}

static void take_event(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    if (event->kind == MCX_EVENT_MESSAGE && event->at.frame)
        process_message(analyzer, event);
    else if (event->kind == MCX_EVENT_RECEIVER || event->kind == MCX_EVENT_GAP)
        note_address(analyzer, event);
    else if (event->kind == MCX_EVENT_DAMAGE && event->detail)
        mcx_send_finding(analyzer, mcx_finding_new(MCX_RULE_CAPTURE_DAMAGED, &event->at, event->detail));
    else if (event->kind == MCX_EVENT_LIMIT && event->detail)
        mcx_send_finding(analyzer, mcx_finding_new(MCX_RULE_LIMIT_EXCEEDED, &event->at, event->detail));
    else if (event->kind == MCX_EVENT_END)
        end_capture(analyzer, event);
}

void mcx_analyzer_feed(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    const McxGap *gap = mcx_coverage_advance(&analyzer->watch, event, &analyzer->settings);
    analyzer->at = event->at.frame ? event->at : analyzer->watch.latest;
    /* Without a frame, it is not known yet whether the next capture will cover the time so far. */
    if (event->at.frame || analyzer->watch.ended) {
        pass_time(analyzer, event->clock);
        analyzer->now = MAX(analyzer->now, event->clock);
    }
    mcx_exchanges_forget_old(analyzer, MAX(analyzer->now, event->clock));
    if (gap) {
        McxTimeSpan coverage = {gap->before, event->at};
        mcx_emit(&analyzer->sink, &(McxResult){MCX_RESULT_GAP, event->at, .coverage = &coverage});
        mcx_affiliation_forget_all(analyzer);
    }
    take_event(analyzer, event);
    end_phrases(analyzer);
}

void mcx_analyzer_finish(McxAnalyzer *analyzer)
{
    analyzer->watch.ended = TRUE;
    analyzer->at = analyzer->watch.latest;
    pass_time(analyzer, G_MAXINT64);
    mcx_rules_judge_input(analyzer);
    end_phrases(analyzer);
}

McxSummary mcx_analyzer_summary(McxAnalyzer *analyzer)
{
    McxSummary summary = analyzer->summary;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        GHashTableIter iterator;
        gpointer name;
        g_hash_table_iter_init(&iterator, analyzer->users[service]);
        while (g_hash_table_iter_next(&iterator, &name, NULL)) {
            McxService first = MCX_SERVICE_MCPTT;
            while (first < service && !mcx_user_find(analyzer, first, name))
                first++;
            summary.users += first == service;
        }
    }
    return summary;
}
