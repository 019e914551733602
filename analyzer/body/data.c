#include "mcx/body.h"

#include "base/list.h"

static const McxField info_fields[] = {
    MCX_ENUM(1, McxInfo, service, MCX_SERVICE_COUNT),
    MCX_PLAIN(2, STRINGS, McxInfo, request_uris),
    MCX_PLAIN(3, STRING, McxInfo, calling_user),
    MCX_PLAIN(4, STRING, McxInfo, calling_group),
    MCX_PLAIN(5, STRING, McxInfo, associated_group),
    MCX_PLAIN(6, STRING, McxInfo, originated_by),
    MCX_PLAIN(7, STRING, McxInfo, client_id),
    MCX_PLAIN(8, STRING, McxInfo, functional_alias),
    MCX_PLAIN(9, STRING, McxInfo, session_type),
    MCX_PLAIN(10, STRING, McxInfo, request_type),
    MCX_PLAIN(11, INT, McxInfo, has_token),
    MCX_PLAIN(12, STRING, McxInfo, token_id),
    MCX_PLAIN(13, INT, McxInfo, hidden),
    MCX_ENUM(14, McxInfo, alert_area, MCX_FLAG_COUNT),
    MCX_ENUM(15, McxInfo, group_area, MCX_FLAG_COUNT),
    MCX_ENUM(16, McxInfo, alert, MCX_FLAG_COUNT),
    MCX_ENUM(17, McxInfo, alert_received, MCX_FLAG_COUNT),
    MCX_ENUM(18, McxInfo, emergency, MCX_FLAG_COUNT),
    MCX_ENUM(19, McxInfo, imminent_peril, MCX_FLAG_COUNT),
};
const McxStructDesc mcx_info_desc = MCX_STRUCT_DESC(McxInfo, info_fields);

static const McxField point_fields[] = {
    MCX_PLAIN(1, DOUBLE, McxPoint, latitude),
    MCX_PLAIN(2, DOUBLE, McxPoint, longitude),
};
const McxStructDesc mcx_point_desc = MCX_STRUCT_DESC(McxPoint, point_fields);

static const McxField shape_fields[] = {
    MCX_FIELD(1, LIST, McxShape, corners, &mcx_point_desc),
    MCX_FIELD(2, STRUCT, McxShape, centre, &mcx_point_desc),
    MCX_PLAIN(3, INT, McxShape, radius),
    MCX_PLAIN(4, DOUBLE, McxShape, start_degrees),
    MCX_PLAIN(5, DOUBLE, McxShape, width_degrees),
};
const McxStructDesc mcx_shape_desc = MCX_STRUCT_DESC(McxShape, shape_fields);

static const McxField trigger_fields[] = {
    MCX_ENUM(1, McxTrigger, kind, MCX_TRIGGER_KIND_COUNT),
    MCX_REQUIRED(2, McxTrigger, element),
    MCX_PLAIN(3, STRING, McxTrigger, id),
    MCX_PLAIN(4, INT, McxTrigger, emergency),
    MCX_PLAIN(5, INT, McxTrigger, period),
    MCX_FIELD(6, POINTER, McxTrigger, shape, &mcx_shape_desc),
};
const McxStructDesc mcx_trigger_desc = MCX_STRUCT_DESC(McxTrigger, trigger_fields);

static const McxField position_fields[] = {
    MCX_PLAIN(1, INT, McxPosition, known),       MCX_FIELD(2, STRUCT, McxPosition, point, &mcx_point_desc),
    MCX_PLAIN(3, DOUBLE, McxPosition, accuracy), MCX_PLAIN(4, INT, McxPosition, has_velocity),
    MCX_PLAIN(5, INT, McxPosition, speed),       MCX_PLAIN(6, INT, McxPosition, heading),
};
const McxStructDesc mcx_position_desc = MCX_STRUCT_DESC(McxPosition, position_fields);

