#include "core/exchange.h"

#include "base/list.h"
#include "core/attribution.h"
#include "core/emit.h"
#include "core/exchange_messages.h"
#include "core/expectations.h"
#include "core/state.h"
#include "procedures/procedures.h"

/* On a radio leg T1 is 2 s instead of 0.5 s (TS 24.229 7.8), and the transaction lasts as much longer. */
#define RADIO_T1 (2 * MCX_SECOND)
#define RADIO_T1_TOLERANCE (MCX_SECOND / 2)
#define RADIO_FACTOR 4

static void move_history(McxExchange *request)
{
    MCX_FOREACH (McxResult, record, request->history_findings) {
        record->at = request->at;
        mcx_message_unref(record->finding->subject);
        record->finding->subject = mcx_message_ref(mcx_exchange_message(request));
    }
}

/* Whether a nearer copy reads so differently that what the first one began does not serve. */
static gboolean reads_differently(const McxClassification *before, const McxClassification *after)
{
    return before->procedure != after->procedure || before->service != after->service ||
           before->secondhand != after->secondhand || before->malformed != after->malformed ||
           before->partial != after->partial || g_strcmp0(before->group, after->group) != 0 ||
           g_strcmp0(before->request_id, after->request_id) != 0;
}

void mcx_exchange_open(McxAnalyzer *analyzer, McxExchange *request, McxClassification *reading)
{
    gboolean is_first = request->phase == MCX_PHASE_UNSEEN;
    gboolean begins = is_first || reads_differently(&request->reading, reading);
    if (is_first)
        request->number = ++analyzer->last_exchange;
    else if (begins)
        mcx_waits_conclude(analyzer, request, NULL);
    mcx_exchanges_set_phase(analyzer, request, MCX_PHASE_OPEN);
    mcx_struct_clear(&mcx_reading_desc, &request->reading);
    request->reading = *reading;
    *reading = (McxClassification){0};
    request->timeout = analyzer->settings.ack_timeout;
    request->status = 0;
    request->settled = FALSE;
    mcx_struct_free_list(&mcx_result_desc, &request->form_findings);

    mcx_attribute_request(analyzer, request);
    mcx_send_step(analyzer, request, MCX_MESSAGE_REQUEST, mcx_exchange_message(request));
    mcx_attribution_link(analyzer, request);
    mcx_rules_judge_form(analyzer, request);
    move_history(request);
    if (begins)
        mcx_rules_begin(analyzer, request);
    else
        mcx_waits_follow(analyzer, request);
    mcx_exchange_advance(analyzer, request);
}

void mcx_exchange_retransmitted(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop)
{
    if (request->phase != MCX_PHASE_OPEN || hop->retransmissions != 1 ||
        !mcx_exchange_counts_hop(request, hop) ||
        ABS(analyzer->now - hop->clock - RADIO_T1) > RADIO_T1_TOLERANCE)
        return;
    request->timeout = RADIO_FACTOR * analyzer->settings.ack_timeout;
    mcx_exchange_advance(analyzer, request);
}

static gboolean is_challenge(guint status)
{
    return status == 401 || status == 407;
}

