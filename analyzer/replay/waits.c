#include "replay/waits.h"

#include "base/limit.h"
#include "base/list.h"
#include "replay/output.h"
#include "replay/state.h"
#include "rules/procedures.h"

#define REACTIONS (MCX_WAIT_BIT(AFFILIATION) | MCX_WAIT_BIT(ALERT) | MCX_WAIT_BIT(REPORT))

static const McxField wait_fields[] = {
    MCX_FIELD(1, STRUCT, McxWait, timer, &mcx_timer_schema),
    MCX_ENUM(2, McxWait, kind, MCX_WAIT_KIND_COUNT),
    MCX_PLAIN(3, INT64, McxWait, exchange),
    MCX_FIELD(4, STRUCT, McxWait, at, &mcx_place_schema),
    MCX_FIELD(5, POINTER, McxWait, subject, &mcx_message_schema),
    MCX_PLAIN(6, STRING, McxWait, identity),
    MCX_PLAIN(7, STRING, McxWait, group),
    MCX_PLAIN(8, TIME, McxWait, start),
    MCX_FIELD(9, STRUCT, McxWait, answer_at, &mcx_place_schema),
    MCX_ENUM(10, McxWait, area, MCX_AREA_KIND_COUNT),
    MCX_PLAIN(11, INT, McxWait, inside),
    MCX_PLAIN(12, STRING, McxWait, name),
    MCX_FIELD(13, STRUCT, McxWait, basis, &mcx_place_schema),
    MCX_PLAIN(14, STRING, McxWait, peer),
    MCX_PLAIN(15, STRING, McxWait, agent),
    MCX_PLAIN(16, STRING, McxWait, waiter),
    MCX_FIELD(17, POINTER, McxWait, instead, &mcx_record_schema),
};
const McxSchema mcx_wait_schema = MCX_SCHEMA(McxWait, wait_fields);

static void attach(McxWait *wait, const McxRequest *request)
{
    const McxMessage *message = mcx_request_message(request);
    wait->at = request->at;
    mcx_set_string(&wait->identity, request->identity);
    mcx_message_unref(wait->subject);
    /* Only its text is of use later, and a wait for periodic Reports lasts. */
    wait->subject = message->text ? mcx_message_ref(message) : NULL;
}

McxWait *mcx_wait_add(McxEngine *engine, McxUser *user, McxWaitKind kind, const McxRequest *request)
{
    if (!mcx_has_room(engine, mcx_list_length(user->waits), MCX_MAX_WAITS_PER_USER, "pending reactions",
                      user))
        return NULL;
    McxWait *wait = mcx_schema_new(&mcx_wait_schema);
    wait->kind = kind;
    wait->user = user;
    wait->exchange = request->number;
    wait->group = g_strdup(request->reading.group);
    wait->start = engine->now;
    attach(wait, request);
    mcx_list_add(&user->waits, wait);
    return wait;
}

static void expire(McxEngine *engine, McxTimer *timer)
{
    McxWait *wait = (McxWait *)timer;
    mcx_rules_judge_expiry(engine, wait);
    mcx_wait_remove(engine, wait);
}

void mcx_wait_arm(McxEngine *engine, McxWait *wait, McxTime span)
{
    mcx_timers_set(&engine->timers, &wait->timer, engine->now + span + 1, expire);
}

void mcx_wait_remove(McxEngine *engine, McxWait *wait)
{
    mcx_timers_cancel(&engine->timers, &wait->timer);
    g_ptr_array_remove(wait->user->waits, wait);
    mcx_schema_free(&mcx_wait_schema, wait);
}

void mcx_wait_satisfy(McxEngine *engine, McxWait *wait, const McxRequest *request)
{
    mcx_send_link(engine, request, MCX_RELATION_REQUEST, &wait->at);
    mcx_wait_remove(engine, wait);
}

void mcx_waits_drop(McxEngine *engine, McxUser *user, guint kinds)
{
    MCX_FOREACH_WAIT (wait, user)
        if (kinds & 1U << wait->kind)
            mcx_wait_remove(engine, wait);
}

void mcx_waits_follow(McxEngine *engine, const McxRequest *request)
{
    McxUser *user = mcx_request_user(engine, request);
    if (user)
        MCX_FOREACH_WAIT (wait, user)
            if (wait->exchange == request->number)
                attach(wait, request);
}

static void make_due(McxEngine *engine, McxWait *wait, const McxHop *hop)
{
    if (wait->instead) {
        mcx_send_finding(engine, g_steal_pointer(&wait->instead));
        mcx_wait_remove(engine, wait);
        return;
    }
    wait->answer_at = hop->answer_at;
    mcx_set_string(&wait->peer, hop->answer->source);
    mcx_set_string(&wait->agent, hop->answer->agent);
    mcx_wait_arm(engine, wait, engine->settings.reaction_timeout);
}

void mcx_waits_conclude(McxEngine *engine, const McxRequest *request, const McxHop *hop)
{
    McxUser *user = request->reading.sender == MCX_ROLE_SERVER ? mcx_request_user(engine, request) : NULL;
    if (!user)
        return;
    MCX_FOREACH_WAIT (wait, user) {
        if (wait->exchange != request->number || !(REACTIONS & 1U << wait->kind))
            continue;
        if (hop && mcx_status_is_success(hop->status))
            make_due(engine, wait, hop);
        else
            mcx_wait_remove(engine, wait);
    }
}

void mcx_waits_absorb(McxEngine *engine, McxUser *user, McxUser *anonymous)
{
    /* One silence gives one finding. */
    MCX_FOREACH_WAIT (wait, anonymous)
        if (wait->kind == MCX_WAIT_PERIODIC_REPORT)
            mcx_waits_drop(engine, user, MCX_WAIT_BIT(PERIODIC_REPORT));
    MCX_FOREACH (McxWait, wait, anonymous->waits) {
        wait->user = user;
        mcx_list_add(&user->waits, wait);
    }
    g_clear_pointer(&anonymous->waits, g_ptr_array_unref);
}

void mcx_waits_resume(McxEngine *engine, McxUser *user)
{
    MCX_FOREACH (McxWait, wait, user->waits) {
        wait->user = user;
        mcx_timers_resume(&engine->timers, &wait->timer, expire);
    }
}
