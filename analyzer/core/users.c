#include "core/users.h"

#include <string.h>

#include "base/limit.h"
#include "base/list.h"
#include "core/affiliations.h"
#include "core/emit.h"
#include "core/expectations.h"
#include "core/state.h"

static const McxField area_state_fields[] = {
    MCX_ENUM(1, McxAreaState, kind, MCX_AREA_KIND_COUNT),
    MCX_PLAIN(2, STRING, McxAreaState, group),
    MCX_ENUM(3, McxAreaState, inside, MCX_FLAG_COUNT),
    MCX_FIELD(4, STRUCT, McxAreaState, since, &mcx_frame_ref_desc),
    MCX_PLAIN(5, INT64, McxAreaState, exchange),
    MCX_FIELD(6, STRUCT, McxAreaState, notification, &mcx_frame_ref_desc),
    MCX_PLAIN(7, STRING, McxAreaState, acknowledged_by),
    MCX_PLAIN(8, INT, McxAreaState, gap_count),
    MCX_PLAIN(9, TIME, McxAreaState, entry_sent),
    MCX_PLAIN(10, TIME, McxAreaState, exit_sent),
    MCX_PLAIN(11, INT, McxAreaState, outdated),
    MCX_PLAIN(12, INT64, McxAreaState, open_exchange),
};
const McxStructDesc mcx_area_state_desc = MCX_STRUCT_DESC(McxAreaState, area_state_fields);

