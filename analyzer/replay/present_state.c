/* STATE records: all that is known of each user now. */
#include "base/list.h"
#include "replay/identities.h"
#include "replay/state.h"

static void send_state(const McxSink *sink, const McxUser *user, McxAspect aspect, const char *group,
                       const char *value, const McxPlace *since)
{
    McxChange change = {aspect, NULL, (char *)value};
    if (value && since->frame)
        mcx_sink_send(sink, &(McxRecord){MCX_RECORD_STATE, *since, 0, user->service, user->name,
                                         mcx_list_first(user->bindings), (char *)group, .change = &change});
}

static void send_user(McxEngine *engine, const McxSink *sink, const McxUser *user)
{
    MCX_FOREACH (const char, uri, user->bindings) {
        const McxIdentity *identity = mcx_identity_named(engine, user->service, uri);
        if (identity)
            send_state(sink, user, MCX_ASPECT_BINDING, NULL, uri, &identity->authorised_at);
    }
    MCX_FOREACH (const McxAreaState, area, user->areas)
        send_state(sink, user, mcx_area_aspect(area->kind), area->group, mcx_side_name(area->inside),
                   &area->since);
    MCX_FOREACH (const McxMembership, membership, user->affiliation.groups)
        if (membership->affiliated == MCX_FLAG_TRUE)
            send_state(sink, user, MCX_ASPECT_AFFILIATION, membership->group, "yes", &membership->since);
    send_state(sink, user, MCX_ASPECT_EMERGENCY, NULL, "set", &user->emergency_since);
    send_state(sink, user, MCX_ASPECT_ALERT, NULL, mcx_alert_state_name(user->alert), &user->alert_since);
    send_state(sink, user, MCX_ASPECT_LOCATION_CONFIGURATION, NULL,
               mcx_reporting_name(engine, &user->reporting), &user->reporting.configured_at);
    send_state(sink, user, MCX_ASPECT_FUNCTIONAL_ALIAS, NULL, user->alias, &user->alias_since);
}

void mcx_engine_report_states(McxEngine *engine, const McxSink *sink)
{
    g_autoptr(GPtrArray) users = g_ptr_array_new();
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        mcx_table_values(engine->users[service], users);
    g_ptr_array_sort(users, mcx_user_compare);
    MCX_FOREACH (const McxUser, user, users) {
        send_user(engine, sink, user);
        g_ptr_array_set_size(engine->phrases, 0);
    }
}
