#include "base/list.h"
#include "body/gather.h"
#include "body/value.h"

#define FEWEST_CORNERS 3

static guint number_of(const McxNode *node)
{
    return mcx_node_is_read(node) ? (guint)node->integer : 0;
}

static gboolean read_polygon(const McxNode *polygon, McxShape *shape)
{
    MCX_FOREACH_CHILD (const McxNode, corner, polygon) {
        McxPoint point;
        if (mcx_node_role(corner) != MCX_ROLE_POINT)
            continue;
        if (!mcx_value_point(corner, &point))
            return FALSE;
        mcx_list_add(&shape->corners, mcx_schema_copy(&mcx_point_schema, &point));
    }
    return mcx_list_length(shape->corners) >= FEWEST_CORNERS;
}

static McxShape *shape_of(const McxNode *trigger)
{
    const McxNode *polygon = mcx_node_find(trigger, MCX_ROLE_POLYGON);
    const McxNode *arc = mcx_node_find(trigger, MCX_ROLE_ARC);
    if (!trigger->is_complete || (!polygon && !arc) || mcx_node_find(trigger, MCX_ROLE_TRIGGER))
        return NULL;
    McxShape *shape = mcx_schema_new(&mcx_shape_schema);
    if (polygon ? read_polygon(polygon, shape) : mcx_value_arc(arc, shape))
        return shape;
    mcx_schema_free(&mcx_shape_schema, shape);
    return NULL;
}

static void add_trigger(McxLocation *location, const McxNode *node, McxTriggerKind kind, gboolean emergency)
{
    McxTrigger *trigger = mcx_schema_new(&mcx_trigger_schema);
    *trigger = (McxTrigger){
        .kind = kind,
        .element = g_strdup(node->name),
        .id = mcx_gather_text(mcx_node_attribute(node, MCX_ROLE_TRIGGER_ID)),
        .emergency = emergency,
        .period = kind == MCX_TRIGGER_PERIODIC ? number_of(node) : 0,
        .shape = kind == MCX_TRIGGER_OTHER ? shape_of(node) : NULL,
    };
    mcx_list_add(&location->triggers, trigger);
}

static void add_triggers(McxLocation *location, const McxNode *parent, gboolean emergency)
{
    MCX_FOREACH_CHILD (const McxNode, node, parent) {
        McxRole role = mcx_node_role(node);
        if (role == MCX_ROLE_TRIGGER)
            add_trigger(location, node, MCX_TRIGGER_OTHER, emergency);
        else if (role == MCX_ROLE_PERIODIC_TRIGGER)
            add_trigger(location, node, MCX_TRIGGER_PERIODIC, emergency);
        else if (role == MCX_ROLE_ADAPTIVE_PART)
            add_trigger(location, node, MCX_TRIGGER_ADAPTIVE_PART, emergency);
        add_triggers(location, node, emergency || role == MCX_ROLE_EMERGENCY_CRITERIA);
    }
}

static void read_configuration(McxLocation *location, const McxNode *node)
{
    location->is_update = number_of(mcx_node_attribute(node, MCX_ROLE_SCOPE)) != 0;
    const McxNode *information = mcx_node_find(node, MCX_ROLE_NORMAL_INFORMATION);
    location->minimum_interval = number_of(mcx_node_find(information, MCX_ROLE_MINIMUM_INTERVAL));
    add_triggers(location, node, FALSE);
}

static McxPosition position_of(const McxNode *report)
{
    McxPosition position = {0};
    const McxNode *point = mcx_node_find(report, MCX_ROLE_POINT);
    position.known = mcx_value_point(point, &position.point);
    const McxNode *accuracy = mcx_node_find(point, MCX_ROLE_ACCURACY);
    if (mcx_node_is_read(accuracy))
        position.accuracy = mcx_value_measure(accuracy);

    const McxNode *velocity = mcx_node_find(report, MCX_ROLE_VELOCITY);
    position.has_velocity = mcx_node_is_read(velocity);
    if (position.has_velocity) {
        position.speed = mcx_value_velocity(velocity).speed;
        position.heading = mcx_value_velocity(velocity).bearing;
    }
    return position;
}

static void read_report(McxLocation *location, const McxNode *node)
{
    location->emergency = number_of(mcx_node_attribute(node, MCX_ROLE_REPORT_TYPE)) != 0;
    MCX_FOREACH_CHILD (const McxNode, child, node)
        if (mcx_node_role(child) == MCX_ROLE_TRIGGER_ID && mcx_node_text(child))
            mcx_list_add(&location->fired, mcx_gather_text(child));
    location->reporting_uri = mcx_gather_text(mcx_node_find(node, MCX_ROLE_REPORTER));
    location->functional_alias = mcx_gather_text(mcx_node_find(node, MCX_ROLE_ALIAS));
    location->position = position_of(node);
}

static McxLocation *add_location(McxFacts *facts, McxService service, McxLocationKind kind,
                                 const McxNode *node)
{
    McxLocation *location = mcx_schema_new(&mcx_location_schema);
    location->service = service;
    location->kind = kind;
    location->id = mcx_gather_text(mcx_node_attribute(node, MCX_ROLE_ID));
    mcx_list_add(&facts->locations, location);
    return location;
}

void mcx_gather_location(const McxDocument *document, McxFacts *facts)
{
    McxService service = document->service;
    MCX_FOREACH_CHILD (const McxNode, node, document->root) {
        McxRole role = mcx_node_role(node);
        if (role == MCX_ROLE_CONFIGURATION)
            read_configuration(add_location(facts, service, MCX_LOCATION_CONFIGURATION, node), node);
        else if (role == MCX_ROLE_REQUEST)
            add_location(facts, service, MCX_LOCATION_REQUEST, node);
        else if (role == MCX_ROLE_REPORT)
            read_report(add_location(facts, service, MCX_LOCATION_REPORT, node), node);
    }
}
