#include "base/list.h"
#include "body/extract.h"
#include "body/value.h"

#define MIN_CORNERS 3

static guint number_of(const McxXmlNode *node)
{
    return mcx_xml_node_is_read(node) ? (guint)node->integer : 0;
}

static gboolean read_polygon(const McxXmlNode *polygon, McxShape *shape)
{
    MCX_FOREACH_CHILD (const McxXmlNode, corner, polygon) {
        McxPoint point;
        if (mcx_xml_node_role(corner) != MCX_ELEM_POINT)
            continue;
        if (!mcx_value_point(corner, &point))
            return FALSE;
        mcx_list_add(&shape->corners, mcx_struct_copy(&mcx_point_desc, &point));
    }
    return mcx_list_length(shape->corners) >= MIN_CORNERS;
}

static McxShape *shape_of(const McxXmlNode *trigger)
{
    const McxXmlNode *polygon = mcx_xml_node_find(trigger, MCX_ELEM_POLYGON);
    const McxXmlNode *arc = mcx_xml_node_find(trigger, MCX_ELEM_ARC);
    if (!trigger->is_complete || (!polygon && !arc) || mcx_xml_node_find(trigger, MCX_ELEM_TRIGGER))
        return NULL;
    McxShape *shape = mcx_struct_new(&mcx_shape_desc);
    if (polygon ? read_polygon(polygon, shape) : mcx_value_arc(arc, shape))
        return shape;
    mcx_struct_free(&mcx_shape_desc, shape);
    return NULL;
}

static void add_trigger(McxLocationInfo *location, const McxXmlNode *node, McxTriggerKind kind,
                        gboolean emergency)
{
    McxTrigger *trigger = mcx_struct_new(&mcx_trigger_desc);
    *trigger = (McxTrigger){
        .kind = kind,
        .element = g_strdup(node->name),
        .id = mcx_extract_text(mcx_xml_node_attribute(node, MCX_ELEM_TRIGGER_ID)),
        .emergency = emergency,
        .period = kind == MCX_TRIGGER_PERIODIC ? number_of(node) : 0,
        .shape = kind == MCX_TRIGGER_OTHER ? shape_of(node) : NULL,
    };
    mcx_list_add(&location->triggers, trigger);
}

static void add_triggers(McxLocationInfo *location, const McxXmlNode *parent, gboolean emergency)
{
    MCX_FOREACH_CHILD (const McxXmlNode, node, parent) {
        McxElementRole role = mcx_xml_node_role(node);
        if (role == MCX_ELEM_TRIGGER)
            add_trigger(location, node, MCX_TRIGGER_OTHER, emergency);
        else if (role == MCX_ELEM_PERIODIC_TRIGGER)
            add_trigger(location, node, MCX_TRIGGER_PERIODIC, emergency);
        else if (role == MCX_ELEM_ADAPTIVE_PART)
            add_trigger(location, node, MCX_TRIGGER_ADAPTIVE_PART, emergency);
        add_triggers(location, node, emergency || role == MCX_ELEM_EMERGENCY_CRITERIA);
    }
}

static void read_configuration(McxLocationInfo *location, const McxXmlNode *node)
{
    location->is_update = number_of(mcx_xml_node_attribute(node, MCX_ELEM_SCOPE)) != 0;
    const McxXmlNode *information = mcx_xml_node_find(node, MCX_ELEM_NORMAL_INFORMATION);
    location->minimum_interval = number_of(mcx_xml_node_find(information, MCX_ELEM_MINIMUM_INTERVAL));
    add_triggers(location, node, FALSE);
}

static McxPosition position_of(const McxXmlNode *report)
{
    McxPosition position = {0};
    const McxXmlNode *point = mcx_xml_node_find(report, MCX_ELEM_POINT);
    position.known = mcx_value_point(point, &position.point);
    const McxXmlNode *accuracy = mcx_xml_node_find(point, MCX_ELEM_ACCURACY);
    if (mcx_xml_node_is_read(accuracy))
        position.accuracy = mcx_value_measure(accuracy);

    const McxXmlNode *velocity = mcx_xml_node_find(report, MCX_ELEM_VELOCITY);
    position.has_velocity = mcx_xml_node_is_read(velocity);
    if (position.has_velocity) {
        position.speed = mcx_value_velocity(velocity).speed;
        position.heading = mcx_value_velocity(velocity).bearing;
    }
    return position;
}

static void read_report(McxLocationInfo *location, const McxXmlNode *node)
{
    location->emergency = number_of(mcx_xml_node_attribute(node, MCX_ELEM_REPORT_TYPE)) != 0;
    MCX_FOREACH_CHILD (const McxXmlNode, child, node)
        if (mcx_xml_node_role(child) == MCX_ELEM_TRIGGER_ID && mcx_xml_node_text(child))
            mcx_list_add(&location->fired, mcx_extract_text(child));
    location->reporting_uri = mcx_extract_text(mcx_xml_node_find(node, MCX_ELEM_REPORTER));
    location->functional_alias = mcx_extract_text(mcx_xml_node_find(node, MCX_ELEM_ALIAS));
    location->position = position_of(node);
}

static McxLocationInfo *add_location(McxBodyData *bodies, McxService service, McxLocationKind kind,
                                     const McxXmlNode *node)
{
    McxLocationInfo *location = mcx_struct_new(&mcx_location_desc);
    location->service = service;
    location->kind = kind;
    location->id = mcx_extract_text(mcx_xml_node_attribute(node, MCX_ELEM_ID));
    mcx_list_add(&bodies->locations, location);
    return location;
}

void mcx_extract_location(const McxDocument *document, McxBodyData *bodies)
{
    McxService service = document->service;
    MCX_FOREACH_CHILD (const McxXmlNode, node, document->root) {
        McxElementRole role = mcx_xml_node_role(node);
        if (role == MCX_ELEM_CONFIGURATION)
            read_configuration(add_location(bodies, service, MCX_LOCATION_CONFIGURATION, node), node);
        else if (role == MCX_ELEM_REQUEST)
            add_location(bodies, service, MCX_LOCATION_REQUEST, node);
        else if (role == MCX_ELEM_REPORT)
            read_report(add_location(bodies, service, MCX_LOCATION_REPORT, node), node);
    }
}
