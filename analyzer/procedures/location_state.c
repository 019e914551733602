#include "procedures/location_state.h"

static const McxField active_trigger_fields[] = {
    MCX_PLAIN(1, STRING, McxActiveTrigger, id),
    MCX_PLAIN(2, INT, McxActiveTrigger, period),
    MCX_PLAIN(3, INT, McxActiveTrigger, emergency),
    MCX_FIELD(4, STRUCT, McxActiveTrigger, configured_at, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_active_trigger_desc = MCX_STRUCT_DESC(McxActiveTrigger, active_trigger_fields);

static const McxField pending_config_fields[] = {
    MCX_PLAIN(1, INT64, McxPendingConfig, exchange),
    MCX_FIELD(2, STRUCT, McxPendingConfig, at, &mcx_frame_ref_desc),
    MCX_FIELD(3, POINTER, McxPendingConfig, message, &mcx_message_desc, .required = TRUE),
};
const McxStructDesc mcx_pending_config_desc = MCX_STRUCT_DESC(McxPendingConfig, pending_config_fields);

static const McxField reporting_fields[] = {
    MCX_FIELD(1, LIST, McxReporting, triggers, &mcx_active_trigger_desc),
    MCX_FIELD(2, LIST, McxReporting, pending, &mcx_pending_config_desc),
    MCX_PLAIN(3, INT, McxReporting, minimum_interval),
    MCX_PLAIN(4, INT, McxReporting, complete),
    MCX_FIELD(5, STRUCT, McxReporting, configured_at, &mcx_frame_ref_desc),
    MCX_PLAIN(6, STRING, McxReporting, configured_identity),
};
const McxStructDesc mcx_reporting_desc =
    MCX_SLOT_DESC("location-configuration/1", McxReporting, reporting_fields);

const char *mcx_reporting_name(McxAnalyzer *analyzer, const McxReporting *reporting)
{
    if (!reporting->configured_at.frame)
        return NULL;
    g_autoptr(GString) ids = g_string_new(NULL);
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        g_string_append_printf(ids, "%s%s", ids->len ? ", " : "", trigger->id ? trigger->id : "(no ID)");
    return ids->len ? mcx_tmp_printf(analyzer, "%s", ids->str) : "no triggers";
}

guint mcx_reporting_period(const McxReporting *reporting)
{
    guint shortest = 0;
    MCX_FOREACH (const McxActiveTrigger, trigger, reporting->triggers)
        if (trigger->period && !trigger->emergency && (!shortest || trigger->period < shortest))
            shortest = trigger->period;
    return shortest ? MAX(shortest, reporting->minimum_interval) : 0;
}
