/* Processes the events in turn, and lets time pass between them. */
#include "core/module.h"

void mcx_analyzer_set_sink(McxAnalyzer *analyzer, const McxSink *sink)
{
    analyzer->sink = *sink;
}

static void free_tmp_strings(McxAnalyzer *analyzer)
{
    if (analyzer->tmp_strings->len)
        g_ptr_array_set_size(analyzer->tmp_strings, 0);
}

static void pass_time(McxAnalyzer *analyzer, McxTime until)
{
    for (McxTimer *timer; (timer = mcx_timers_pop_due(&analyzer->timers, until));) {
        analyzer->now = MAX(analyzer->now, timer->due);
        timer->fire(analyzer, timer);
        free_tmp_strings(analyzer);
    }
}

static void add_counters(McxCounters *sum, const McxCounters *counters)
{
    sum->frames += counters->frames;
    sum->sip_messages += counters->sip_messages;
    sum->mc_messages += counters->mc_messages;
    sum->encrypted_messages += counters->encrypted_messages;
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++)
        sum->unreadable[reason] += counters->unreadable[reason];
}

static void end_capture(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    McxTimeSpan coverage = mcx_coverage_close(&analyzer->coverage, event);
    analyzer->summary.captures++;
    add_counters(&analyzer->summary.counters, &coverage.counters);
    add_counters(&analyzer->seen, &coverage.counters);
    mcx_rule_mark_checked(analyzer, &mcx_capture_damaged);
    mcx_emit(analyzer, &(McxResult){MCX_RESULT_CAPTURE, event->at, .coverage = &coverage});
}

static void note_address(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    McxHost *host = mcx_host_get(analyzer, event->address);
    if (host && event->kind == MCX_EVENT_RECEIVER) {
        host->receives_sip = TRUE;
    } else if (host) {
        host->gap_at = event->at;
        /* A hole is reported a little after it happened, unless the capture's clock had to be mended. */
        gboolean is_true_time = ABS(analyzer->now - event->at.time) <= 2 * MCX_SECOND;
        host->gap_clock = MAX(host->gap_clock, is_true_time ? event->at.time : analyzer->now);
        host->reason = event->reason;
        if (mcx_loss_infos[event->reason].kind != MCX_LOSS_IS_ENCODED)
            host->lost_at = event->at;
    }
}

static void process_message(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    g_autoptr(McxMessage) message = mcx_message_ref(event->message);
    if (!message && !event->is_decoded && event->pdu)
        mcx_decoder_read(analyzer->decoder, event->pdu, &message);
    if (!message)
        return;
    McxOpenCapture *capture = mcx_coverage_find(&analyzer->coverage, event->at.capture);
    if (capture) {
        capture->mc_messages += message->bodies.mc_count > 0;
        capture->encrypted_messages += mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_ENCRYPTED) ? 1 : 0;
    }
    analyzer->pdu = event->pdu;
    (message->status ? mcx_exchange_match_response : mcx_exchange_match_request)(analyzer, message);
    analyzer->pdu = NULL;
}

static void process_event(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    if (event->kind == MCX_EVENT_MESSAGE && event->at.frame)
        process_message(analyzer, event);
    else if (event->kind == MCX_EVENT_RECEIVER || event->kind == MCX_EVENT_GAP)
        note_address(analyzer, event);
    else if (event->kind == MCX_EVENT_DAMAGE && event->detail)
        mcx_emit_finding(analyzer, mcx_finding_new(&mcx_capture_damaged, &event->at, event->detail));
    else if (event->kind == MCX_EVENT_LIMIT && event->detail)
        mcx_emit_finding(analyzer, mcx_finding_new(&mcx_limit_exceeded, &event->at, event->detail));
    else if (event->kind == MCX_EVENT_END)
        end_capture(analyzer, event);
}

void mcx_analyzer_feed(McxAnalyzer *analyzer, const McxInputEvent *event)
{
    const McxGap *gap = mcx_coverage_advance(&analyzer->coverage, event, &analyzer->settings);
    analyzer->at = event->at.frame ? event->at : analyzer->coverage.latest;
    /* Without a frame, it is not known yet whether the next capture will cover the time so far. */
    if (event->at.frame || analyzer->coverage.ended) {
        pass_time(analyzer, event->clock);
        analyzer->now = MAX(analyzer->now, event->clock);
    }
    mcx_exchanges_forget_old(analyzer, MAX(analyzer->now, event->clock));
    if (gap) {
        McxTimeSpan coverage = {gap->before, event->at};
        mcx_emit(analyzer, &(McxResult){MCX_RESULT_GAP, event->at, .coverage = &coverage});
        mcx_users_on_gap(analyzer);
    }
    process_event(analyzer, event);
    free_tmp_strings(analyzer);
}

static void check_input(McxAnalyzer *analyzer)
{
    const McxCounters *seen = &analyzer->seen;
    /* While a capture is open its counters are not in yet. */
    gboolean has_mc =
        seen->mc_messages || (mcx_list_length(analyzer->coverage.open) && analyzer->last_exchange);
    if (!mcx_rule_check(analyzer, &mcx_nothing_to_check, !has_mc))
        return;

    g_autoptr(GString) text = g_string_new("No MC message was found, so nothing was checked. ");
    g_string_append_printf(
        text, "The input has %" G_GUINT64_FORMAT " frame%s, with %" G_GUINT64_FORMAT " plain SIP message%s.",
        seen->frames, seen->frames == 1 ? "" : "s", seen->sip_messages, seen->sip_messages == 1 ? "" : "s");
    gsize plain_length = text->len;
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++) {
        g_autofree char *advice = mcx_loss_advice(seen, reason);
        if (advice)
            g_string_append_printf(text, " %s.", advice);
    }
    if (text->len == plain_length)
        g_string_append(
            text,
            seen->sip_messages
                ? " Capture where the MC server's or client's signalling passes."
                : " Check the interface and the capture filter; for a tunnel on an unusual port, give -d.");
    mcx_emit_finding(analyzer, mcx_finding_new(&mcx_nothing_to_check, &(McxFrameRef){0}, text->str));
}

void mcx_analyzer_finish(McxAnalyzer *analyzer)
{
    analyzer->coverage.ended = TRUE;
    analyzer->at = analyzer->coverage.latest;
    pass_time(analyzer, G_MAXINT64);
    check_input(analyzer);
    free_tmp_strings(analyzer);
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
