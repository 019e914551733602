/* The Wireshark fields of bodies and Warning codes. Free of epan, so that the field reference shares them. */
#pragma once

#include "body/body_type.h"
#include "body/xml_node.h"

typedef enum {
    MCX_DISPLAY_NONE,
    MCX_DISPLAY_STRING,
    MCX_DISPLAY_BOOLEAN,
    MCX_DISPLAY_UINT,
    MCX_DISPLAY_UINT64,
    MCX_DISPLAY_INT,
    MCX_DISPLAY_DOUBLE,
    MCX_DISPLAY_TIME,
    MCX_DISPLAY_COUNT,
} McxDisplayType;

McxDisplayType mcx_display_type(const McxElementDef *def);

/* The full name of an element's field, as a new string. Its spellings share it. */
char *mcx_display_field_name(McxBodyType body_type, const McxElementDef *def);

/* The fields that have no element. */
typedef enum {
    MCX_EXTRA_SERVICE,
    MCX_EXTRA_ENCRYPTED,
    MCX_EXTRA_INVALID,
    MCX_EXTRA_UNDECODED,
    MCX_EXTRA_UNKNOWN_ELEMENT,
    MCX_EXTRA_UNKNOWN_ATTRIBUTE,
    MCX_EXTRA_UNKNOWN_VALUE,
    MCX_EXTRA_DAMAGE,
    MCX_EXTRA_MCPTT_ID, /* in the order of McxService */
    MCX_EXTRA_MCVIDEO_ID,
    MCX_EXTRA_MCDATA_ID,
    MCX_EXTRA_MCC,
    MCX_EXTRA_MNC,
    MCX_EXTRA_CELL,
    MCX_EXTRA_TAC,
    MCX_EXTRA_RADIUS,
    MCX_EXTRA_OFFSET_ANGLE,
    MCX_EXTRA_INCLUDED_ANGLE,
    MCX_EXTRA_HORIZONTAL_ACCURACY,
    MCX_EXTRA_VERTICAL_ACCURACY,
    MCX_EXTRA_BEARING,
    MCX_EXTRA_SPEED,
    MCX_EXTRA_VERTICAL_SPEED,
    MCX_EXTRA_SPEED_UNCERTAINTY,
    MCX_EXTRA_VERTICAL_SPEED_UNCERTAINTY,
    MCX_EXTRA_COUNT,
} McxExtra;

typedef struct {
    const char *name; /* after its body type's prefix */
    McxDisplayType type;
    McxBodyType body_type; /* NONE when every body type has it */
    const char *label;
    const char *unit;
    const char *note;
} McxDisplayField;

extern const McxDisplayField mcx_display_extras[MCX_EXTRA_COUNT];

typedef enum {
    MCX_WARNING_FIELD_HEADER,
    MCX_WARNING_FIELD_CODE,
    MCX_WARNING_FIELD_MEANING,
    MCX_WARNING_FIELD_COUNT,
} McxWarningField;

/* Their names are whole. */
extern const McxDisplayField mcx_display_warning_fields[MCX_WARNING_FIELD_COUNT];

/* The extra field that shows a node when its element's field cannot, else MCX_EXTRA_COUNT. */
McxExtra mcx_display_substitute(const McxXmlNode *node);
