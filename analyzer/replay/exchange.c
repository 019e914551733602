#include "replay/exchange.h"

#include "base/list.h"
#include "replay/attribution.h"
#include "replay/output.h"
#include "replay/state.h"
#include "replay/steps.h"
#include "replay/waits.h"
#include "rules/procedures.h"

/* On a radio leg T1 is 2 s instead of 0.5 s (TS 24.229 7.8), and the transaction lasts as much longer. */
#define RADIO_T1 (2 * MCX_SECOND)
#define RADIO_T1_TOLERANCE (MCX_SECOND / 2)
#define RADIO_FACTOR 4

static void move_history(McxRequest *request)
{
    MCX_FOREACH (McxRecord, record, request->history_findings) {
        record->at = request->at;
        mcx_message_unref(record->finding->subject);
        record->finding->subject = mcx_message_ref(mcx_request_message(request));
    }
}

/* Whether a nearer copy reads so differently that what the first one began does not serve. */
static gboolean reads_differently(const McxReading *before, const McxReading *after)
{
    return before->procedure != after->procedure || before->service != after->service ||
           before->secondhand != after->secondhand || before->malformed != after->malformed ||
           before->partial != after->partial || g_strcmp0(before->group, after->group) != 0 ||
           g_strcmp0(before->request_id, after->request_id) != 0;
}

void mcx_exchange_open(McxEngine *engine, McxRequest *request, McxReading *reading)
{
    gboolean is_first = request->phase == MCX_PHASE_UNSEEN;
    gboolean begins = is_first || reads_differently(&request->reading, reading);
    if (is_first)
        request->number = ++engine->last_exchange;
    else if (begins)
        mcx_waits_conclude(engine, request, NULL);
    mcx_requests_set_phase(engine, request, MCX_PHASE_OPEN);
    mcx_schema_clear(&mcx_reading_schema, &request->reading);
    request->reading = *reading;
    *reading = (McxReading){0};
    request->timeout = engine->settings.ack_timeout;
    request->status = 0;
    request->settled = FALSE;
    mcx_schema_free_list(&mcx_record_schema, &request->form_findings);

    mcx_attribute_request(engine, request);
    mcx_send_step(engine, request, MCX_STEP_REQUEST, mcx_request_message(request));
    mcx_attribution_link(engine, request);
    mcx_rules_judge_form(engine, request);
    move_history(request);
    if (begins)
        mcx_rules_begin(engine, request);
    else
        mcx_waits_follow(engine, request);
    mcx_exchange_advance(engine, request);
}

void mcx_exchange_retransmitted(McxEngine *engine, McxRequest *request, const McxHop *hop)
{
    if (request->phase != MCX_PHASE_OPEN || hop->retransmissions != 1 ||
        !mcx_request_counts_hop(request, hop) ||
        ABS(engine->now - hop->clock - RADIO_T1) > RADIO_T1_TOLERANCE)
        return;
    request->timeout = RADIO_FACTOR * engine->settings.ack_timeout;
    mcx_exchange_advance(engine, request);
}

static gboolean is_challenge(guint status)
{
    return status == 401 || status == 407;
}

/* The best answer on the hops that count: a 2xx, else a challenge, else the latest failure. */
static const McxHop *best_answer(const McxRequest *request, gboolean *all_answered)
{
    const McxHop *best = NULL;
    *all_answered = TRUE;
    MCX_FOREACH (const McxHop, hop, request->hops) {
        if (!mcx_request_counts_hop(request, hop))
            continue;
        if (!hop->answer)
            *all_answered = FALSE;
        else if (mcx_status_is_success(hop->status))
            return hop;
        else if (!best || (!is_challenge(best->status) && hop->answer_clock >= best->answer_clock))
            best = hop;
    }
    return best;
}