static const McxField location_fields[] = {
    MCX_ENUM(1, McxLocationInfo, service, MCX_SERVICE_COUNT),
    MCX_ENUM(2, McxLocationInfo, kind, MCX_LOCATION_KIND_COUNT),
    MCX_PLAIN(3, STRING, McxLocationInfo, id),
    MCX_PLAIN(4, INT, McxLocationInfo, is_update),
    MCX_PLAIN(5, INT, McxLocationInfo, minimum_interval),
    MCX_FIELD(6, LIST, McxLocationInfo, triggers, &mcx_trigger_desc),
    MCX_PLAIN(7, INT, McxLocationInfo, emergency),
    MCX_PLAIN(8, STRINGS, McxLocationInfo, fired),
    MCX_PLAIN(9, STRING, McxLocationInfo, reporting_uri),
    MCX_PLAIN(10, STRING, McxLocationInfo, functional_alias),
    MCX_FIELD(11, STRUCT, McxLocationInfo, position, &mcx_position_desc),
};
const McxStructDesc mcx_location_desc = MCX_STRUCT_DESC(McxLocationInfo, location_fields);

static const McxField tuple_fields[] = {
    MCX_PLAIN(1, STRING, McxTuple, client_id),
    MCX_PLAIN(2, STRINGS, McxTuple, groups),
    MCX_PLAIN(3, STRINGS, McxTuple, groups_joining),
    MCX_PLAIN(4, STRINGS, McxTuple, groups_leaving),
};
const McxStructDesc mcx_tuple_desc = MCX_STRUCT_DESC(McxTuple, tuple_fields);

static const McxField presence_fields[] = {
    MCX_ENUM(1, McxPresence, service, MCX_SERVICE_COUNT),
    MCX_ENUM(2, McxPresence, kind, MCX_PRESENCE_KIND_COUNT),
    MCX_PLAIN(3, STRING, McxPresence, entity),
    MCX_PLAIN(4, INT, McxPresence, groups_hidden),
    MCX_FIELD(5, LIST, McxPresence, tuples, &mcx_tuple_desc),
    MCX_PLAIN(6, STRINGS, McxPresence, aliases),
};
const McxStructDesc mcx_presence_desc = MCX_STRUCT_DESC(McxPresence, presence_fields);

static const McxField body_issue_fields[] = {
    MCX_ENUM(1, McxBodyIssue, kind, MCX_ISSUE_KIND_COUNT),
    MCX_ENUM(2, McxBodyIssue, service, MCX_SERVICE_COUNT),
    MCX_REQUIRED(3, McxBodyIssue, topic),
    MCX_REQUIRED(4, McxBodyIssue, detail),
    MCX_PLAIN(5, STRING, McxBodyIssue, element),
};
const McxStructDesc mcx_body_issue_desc = MCX_STRUCT_DESC(McxBodyIssue, body_issue_fields);

static const McxField body_data_fields[] = {
    MCX_PLAIN(1, INT, McxBodyData, services),
    MCX_PLAIN(2, INT, McxBodyData, mc_count),
    MCX_PLAIN(3, INT64, McxBodyData, fingerprint),
    MCX_FIELD(4, LIST, McxBodyData, infos, &mcx_info_desc),
    MCX_FIELD(5, LIST, McxBodyData, locations, &mcx_location_desc),
    MCX_FIELD(6, POINTER, McxBodyData, presence, &mcx_presence_desc),
    MCX_PLAIN(7, INT, McxBodyData, has_affiliation_command),
    MCX_PLAIN(8, INT, McxBodyData, has_resource_list),
    MCX_FIELD(9, LIST, McxBodyData, issues, &mcx_body_issue_desc),
};
const McxStructDesc mcx_body_data_desc = MCX_STRUCT_DESC(McxBodyData, body_data_fields);

void mcx_body_data_add_issue(McxBodyData *bodies, McxIssueKind kind, McxService service, const char *topic,
                             const char *element, const char *format, ...)
{
    MCX_FOREACH (const McxBodyIssue, known, bodies->issues)
        if (known->kind == kind && g_str_equal(known->topic, topic))
            return;

    McxBodyIssue *issue = mcx_struct_new(&mcx_body_issue_desc);
    va_list arguments;
    va_start(arguments, format);
    *issue = (McxBodyIssue){kind, service, g_strdup(topic), g_strdup_vprintf(format, arguments),
                            g_strdup(element)};
    va_end(arguments);
    mcx_list_add(&bodies->issues, issue);
}

gboolean mcx_body_data_has_issue(const McxBodyData *bodies, McxIssueKind kind)
{
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues)
        if (issue->kind == kind)
            return TRUE;
    return FALSE;
}
