#include "core/expectations.h"

#include "base/limit.h"
#include "base/list.h"
#include "core/emit.h"
#include "core/state.h"
#include "procedures/procedures.h"

#define REACTIONS (MCX_WAIT_BIT(AFFILIATION) | MCX_WAIT_BIT(ALERT) | MCX_WAIT_BIT(REPORT))

static const McxField wait_fields[] = {
    MCX_FIELD(1, STRUCT, McxExpectation, timer, &mcx_timer_desc),
    MCX_ENUM(2, McxExpectation, kind, MCX_WAIT_KIND_COUNT),
    MCX_PLAIN(3, INT64, McxExpectation, exchange),
    MCX_FIELD(4, STRUCT, McxExpectation, at, &mcx_frame_ref_desc),
    MCX_FIELD(5, POINTER, McxExpectation, subject, &mcx_message_desc),
    MCX_PLAIN(6, STRING, McxExpectation, identity),
    MCX_PLAIN(7, STRING, McxExpectation, group),
    MCX_PLAIN(8, TIME, McxExpectation, start),
    MCX_FIELD(9, STRUCT, McxExpectation, answer_at, &mcx_frame_ref_desc),
    MCX_ENUM(10, McxExpectation, area, MCX_AREA_KIND_COUNT),
    MCX_PLAIN(11, INT, McxExpectation, inside),
    MCX_PLAIN(12, STRING, McxExpectation, name),
    MCX_FIELD(13, STRUCT, McxExpectation, basis, &mcx_frame_ref_desc),
    MCX_PLAIN(14, STRING, McxExpectation, peer),
    MCX_PLAIN(15, STRING, McxExpectation, agent),
    MCX_PLAIN(16, STRING, McxExpectation, waiter),
    MCX_FIELD(17, POINTER, McxExpectation, instead, &mcx_result_desc),
};
const McxStructDesc mcx_wait_desc = MCX_STRUCT_DESC(McxExpectation, wait_fields);

static void attach(McxExpectation *wait, const McxExchange *request)
{
    const McxMessage *message = mcx_exchange_message(request);
    wait->at = request->at;
    mcx_set_string(&wait->identity, request->identity);
    mcx_message_unref(wait->subject);
    /* Only its text is of use later, and a wait for periodic Reports lasts. */
    wait->subject = message->text ? mcx_message_ref(message) : NULL;
}

McxExpectation *mcx_wait_add(McxAnalyzer *analyzer, McxUser *user, McxExpectationKind kind,
                             const McxExchange *request)
{
    if (!mcx_has_room(analyzer, mcx_list_length(user->waits), MCX_MAX_WAITS_PER_USER, "pending reactions",
                      user))
        return NULL;
    McxExpectation *wait = mcx_struct_new(&mcx_wait_desc);
    wait->kind = kind;
    wait->user = user;
    wait->exchange = request->number;
    wait->group = g_strdup(request->reading.group);
    wait->start = analyzer->now;
    attach(wait, request);
    mcx_list_add(&user->waits, wait);
    return wait;
}

static void expire(McxAnalyzer *analyzer, McxTimer *timer)
{
    McxExpectation *wait = (McxExpectation *)timer;
    mcx_rules_judge_expiry(analyzer, wait);
    mcx_wait_remove(analyzer, wait);
}

void mcx_wait_arm(McxAnalyzer *analyzer, McxExpectation *wait, McxTime span)
{
    mcx_timers_set(&analyzer->timers, &wait->timer, analyzer->now + span + 1, expire);
}

void mcx_wait_remove(McxAnalyzer *analyzer, McxExpectation *wait)
{
    mcx_timers_cancel(&analyzer->timers, &wait->timer);
    g_ptr_array_remove(wait->user->waits, wait);
    mcx_struct_free(&mcx_wait_desc, wait);
}

void mcx_wait_satisfy(McxAnalyzer *analyzer, McxExpectation *wait, const McxExchange *request)
{
    mcx_send_link(analyzer, request, MCX_RELATION_REQUEST, &wait->at);
    mcx_wait_remove(analyzer, wait);
}

void mcx_waits_drop(McxAnalyzer *analyzer, McxUser *user, guint kinds)
{
    MCX_FOREACH_WAIT (wait, user)
        if (kinds & 1U << wait->kind)
            mcx_wait_remove(analyzer, wait);
}

void mcx_waits_follow(McxAnalyzer *analyzer, const McxExchange *request)
{
    McxUser *user = mcx_exchange_user(analyzer, request);
    if (user)
        MCX_FOREACH_WAIT (wait, user)
            if (wait->exchange == request->number)
                attach(wait, request);
}

static void make_due(McxAnalyzer *analyzer, McxExpectation *wait, const McxTransaction *hop)
{
    if (wait->instead) {
        mcx_send_finding(analyzer, g_steal_pointer(&wait->instead));
        mcx_wait_remove(analyzer, wait);
        return;
    }
    wait->answer_at = hop->answer_at;
    mcx_set_string(&wait->peer, hop->answer->source);
    mcx_set_string(&wait->agent, hop->answer->agent);
    mcx_wait_arm(analyzer, wait, analyzer->settings.reaction_timeout);
}

void mcx_waits_conclude(McxAnalyzer *analyzer, const McxExchange *request, const McxTransaction *hop)
{
    McxUser *user = request->reading.sender == MCX_ROLE_SERVER ? mcx_exchange_user(analyzer, request) : NULL;
    if (!user)
        return;
    MCX_FOREACH_WAIT (wait, user) {
        if (wait->exchange != request->number || !(REACTIONS & 1U << wait->kind))
            continue;
        if (hop && mcx_status_is_success(hop->status))
            make_due(analyzer, wait, hop);
        else
            mcx_wait_remove(analyzer, wait);
    }
}

void mcx_waits_absorb(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous)
{
    /* One silence gives one finding. */
    MCX_FOREACH_WAIT (wait, anonymous)
        if (wait->kind == MCX_WAIT_PERIODIC_REPORT)
            mcx_waits_drop(analyzer, user, MCX_WAIT_BIT(PERIODIC_REPORT));
    MCX_FOREACH (McxExpectation, wait, anonymous->waits) {
        wait->user = user;
        mcx_list_add(&user->waits, wait);
    }
    g_clear_pointer(&anonymous->waits, g_ptr_array_unref);
}

void mcx_waits_resume(McxAnalyzer *analyzer, McxUser *user)
{
    MCX_FOREACH (McxExpectation, wait, user->waits) {
        wait->user = user;
        mcx_timers_resume(&analyzer->timers, &wait->timer, expire);
    }
}
