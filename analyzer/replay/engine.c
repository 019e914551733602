/* Takes the events in turn, and lets time pass between them. */
#include "replay/engine.h"

#include "replay/affiliations.h"
#include "replay/copies.h"
#include "replay/nodes.h"
#include "replay/output.h"
#include "replay/state.h"
#include "rules/procedures.h"

void mcx_engine_set_sink(McxEngine *engine, const McxSink *sink)
{
    engine->sink = *sink;
}

static void end_phrases(McxEngine *engine)
{
    if (engine->phrases->len)
        g_ptr_array_set_size(engine->phrases, 0);
}

static void pass_time(McxEngine *engine, McxTime until)
{
    for (McxTimer *timer; (timer = mcx_timers_take_due(&engine->timers, until));) {
        engine->now = MAX(engine->now, timer->due);
        timer->fire(engine, timer);
        end_phrases(engine);
    }
}

static void add_tally(McxTally *sum, const McxTally *tally)
{
    sum->frames += tally->frames;
    sum->sip_messages += tally->sip_messages;
    sum->mc_messages += tally->mc_messages;
    sum->encrypted_messages += tally->encrypted_messages;
    for (McxOpacity opacity = 0; opacity < MCX_OPAQUE_COUNT; opacity++)
        sum->opaque[opacity] += tally->opaque[opacity];
}

static void end_capture(McxEngine *engine, const McxEvent *event)
{
    McxCoverage coverage = {mcx_watch_close(&engine->watch, event), event->at};
    if (event->tally)
        coverage.tally = *event->tally;
    engine->summary.captures++;
    add_tally(&engine->summary.tally, &coverage.tally);
    add_tally(&engine->seen, &coverage.tally);
    mcx_check(engine, MCX_RULE_CAPTURE_DAMAGED, FALSE);
    mcx_sink_send(&engine->sink, &(McxRecord){MCX_RECORD_CAPTURE, event->at, .coverage = &coverage});
}

static void note_address(McxEngine *engine, const McxEvent *event)
{
    McxNode *node = mcx_node_get(engine, event->address);
    if (node && event->kind == MCX_EVENT_HEARD) {
        node->heard = TRUE;
    } else if (node) {
        node->opaque_at = event->at;
        /* A hole is reported a little after it happened, unless the capture's clock had to be mended. */
        gboolean is_true_time = ABS(engine->now - event->at.time) <= 2 * MCX_SECOND;
        node->opaque_clock = MAX(node->opaque_clock, is_true_time ? event->at.time : engine->now);
        node->opacity = event->opacity;
        if (event->opacity != MCX_OPAQUE_ESP && event->opacity != MCX_OPAQUE_TLS)
            node->lost_at = event->at;
    }
}

static void take_event(McxEngine *engine, const McxEvent *event)
{
    if (event->kind == MCX_EVENT_MESSAGE && event->message && event->at.frame)
        (event->message->status ? mcx_copies_take_response : mcx_copies_take_request)(engine, event->message);
    else if (event->kind == MCX_EVENT_HEARD || event->kind == MCX_EVENT_OPAQUE)
        note_address(engine, event);
    else if (event->kind == MCX_EVENT_DAMAGE && event->detail)
        mcx_send_finding(engine, mcx_finding_new(MCX_RULE_CAPTURE_DAMAGED, &event->at, event->detail));
    else if (event->kind == MCX_EVENT_END)
        end_capture(engine, event);
}

void mcx_engine_feed(McxEngine *engine, const McxEvent *event)
{
    const McxGap *gap = mcx_watch_advance(&engine->watch, event, &engine->settings);
    engine->at = event->at.frame ? event->at : engine->watch.latest;
    /* Without a frame, it is not known yet whether the next capture will cover the time so far. */
    if (event->at.frame || engine->watch.ended) {
        pass_time(engine, event->clock);
        engine->now = MAX(engine->now, event->clock);
    }
    mcx_requests_forget_old(engine, MAX(engine->now, event->clock));
    if (gap) {
        McxCoverage coverage = {gap->before, event->at};
        mcx_sink_send(&engine->sink, &(McxRecord){MCX_RECORD_GAP, event->at, .coverage = &coverage});
        mcx_affiliation_forget_all(engine);
    }
    take_event(engine, event);
    end_phrases(engine);
}

void mcx_engine_finish(McxEngine *engine)
{
    engine->watch.ended = TRUE;
    engine->at = engine->watch.latest;
    pass_time(engine, G_MAXINT64);
    mcx_rules_judge_input(engine);
    end_phrases(engine);
}

McxSummary mcx_engine_summary(McxEngine *engine)
{
    McxSummary summary = engine->summary;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        GHashTableIter iterator;
        gpointer name;
        g_hash_table_iter_init(&iterator, engine->users[service]);
        while (g_hash_table_iter_next(&iterator, &name, NULL)) {
            McxService first = MCX_SERVICE_MCPTT;
            while (first < service && !mcx_user_find(engine, first, name))
                first++;
            summary.users += first == service;
        }
    }
    return summary;
}
