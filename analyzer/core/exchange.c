#include "core/module.h"

/* On a radio leg T1 is 2 s instead of 0.5 s (TS 24.229 7.8). */
#define RADIO_T1 (2 * MCX_SECOND)
#define RADIO_T1_TOLERANCE (MCX_SECOND / 2)

static void move_sticky_findings(McxExchange *exchange)
{
    MCX_FOREACH (McxResult, result, exchange->sticky_findings) {
        result->at = exchange->at;
        mcx_message_unref(result->finding->subject);
        result->finding->subject = mcx_message_ref(mcx_exchange_message(exchange));
    }
}

/* Whether a nearer copy reads so differently that what the first one began does not serve. */
static gboolean differs(const McxClassification *before, const McxClassification *after)
{
    return before->procedure != after->procedure || before->service != after->service ||
           before->forwarded != after->forwarded || before->malformed != after->malformed ||
           before->partial != after->partial || g_strcmp0(before->group, after->group) != 0 ||
           g_strcmp0(before->id, after->id) != 0;
}

/* No procedure sees a malformed request. */
static const McxProcedure *procedure_of(const McxRuleCtx *ctx)
{
    return ctx->request->malformed ? &mcx_other_procedure : ctx->request->procedure;
}

static void begin(const McxRuleCtx *ctx)
{
    if (procedure_of(ctx)->on_request)
        procedure_of(ctx)->on_request(ctx);
    MCX_CALL_MODULES(on_any_request, ctx);
    if (ctx->request->malformed || ctx->request->partial)
        mcx_request_is_unreadable(ctx);
}

void mcx_exchange_open(McxAnalyzer *analyzer, McxExchange *exchange, McxClassification *request)
{
    gboolean is_first = exchange->phase == MCX_PHASE_UNSEEN;
    gboolean begins = is_first || differs(&exchange->request, request);
    if (is_first)
        exchange->number = ++analyzer->last_exchange;
    else if (begins)
        mcx_expectations_on_response(analyzer, exchange, NULL);
    mcx_exchanges_set_phase(analyzer, exchange, MCX_PHASE_OPEN);
    mcx_struct_clear(&mcx_classification_desc, &exchange->request);
    exchange->request = *request;
    *request = (McxClassification){0};
    exchange->timeout = analyzer->settings.ack_timeout;
    exchange->status = 0;
    exchange->settled = FALSE;
    mcx_struct_free_list(&mcx_result_desc, &exchange->form_findings);

    mcx_attribute_request(analyzer, exchange);
    mcx_emit_message(analyzer, exchange, MCX_MESSAGE_REQUEST, mcx_exchange_message(exchange));
    mcx_attribution_link(analyzer, exchange);
    McxRuleCtx ctx = mcx_rule_ctx(analyzer, exchange);
    MCX_CALL_MODULES(check_any_request, &ctx);
    if (procedure_of(&ctx)->check_request && ctx.request->service && !ctx.request->forwarded)
        procedure_of(&ctx)->check_request(&ctx);
    move_sticky_findings(exchange);
    if (begins)
        begin(&ctx);
    else
        mcx_expectations_follow(analyzer, exchange);
    mcx_exchange_advance(analyzer, exchange);
}

void mcx_exchange_retransmitted(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *hop)
{
    if (exchange->phase != MCX_PHASE_OPEN || hop->retransmissions != 1 ||
        !mcx_exchange_counts_hop(exchange, hop) ||
        ABS(analyzer->now - hop->clock - RADIO_T1) > RADIO_T1_TOLERANCE)
        return;
    exchange->timeout = MCX_RADIO_FACTOR * analyzer->settings.ack_timeout;
    mcx_exchange_advance(analyzer, exchange);
}

/* The best answer on the hops that count: a 2xx, else a challenge, else the latest failure. */
static const McxTransaction *best_response(const McxExchange *exchange, gboolean *all_answered)
{
    const McxTransaction *best = NULL;
    *all_answered = TRUE;
    MCX_FOREACH (const McxTransaction, hop, exchange->hops) {
        if (!mcx_exchange_counts_hop(exchange, hop))
            continue;
        if (!hop->response)
            *all_answered = FALSE;
        else if (mcx_status_is_success(hop->status))
            return hop;
        else if (!best ||
                 (!mcx_status_is_challenge(best->status) && hop->response_clock >= best->response_clock))
            best = hop;
    }
    return best;
}

/* After a failure a proxy may try another contact, and after a 503 anybody may try another server. */
static McxTime when_final(const McxExchange *exchange, const McxTransaction *hop)
{
    if (hop->via_count <= 1 && hop->status != 503)
        return hop->response_clock;
    gboolean unreachable = hop->status == 408 || hop->status == 480 || hop->status == 503;
    return unreachable && exchange->request.sender == MCX_ROLE_SERVER ? mcx_exchange_deadline(exchange)
                                                                      : hop->response_clock + MCX_COPY_WINDOW;
}

