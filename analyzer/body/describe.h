/* Values as a person reads them. All text is printable, and none holds a token or a key. */
#pragma once

#include "body/display.h"

/* A number that a node's value decodes to. */
typedef struct {
    McxExtra field;
    double value;
} McxDetail;

#define MCX_MAX_DETAILS 5

/* Returns how many it wrote. `radius_step` is the metres in one unit of an arc's radius. */
guint mcx_describe_details(const McxXmlNode *node, guint radius_step, McxDetail details[MCX_MAX_DETAILS]);

/* Whether the line would be only the label and any text, which Wireshark writes itself when needed. */
gboolean mcx_describe_is_plain(const McxXmlNode *node);

/* These append a whole line, such as "Latitude: 48.858390° N". */
void mcx_describe_node(GString *out, const McxXmlNode *node, guint radius_step);
void mcx_describe_detail(GString *out, McxDetail detail);