/* After a failure a proxy may try another contact, and after a 503 anybody may try another server. */
static McxTime when_final(const McxRequest *request, const McxHop *hop)
{
    if (hop->via_count <= 1 && hop->status != 503)
        return hop->answer_clock;
    gboolean unreachable = hop->status == 408 || hop->status == 480 || hop->status == 503;
    return unreachable && request->reading.sender == MCX_ROLE_SERVER ? mcx_request_deadline(request)
                                                                     : hop->answer_clock + MCX_COPY_WINDOW;
}

static void conclude(McxEngine *engine, McxRequest *request, const McxHop *hop)
{
    /* What an answer changes is on its frame, even if it had to wait for other branches. */
    McxPlace current = engine->at;
    if (hop)
        engine->at = hop->answer_at;
    mcx_requests_set_phase(engine, request, MCX_PHASE_DONE);
    request->status = hop ? hop->status : 0;
    if (!hop || !is_challenge(hop->status))
        mcx_rules_judge_answer(engine, request, hop);
    mcx_rules_conclude(engine, request, hop);
    mcx_waits_conclude(engine, request, hop);
    engine->at = current;
}

/* Returns when to look again, or 0 once it is concluded. */
static McxTime decide(McxEngine *engine, McxRequest *request)
{
    gboolean all_answered = FALSE;
    const McxHop *best = best_answer(request, &all_answered);
    McxTime when = mcx_request_deadline(request);
    if (best && mcx_status_is_success(best->status))
        when = engine->now;
    else if (best && is_challenge(best->status))
        mcx_requests_set_phase(engine, request, MCX_PHASE_CHALLENGED);
    else if (best && all_answered)
        when = MIN(when, when_final(request, best));
    if (engine->now < when)
        return when;
    /* A branch that is still open may have been accepted after the captures stop. */
    McxGap gap;
    gboolean may_succeed = best && !all_answered && !mcx_status_is_success(best->status) &&
                           !is_challenge(best->status) &&
                           !mcx_watch_covers(&engine->watch, request->clock, when, &gap);
    conclude(engine, request, may_succeed ? NULL : best);
    return 0;
}

static guint64 send_list(McxEngine *engine, const McxRequest *request, GPtrArray **findings)
{
    guint64 rules = 0;
    MCX_FOREACH (McxRecord, record, *findings) {
        guint64 bit = G_GUINT64_CONSTANT(1) << record->finding->rule;
        rules |= bit;
        if (request->raised & bit)
            mcx_schema_free(&mcx_record_schema, record);
        else
            mcx_send_finding(engine, record);
    }
    g_clear_pointer(findings, g_ptr_array_unref);
    return rules;
}

static void send_findings(McxEngine *engine, McxRequest *request)
{
    guint64 rules = send_list(engine, request, &request->form_findings);
    request->raised |= rules | send_list(engine, request, &request->history_findings);
}

static void on_timer(McxEngine *engine, McxTimer *timer)
{
    mcx_exchange_advance(engine, (McxRequest *)timer);
}

void mcx_exchange_advance(McxEngine *engine, McxRequest *request)
{
    McxTime next = request->phase == MCX_PHASE_DONE ? 0 : decide(engine, request);
    McxTime settles = request->clock + MCX_COPY_WINDOW + 1;
    if (request->phase != MCX_PHASE_CHALLENGED && !request->settled) {
        request->settled =
            engine->now >= settles || (request->phase == MCX_PHASE_DONE && !request->reading.relayed);
        if (!request->settled)
            next = next ? MIN(next, settles) : settles;
    }
    if (request->settled)
        send_findings(engine, request);
    if (next) {
        mcx_timers_set(&engine->timers, &request->timer, next, on_timer);
        return;
    }

    mcx_timers_cancel(&engine->timers, &request->timer);
    MCX_FOREACH (McxHop, hop, request->hops) {
        g_clear_pointer(&hop->message, mcx_message_unref);
        /* An answer that came before its copy is still needed if that copy is the nearest. */
        if (hop->at.frame)
            g_clear_pointer(&hop->answer, mcx_message_unref);
    }
}

void mcx_exchange_resume(McxEngine *engine, McxRequest *request)
{
    mcx_timers_resume(&engine->timers, &request->timer, on_timer);
}
