/* STATE records: all that is known of each user now. */
#include "base/list.h"
#include "core/emit.h"
#include "core/identities.h"
#include "core/state.h"

static void send_state(const McxSink *sink, const McxUser *user, McxStateKind aspect, const char *group,
                       const char *value, const McxFrameRef *since)
{
    McxChange change = {aspect, NULL, (char *)value};
    if (value && since->frame)
        mcx_emit(sink, &(McxResult){MCX_RESULT_STATE, *since, 0, user->service, user->name,
                                    mcx_list_first(user->bindings), (char *)group, .change = &change});
}

static void send_user(McxAnalyzer *analyzer, const McxSink *sink, const McxUser *user)
{
    MCX_FOREACH (const char, uri, user->bindings) {
        const McxIdentity *identity = mcx_identity_named(analyzer, user->service, uri);
        if (identity)
            send_state(sink, user, MCX_STATE_BINDING, NULL, uri, &identity->authorised_at);
    }
    MCX_FOREACH (const McxAreaState, area, user->areas)
        send_state(sink, user, mcx_area_aspect(area->kind), area->group, mcx_side_name(area->inside),
                   &area->since);
    MCX_FOREACH (const McxMembership, membership, user->affiliation.groups)
        if (membership->affiliated == MCX_FLAG_TRUE)
            send_state(sink, user, MCX_STATE_AFFILIATION, membership->group, "yes", &membership->since);
    send_state(sink, user, MCX_STATE_EMERGENCY, NULL, "set", &user->emergency_since);
    send_state(sink, user, MCX_STATE_ALERT, NULL, mcx_alert_state_name(user->alert), &user->alert_since);
    send_state(sink, user, MCX_STATE_LOCATION_CONFIGURATION, NULL,
               mcx_reporting_name(analyzer, &user->reporting), &user->reporting.configured_at);
    send_state(sink, user, MCX_STATE_FUNCTIONAL_ALIAS, NULL, user->alias, &user->alias_since);
}

void mcx_analyzer_report_states(McxAnalyzer *analyzer, const McxSink *sink)
{
    g_autoptr(GPtrArray) users = g_ptr_array_new();
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        mcx_table_values(analyzer->users[service], users);
    g_ptr_array_sort(users, mcx_user_compare);
    MCX_FOREACH (const McxUser, user, users) {
        send_user(analyzer, sink, user);
        g_ptr_array_set_size(analyzer->phrases, 0);
    }
}