static const McxField membership_fields[] = {
    MCX_REQUIRED(1, McxMembership, group),
    MCX_ENUM(2, McxMembership, affiliated, MCX_FLAG_COUNT),
    MCX_FIELD(3, STRUCT, McxMembership, since, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_membership_desc = MCX_STRUCT_DESC(McxMembership, membership_fields);

static const McxField affiliation_fields[] = {
    MCX_FIELD(1, LIST, McxAffiliation, groups, &mcx_membership_desc),
    MCX_PLAIN(2, INT, McxAffiliation, others_are_no),
    MCX_FIELD(3, STRUCT, McxAffiliation, full_set_at, &mcx_frame_ref_desc),
    MCX_FIELD(4, POINTER, McxAffiliation, publishing, &mcx_message_desc),
    MCX_PLAIN(5, INT64, McxAffiliation, publishing_exchange),
    MCX_PLAIN(6, INT64, McxAffiliation, accepted_exchange),
    MCX_PLAIN(7, STRING, McxAffiliation, published_by),
    MCX_PLAIN(8, INT64, McxAffiliation, notified_exchange),
};
static const McxStructDesc affiliation_schema = MCX_STRUCT_DESC(McxAffiliation, affiliation_fields);

static const McxField active_trigger_fields[] = {
    MCX_PLAIN(1, STRING, McxActiveTrigger, id),
    MCX_PLAIN(2, INT, McxActiveTrigger, period),
    MCX_PLAIN(3, INT, McxActiveTrigger, emergency),
    MCX_FIELD(4, STRUCT, McxActiveTrigger, configured_at, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_active_trigger_desc = MCX_STRUCT_DESC(McxActiveTrigger, active_trigger_fields);

static const McxField offer_fields[] = {
    MCX_PLAIN(1, INT64, McxPendingConfig, exchange),
    MCX_FIELD(2, STRUCT, McxPendingConfig, at, &mcx_frame_ref_desc),
    MCX_FIELD(3, POINTER, McxPendingConfig, message, &mcx_message_desc),
};
const McxStructDesc mcx_offer_desc = MCX_STRUCT_DESC(McxPendingConfig, offer_fields);

static const McxField last_report_fields[] = {
    MCX_FIELD(1, STRUCT, McxLastReport, at, &mcx_frame_ref_desc),
    MCX_PLAIN(2, TIME, McxLastReport, clock),
    MCX_PLAIN(3, STRING, McxLastReport, identity),
    MCX_PLAIN(4, STRING, McxLastReport, id),
};
static const McxStructDesc last_report_schema = MCX_STRUCT_DESC(McxLastReport, last_report_fields);

static const McxField reporting_fields[] = {
    MCX_FIELD(1, LIST, McxReporting, triggers, &mcx_active_trigger_desc),
    MCX_FIELD(2, LIST, McxReporting, offers, &mcx_offer_desc),
    MCX_PLAIN(3, INT, McxReporting, minimum_interval),
    MCX_PLAIN(4, INT, McxReporting, complete),
    MCX_FIELD(5, STRUCT, McxReporting, configured_at, &mcx_frame_ref_desc),
    MCX_PLAIN(6, STRING, McxReporting, configured_identity),
    MCX_FIELD(7, STRUCT, McxReporting, report, &last_report_schema),
    MCX_FIELD(8, STRUCT, McxReporting, position, &mcx_position_desc),
    MCX_FIELD(9, STRUCT, McxReporting, position_at, &mcx_frame_ref_desc),
    MCX_PLAIN(10, TIME, McxReporting, position_clock),
};
static const McxStructDesc reporting_schema = MCX_STRUCT_DESC(McxReporting, reporting_fields);

static const McxField user_fields[] = {
    MCX_ENUM(1, McxUser, service, MCX_SERVICE_COUNT),
    MCX_REQUIRED(2, McxUser, name),
    MCX_PLAIN(3, INT, McxUser, has_mc_id),
    MCX_PLAIN(4, STRINGS, McxUser, bindings),
    MCX_PLAIN(5, INT64, McxUser, fresh_start),
    MCX_PLAIN(6, STRING, McxUser, address),
    MCX_PLAIN(7, STRING, McxUser, agent),
    MCX_FIELD(8, LIST, McxUser, areas, &mcx_area_state_desc),
    MCX_FIELD(9, STRUCT, McxUser, affiliation, &affiliation_schema),
    MCX_FIELD(10, STRUCT, McxUser, emergency_since, &mcx_frame_ref_desc),
    MCX_ENUM(11, McxUser, alert, MCX_ALERT_STATE_COUNT),
    MCX_FIELD(12, STRUCT, McxUser, alert_since, &mcx_frame_ref_desc),
    MCX_PLAIN(13, STRING, McxUser, alias),
    MCX_FIELD(14, STRUCT, McxUser, alias_since, &mcx_frame_ref_desc),
    MCX_PLAIN(15, STRING, McxUser, alias_entity_tag),
    MCX_FIELD(16, STRUCT, McxUser, reporting, &reporting_schema),
    MCX_FIELD(17, LIST, McxUser, waits, &mcx_wait_desc),
    MCX_PLAIN(18, INT, McxUser, bindings_cut),
    MCX_PLAIN(19, STRING, McxUser, server_address),
    MCX_PLAIN(20, STRING, McxUser, server_agent),
};
const McxStructDesc mcx_user_desc = MCX_STRUCT_DESC(McxUser, user_fields);

#define SWAP(Type, a, b)                                                                                     \
    G_STMT_START                                                                                             \
    {                                                                                                        \
        Type kept = (a);                                                                                     \
        (a) = (b);                                                                                           \
        (b) = kept;                                                                                          \
    }                                                                                                        \
    G_STMT_END

McxUser *mcx_user_find(const McxAnalyzer *analyzer, McxService service, const char *name)
{
    return name ? g_hash_table_lookup(analyzer->users[service], name) : NULL;
}

McxUser *mcx_user_get(McxAnalyzer *analyzer, McxService service, const char *name, gboolean is_mc_id)
{
    McxUser *user = mcx_user_find(analyzer, service, name);
    if (!user) {
        if (!mcx_has_room(analyzer, g_hash_table_size(analyzer->users[service]), MCX_MAX_USERS, "users",
                          NULL))
            return NULL;
        user = mcx_struct_new(&mcx_user_desc);
        user->service = service;
        user->name = g_strdup(name);
        g_hash_table_insert(analyzer->users[service], user->name, user);
    }
    user->has_mc_id |= is_mc_id;
    return user;
}

McxAreaState *mcx_user_find_area(const McxUser *user, McxAreaKind kind, const char *group)
{
    MCX_FOREACH (McxAreaState, area, user->areas)
        if (area->kind == kind && g_strcmp0(area->group, group) == 0)
            return area;
    return NULL;
}

McxAreaState *mcx_user_get_area(McxAnalyzer *analyzer, McxUser *user, McxAreaKind kind, const char *group)
{
    McxAreaState *area = mcx_user_find_area(user, kind, group);
    if (area || !mcx_has_room(analyzer, mcx_list_length(user->areas), MCX_MAX_AREAS_PER_USER, "areas", user))
        return area;
    area = mcx_struct_copy(&mcx_area_state_desc, &(McxAreaState){kind, (char *)group});
    mcx_list_add(&user->areas, area);
    return area;
}

static gboolean is_newer(const McxFrameRef *one, const McxFrameRef *other)
{
    return one->frame && (!other->frame || one->time > other->time);
}

static void absorb_reporting(McxReporting *own, McxReporting *other)
{
    if (is_newer(&other->configured_at, &own->configured_at))
        SWAP(McxReporting, *own, *other);
    if (is_newer(&other->report.at, &own->report.at))
        SWAP(McxLastReport, own->report, other->report);
    if (is_newer(&other->position_at, &own->position_at)) {
        own->position = other->position;
        own->position_at = other->position_at;
        own->position_clock = other->position_clock;
    }
    MCX_FOREACH (McxPendingConfig, offer, other->offers)
        mcx_list_add(&own->offers, mcx_struct_copy(&mcx_offer_desc, offer));
}

/* Where both know something, the newer holds. */
void mcx_user_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous)
{
    MCX_FOREACH (McxAreaState, area, anonymous->areas) {
        McxAreaState *own = mcx_user_get_area(analyzer, user, area->kind, area->group);
        if (own && area->exchange >= own->exchange)
            SWAP(McxAreaState, *own, *area);
    }
    if (is_newer(&anonymous->emergency_since, &user->emergency_since))
        user->emergency_since = anonymous->emergency_since;
    if (is_newer(&anonymous->alert_since, &user->alert_since)) {
        user->alert = anonymous->alert;
        user->alert_since = anonymous->alert_since;
    }
    if (is_newer(&anonymous->alias_since, &user->alias_since)) {
        SWAP(char *, user->alias, anonymous->alias);
        user->alias_since = anonymous->alias_since;
    }
    if (!user->address)
        SWAP(char *, user->address, anonymous->address);
    if (!user->agent)
        SWAP(char *, user->agent, anonymous->agent);
    user->fresh_start = MAX(user->fresh_start, anonymous->fresh_start);
    absorb_reporting(&user->reporting, &anonymous->reporting);
    mcx_affiliation_absorb(analyzer, user, anonymous);
    mcx_waits_absorb(analyzer, user, anonymous);
    g_hash_table_remove(analyzer->users[anonymous->service], anonymous->name);
}

int mcx_user_compare(gconstpointer a, gconstpointer b)
{
    const McxUser *one = *(McxUser *const *)a;
    const McxUser *other = *(McxUser *const *)b;
    int order = strcmp(one->name, other->name);
    return order ? order : (int)one->service - (int)other->service;
}

const char *mcx_side_name(McxFlag inside)
{
    static const char *const names[MCX_FLAG_COUNT] = {
        [MCX_FLAG_TRUE] = "inside", [MCX_FLAG_FALSE] = "outside"};
    return names[inside];
}

const char *mcx_alert_state_name(McxAlertState state)
{
    static const char *const names[MCX_ALERT_STATE_COUNT] = {
        [MCX_ALERT_NONE] = "no-alert",
        [MCX_ALERT_CONFIRM_PENDING] = "confirm-pending",
        [MCX_ALERT_INITIATED] = "initiated",
        [MCX_ALERT_CANCEL_PENDING] = "cancel-pending",
    };
    return names[state];
}

const char *mcx_reporting_name(McxAnalyzer *analyzer, const McxReporting *reporting)
{
    if (!reporting->configured_at.frame)
        return NULL;
    g_autoptr(GString) ids = g_string_new(NULL);
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        g_string_append_printf(ids, "%s%s", ids->len ? ", " : "", trigger->id ? trigger->id : "(no ID)");
    return ids->len ? mcx_tmp_printf(analyzer, "%s", ids->str) : "no triggers";
}
