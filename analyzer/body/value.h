/* Text to typed values, and the number codings of TS 23.032. */
#pragma once

#include "body/xml_node.h"
#include "mcx/body.h"

/*
 * Reads the text of the node's `value_node` by the node's type, and sets its state, value and deviations.
 * `in_degrees` says that a whole number in a coordinate is no code.
 */
void mcx_value_read(McxXmlNode *node, gboolean in_degrees);

/* What a valid value is, to follow "is not", as a new string. */
char *mcx_value_expected(const McxElementDef *def);

/* The metres or degrees that a readable accuracy or angle stands for. */
double mcx_value_measure(const McxXmlNode *node);

/* FALSE unless both coordinates of the point are readable. `node` may be NULL. */
gboolean mcx_value_point(const McxXmlNode *node, McxPoint *point);

/* FALSE unless all that the arc states is readable. With no angles it is a disc. */
gboolean mcx_value_arc(const McxXmlNode *arc, McxShape *shape);

/* Metres in one unit of an arc's radius, by TS 23.032 6.6. Some implementations use 1. */
#define MCX_RADIUS_STEP 5

#define MCX_SPEED_NOT_STATED 255

/* Speeds are in km/h. */
typedef struct {
    guint bearing;
    guint speed;
    int vertical_speed; /* upwards */
    guint speed_uncertainty;
    guint vertical_speed_uncertainty;
} McxVelocity;

McxVelocity mcx_value_velocity(const McxXmlNode *node);

#define MCX_MCC_LENGTH 3
#define MCX_PLMN_LENGTH 6