static void conclude(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *hop)
{
    /* What a response changes is on its frame, even if it had to wait for other branches. */
    McxFrameRef current = analyzer->at;
    if (hop)
        analyzer->at = hop->response_at;
    mcx_exchanges_set_phase(analyzer, exchange, MCX_PHASE_DONE);
    exchange->status = hop ? hop->status : 0;
    McxRuleCtx ctx = mcx_rule_ctx(analyzer, exchange);
    MCX_CALL_MODULES(on_any_response, &ctx, hop);
    if (procedure_of(&ctx)->on_response)
        procedure_of(&ctx)->on_response(&ctx, hop);
    mcx_expectations_on_response(analyzer, exchange, hop);
    analyzer->at = current;
}

/* Returns when to look again, or 0 once it is concluded. */
static McxTime decide(McxAnalyzer *analyzer, McxExchange *exchange)
{
    gboolean all_answered = FALSE;
    const McxTransaction *best = best_response(exchange, &all_answered);
    McxTime when = mcx_exchange_deadline(exchange);
    if (best && mcx_status_is_success(best->status))
        when = analyzer->now;
    else if (best && mcx_status_is_challenge(best->status))
        mcx_exchanges_set_phase(analyzer, exchange, MCX_PHASE_CHALLENGED);
    else if (best && all_answered)
        when = MIN(when, when_final(exchange, best));
    if (analyzer->now < when)
        return when;
    /* A branch that is still open may have been accepted after the captures stop. */
    McxGap gap;
    gboolean may_succeed = best && !all_answered && !mcx_status_is_success(best->status) &&
                           !mcx_status_is_challenge(best->status) &&
                           !mcx_coverage_covers(&analyzer->coverage, exchange->clock, when, &gap);
    conclude(analyzer, exchange, may_succeed ? NULL : best);
    return 0;
}

/* A rule that has spoken about an earlier copy stays silent. */
static void emit_findings(McxAnalyzer *analyzer, McxExchange *exchange)
{
    GPtrArray *lists[] = {g_steal_pointer(&exchange->form_findings),
                          g_steal_pointer(&exchange->sticky_findings)};
    guint earlier = mcx_list_length(exchange->raised);
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++) {
        g_autoptr(GPtrArray) findings = lists[i];
        MCX_FOREACH (McxResult, result, findings) {
            const char *id = mcx_rule_info(result->finding->rule)->id;
            guint index = 0;
            if (earlier && g_ptr_array_find_with_equal_func(exchange->raised, id, g_str_equal, &index) &&
                index < earlier) {
                mcx_struct_free(&mcx_result_desc, result);
                continue;
            }
            mcx_list_add(&exchange->raised, g_strdup(id));
            mcx_emit_finding(analyzer, result);
        }
    }
}

static void on_timer(McxAnalyzer *analyzer, McxTimer *timer)
{
    mcx_exchange_advance(analyzer, (McxExchange *)timer);
}

void mcx_exchange_advance(McxAnalyzer *analyzer, McxExchange *exchange)
{
    McxTime next = exchange->phase == MCX_PHASE_DONE ? 0 : decide(analyzer, exchange);
    McxTime settles = exchange->clock + MCX_COPY_WINDOW + 1;
    if (exchange->phase != MCX_PHASE_CHALLENGED && !exchange->settled) {
        exchange->settled =
            analyzer->now >= settles || (exchange->phase == MCX_PHASE_DONE && !exchange->request.proxied);
        if (!exchange->settled)
            next = next ? MIN(next, settles) : settles;
    }
    if (exchange->settled)
        emit_findings(analyzer, exchange);
    if (next) {
        mcx_timers_set(&analyzer->timers, &exchange->timer, next, on_timer);
        return;
    }

    mcx_timers_cancel(&analyzer->timers, &exchange->timer);
    MCX_FOREACH (McxTransaction, hop, exchange->hops) {
        g_clear_pointer(&hop->message, mcx_message_unref);
        /* A response that came before its copy is still needed if that copy is the nearest. */
        if (hop->at.frame)
            g_clear_pointer(&hop->response, mcx_message_unref);
    }
}

gboolean mcx_exchange_restore(McxAnalyzer *analyzer, McxExchange *exchange)
{
    gboolean is_sound = exchange->phase == MCX_PHASE_UNSEEN
                            ? !exchange->timer.order
                            : exchange->request.procedure &&
                                  exchange->nearest < mcx_list_length(exchange->hops) &&
                                  (exchange->phase == MCX_PHASE_DONE || mcx_exchange_message(exchange));
    if (!is_sound)
        return FALSE;
    mcx_exchanges_insert(analyzer, exchange);
    mcx_timers_resume(&analyzer->timers, &exchange->timer, on_timer);
    return TRUE;
}
