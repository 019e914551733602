#include "core/module.h"

static const McxField expectation_fields[] = {
    MCX_FIELD(1, STRUCT, McxExpectation, timer, &mcx_timer_desc),
    MCX_FIELD(2, NAMED, McxExpectation, kind, .required = TRUE, &mcx_expectation_kinds),
    MCX_PLAIN(3, INT64, McxExpectation, exchange),
    MCX_FIELD(4, STRUCT, McxExpectation, at, &mcx_frame_ref_desc),
    MCX_FIELD(5, POINTER, McxExpectation, subject, &mcx_message_desc),
    MCX_PLAIN(6, STRING, McxExpectation, identity),
    MCX_PLAIN(7, STRING, McxExpectation, group),
    MCX_PLAIN(8, TIME, McxExpectation, start),
    MCX_FIELD(9, STRUCT, McxExpectation, response_at, &mcx_frame_ref_desc),
    MCX_PLAIN(10, INT, McxExpectation, code),
    MCX_PLAIN(11, INT, McxExpectation, value),
    MCX_PLAIN(12, STRING, McxExpectation, name),
    MCX_FIELD(13, STRUCT, McxExpectation, basis, &mcx_frame_ref_desc),
    MCX_PLAIN(14, STRING, McxExpectation, peer),
    MCX_PLAIN(15, STRING, McxExpectation, agent),
    MCX_PLAIN(16, STRING, McxExpectation, waiter),
    MCX_FIELD(17, POINTER, McxExpectation, instead, &mcx_held_finding_desc),
};
const McxStructDesc mcx_expectation_desc = MCX_STRUCT_DESC(McxExpectation, expectation_fields);

static void attach(const McxAnalyzer *analyzer, McxExpectation *expected, const McxExchange *exchange)
{
    const McxMessage *message = mcx_exchange_message(exchange);
    expected->at = exchange->at;
    mcx_set_string(&expected->identity, exchange->identity);
    mcx_message_unref(expected->subject);
    /* Only if it is of use later, since a wait for periodic Reports lasts. */
    expected->subject = message->text || analyzer->settings.keep_subjects ? mcx_message_ref(message) : NULL;
}

McxExpectation *mcx_expect(McxAnalyzer *analyzer, McxUser *user, const McxExpectationKind *kind,
                           const McxExchange *exchange)
{
    if (!mcx_has_room(analyzer, mcx_list_length(user->expectations), MCX_MAX_EXPECTATIONS_PER_USER,
                      "pending reactions", user))
        return NULL;
    g_assert(g_ptr_array_find(mcx_expectation_kinds, kind, NULL)); /* or it could not be restored */
    McxExpectation *expected = mcx_struct_new(&mcx_expectation_desc);
    expected->kind = kind;
    expected->user = user;
    expected->exchange = exchange->number;
    expected->group = g_strdup(exchange->request.group);
    expected->start = analyzer->now;
    attach(analyzer, expected, exchange);
    mcx_list_add(&user->expectations, expected);
    return expected;
}

static void expire(McxAnalyzer *analyzer, McxTimer *timer)
{
    McxExpectation *expected = (McxExpectation *)timer;
    expected->kind->on_timeout(analyzer, expected);
    mcx_expectation_remove(analyzer, expected);
}

void mcx_expectation_start(McxAnalyzer *analyzer, McxExpectation *expected, McxTime span)
{
    mcx_timers_set(&analyzer->timers, &expected->timer, analyzer->now + span + 1, expire);
}

void mcx_expectation_remove(McxAnalyzer *analyzer, McxExpectation *expected)
{
    mcx_timers_cancel(&analyzer->timers, &expected->timer);
    g_ptr_array_remove(expected->user->expectations, expected);
    mcx_struct_free(&mcx_expectation_desc, expected);
}

void mcx_expectation_meet(McxAnalyzer *analyzer, McxExpectation *expected, const McxExchange *exchange)
{
    mcx_emit_link(analyzer, exchange, MCX_RELATION_REQUEST, &expected->at);
    mcx_expectation_remove(analyzer, expected);
}

void mcx_expectations_drop(McxAnalyzer *analyzer, McxUser *user, const McxExpectationKind *kind)
{
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == kind)
            mcx_expectation_remove(analyzer, expected);
}

void mcx_expectations_follow(McxAnalyzer *analyzer, const McxExchange *exchange)
{
    McxUser *user = mcx_exchange_user(analyzer, exchange);
    if (user)
        MCX_FOREACH_EXPECTATION (expected, user)
            if (expected->exchange == exchange->number)
                attach(analyzer, expected, exchange);
}

static void make_due(McxAnalyzer *analyzer, McxExpectation *expected, const McxTransaction *hop)
{
    if (expected->instead) {
        mcx_emit_finding(analyzer, g_steal_pointer(&expected->instead));
        mcx_expectation_remove(analyzer, expected);
        return;
    }
    expected->response_at = hop->response_at;
    mcx_set_string(&expected->peer, hop->response->source);
    mcx_set_string(&expected->agent, hop->response->agent);
    mcx_expectation_start(analyzer, expected, analyzer->settings.reaction_timeout);
}

void mcx_expectations_on_response(McxAnalyzer *analyzer, const McxExchange *exchange,
                                  const McxTransaction *hop)
{
    McxUser *user =
        exchange->request.sender == MCX_ROLE_SERVER ? mcx_exchange_user(analyzer, exchange) : NULL;
    if (!user)
        return;
    MCX_FOREACH_EXPECTATION (expected, user) {
        if (expected->exchange != exchange->number || !expected->kind->is_reaction)
            continue;
        if (hop && mcx_status_is_success(hop->status))
            make_due(analyzer, expected, hop);
        else
            mcx_expectation_remove(analyzer, expected);
    }
}

void mcx_expectations_merge(McxUser *user, McxUser *other)
{
    MCX_FOREACH (McxExpectation, expected, other->expectations) {
        expected->user = user;
        mcx_list_add(&user->expectations, expected);
    }
    g_clear_pointer(&other->expectations, g_ptr_array_unref);
}

void mcx_expectations_resume(McxAnalyzer *analyzer, McxUser *user)
{
    MCX_FOREACH (McxExpectation, expected, user->expectations) {
        expected->user = user;
        mcx_timers_resume(&analyzer->timers, &expected->timer, expire);
    }
}