/* The best answer on the hops that count: a 2xx, else a challenge, else the latest failure. */
static const McxTransaction *best_answer(const McxExchange *request, gboolean *all_answered)
{
    const McxTransaction *best = NULL;
    *all_answered = TRUE;
    MCX_FOREACH (const McxTransaction, hop, request->hops) {
        if (!mcx_exchange_counts_hop(request, hop))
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
static McxTime when_final(const McxExchange *request, const McxTransaction *hop)
{
    if (hop->via_count <= 1 && hop->status != 503)
        return hop->answer_clock;
    gboolean unreachable = hop->status == 408 || hop->status == 480 || hop->status == 503;
    return unreachable && request->reading.sender == MCX_ROLE_SERVER ? mcx_exchange_deadline(request)
                                                                     : hop->answer_clock + MCX_COPY_WINDOW;
}

static void conclude(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop)
{
    /* What an answer changes is on its frame, even if it had to wait for other branches. */
    McxFrameRef current = analyzer->at;
    if (hop)
        analyzer->at = hop->answer_at;
    mcx_exchanges_set_phase(analyzer, request, MCX_PHASE_DONE);
    request->status = hop ? hop->status : 0;
    if (!hop || !is_challenge(hop->status))
        mcx_rules_judge_answer(analyzer, request, hop);
    mcx_rules_conclude(analyzer, request, hop);
    mcx_waits_conclude(analyzer, request, hop);
    analyzer->at = current;
}

/* Returns when to look again, or 0 once it is concluded. */
static McxTime decide(McxAnalyzer *analyzer, McxExchange *request)
{
    gboolean all_answered = FALSE;
    const McxTransaction *best = best_answer(request, &all_answered);
    McxTime when = mcx_exchange_deadline(request);
    if (best && mcx_status_is_success(best->status))
        when = analyzer->now;
    else if (best && is_challenge(best->status))
        mcx_exchanges_set_phase(analyzer, request, MCX_PHASE_CHALLENGED);
    else if (best && all_answered)
        when = MIN(when, when_final(request, best));
    if (analyzer->now < when)
        return when;
    /* A branch that is still open may have been accepted after the captures stop. */
    McxGap gap;
    gboolean may_succeed = best && !all_answered && !mcx_status_is_success(best->status) &&
                           !is_challenge(best->status) &&
                           !mcx_coverage_covers(&analyzer->watch, request->clock, when, &gap);
    conclude(analyzer, request, may_succeed ? NULL : best);
    return 0;
}

static guint64 send_list(McxAnalyzer *analyzer, const McxExchange *request, GPtrArray **findings)
{
    guint64 rules = 0;
    MCX_FOREACH (McxResult, record, *findings) {
        guint64 bit = G_GUINT64_CONSTANT(1) << record->finding->rule;
        rules |= bit;
        if (request->raised & bit)
            mcx_struct_free(&mcx_result_desc, record);
        else
            mcx_send_finding(analyzer, record);
    }
    g_clear_pointer(findings, g_ptr_array_unref);
    return rules;
}

static void send_findings(McxAnalyzer *analyzer, McxExchange *request)
{
    guint64 rules = send_list(analyzer, request, &request->form_findings);
    request->raised |= rules | send_list(analyzer, request, &request->history_findings);
}

static void on_timer(McxAnalyzer *analyzer, McxTimer *timer)
{
    mcx_exchange_advance(analyzer, (McxExchange *)timer);
}

void mcx_exchange_advance(McxAnalyzer *analyzer, McxExchange *request)
{
    McxTime next = request->phase == MCX_PHASE_DONE ? 0 : decide(analyzer, request);
    McxTime settles = request->clock + MCX_COPY_WINDOW + 1;
    if (request->phase != MCX_PHASE_CHALLENGED && !request->settled) {
        request->settled =
            analyzer->now >= settles || (request->phase == MCX_PHASE_DONE && !request->reading.relayed);
        if (!request->settled)
            next = next ? MIN(next, settles) : settles;
    }
    if (request->settled)
        send_findings(analyzer, request);
    if (next) {
        mcx_timers_set(&analyzer->timers, &request->timer, next, on_timer);
        return;
    }

    mcx_timers_cancel(&analyzer->timers, &request->timer);
    MCX_FOREACH (McxTransaction, hop, request->hops) {
        g_clear_pointer(&hop->message, mcx_message_unref);
        /* An answer that came before its copy is still needed if that copy is the nearest. */
        if (hop->at.frame)
            g_clear_pointer(&hop->answer, mcx_message_unref);
    }
}

void mcx_exchange_resume(McxAnalyzer *analyzer, McxExchange *request)
{
    mcx_timers_resume(&analyzer->timers, &request->timer, on_timer);
}
