#include "body/display.h"

#define EXTRA(id, name, type, ...) [MCX_EXTRA_##id] = {name, MCX_DISPLAY_##type, __VA_ARGS__}
#define COMMON(id, name, label, note) EXTRA(id, name, STRING, MCX_BODY_NONE, label, NULL, note)
#define CLAIM(id, name, label)                                                                               \
    EXTRA(id, "access_token." name, STRING, MCX_BODY_INFO, label, NULL, "A claim of the access token")
#define LOCATION(id, name, type, ...) EXTRA(id, name, type, MCX_BODY_LOCATION, __VA_ARGS__)
#define WARNING(id, name, type, label, note)                                                                 \
    [MCX_WARNING_FIELD_##id] = {name, MCX_DISPLAY_##type, MCX_BODY_NONE, label, NULL, note}

const McxDisplayField mcx_display_extras[MCX_EXTRA_COUNT] = {
    COMMON(SERVICE, "service", "Service", "mcptt, mcvideo or mcdata"),
    COMMON(ENCRYPTED, "encrypted", "Encrypted value", "The name of its element or attribute"),
    COMMON(INVALID, "invalid", "Invalid value", "The name of its element or attribute"),
    COMMON(UNDECODED, "undecoded", "Undecoded value",
           "The name of an element or attribute whose value is empty, broken off or in an unknown form"),
    COMMON(UNKNOWN_ELEMENT, "unknown_element", "Unknown element", "Its name"),
    COMMON(UNKNOWN_ATTRIBUTE, "unknown_attribute", "Unknown attribute", "Its name"),
    COMMON(UNKNOWN_VALUE, "unknown_value", "Text", "Of an unknown element or attribute"),
    COMMON(DAMAGE, "damage", "Damage", "Why the body could not be read to its end"),

    CLAIM(MCPTT_ID, "mcptt_id", "MCPTT ID"),
    CLAIM(MCVIDEO_ID, "mcvideo_id", "MCVideo ID"),
    CLAIM(MCDATA_ID, "mcdata_id", "MCData ID"),

    LOCATION(MCC, "mcc", UINT, "MCC", NULL, "Of a PLMN, cell or tracking area"),
    LOCATION(MNC, "mnc", UINT, "MNC", NULL, "All three digits: clients pad a two-digit MNC at either end"),
    LOCATION(CELL, "cell_id", UINT64, "Cell identity", NULL, "Of an LTE or NR cell"),
    LOCATION(TAC, "tac", UINT, "Tracking area code", NULL),
    LOCATION(RADIUS, "radius.metres", DOUBLE, "Radius in metres", "m",
             "By the preference mcx_loc.radius_unit"),
    LOCATION(OFFSET_ANGLE, "offset_angle.degrees", DOUBLE, "Offset angle in degrees", "°",
             "2N, clockwise from north"),
    LOCATION(INCLUDED_ANGLE, "included_angle.degrees", DOUBLE, "Included angle in degrees", "°",
             "2(N+1), at most 360"),
    LOCATION(HORIZONTAL_ACCURACY, "horizontalaccuracy.metres", DOUBLE, "Horizontal accuracy in metres", "m",
             "10(1.1^N - 1)"),
    LOCATION(VERTICAL_ACCURACY, "verticalaccuracy.metres", DOUBLE, "Vertical accuracy in metres", "m",
             "45(1.025^N - 1)"),
    LOCATION(BEARING, "bearing", UINT, "Bearing", "°", "Clockwise from north"),
    LOCATION(SPEED, "speed", UINT, "Speed", "km/h"),
    LOCATION(VERTICAL_SPEED, "vertical_speed", INT, "Vertical speed", "km/h", "Negative downwards"),
    LOCATION(SPEED_UNCERTAINTY, "speed_uncertainty", UINT, "Speed uncertainty", "km/h",
             "Absent when not stated"),
    LOCATION(VERTICAL_SPEED_UNCERTAINTY, "vertical_speed_uncertainty", UINT, "Vertical speed uncertainty",
             "km/h", "Absent when not stated"),
};

const McxDisplayField mcx_display_warning_fields[MCX_WARNING_FIELD_COUNT] = {
    WARNING(HEADER, "mcx.warning", NONE, "MC warning", "A Warning header with an MC code"),
    WARNING(CODE, "mcx.warning.code", UINT, "Code", "The three digits inside the quotes"),
    WARNING(MEANING, "mcx.warning.meaning", STRING, "Meaning", "In the message's service"),
};

McxDisplayType mcx_display_type(const McxElementDef *def)
{
    switch (def->type) {
    case MCX_TYPE_NONE:
    case MCX_TYPE_TOKEN:
    case MCX_TYPE_KEY:
        return MCX_DISPLAY_NONE;
    case MCX_TYPE_BOOLEAN:
        return MCX_DISPLAY_BOOLEAN;
    case MCX_TYPE_UNSIGNED:
    case MCX_TYPE_HORIZONTAL_ACCURACY:
    case MCX_TYPE_VERTICAL_ACCURACY:
    case MCX_TYPE_RADIUS:
    case MCX_TYPE_OFFSET_ANGLE:
    case MCX_TYPE_INCLUDED_ANGLE:
        return MCX_DISPLAY_UINT;
    case MCX_TYPE_ALTITUDE:
        return MCX_DISPLAY_INT;
    case MCX_TYPE_LATITUDE:
    case MCX_TYPE_LONGITUDE:
        return MCX_DISPLAY_DOUBLE;
    case MCX_TYPE_TIME:
        return MCX_DISPLAY_TIME;
    default:
        return MCX_DISPLAY_STRING;
    }
}

char *mcx_display_field_name(McxBodyType body_type, const McxElementDef *def)
{
    const char *prefix = mcx_body_type_names(body_type)->prefix;
    if (def->role == MCX_ELEM_ROOT)
        return g_strdup(prefix);
    g_autofree char *name = mcx_element_field(def);
    return g_strconcat(prefix, ".", name, NULL);
}

McxExtra mcx_display_substitute(const McxXmlNode *node)
{
    if (!node->def)
        return node->is_attribute ? MCX_EXTRA_UNKNOWN_ATTRIBUTE : MCX_EXTRA_UNKNOWN_ELEMENT;
    if (node->state == MCX_VALUE_ENCRYPTED)
        return MCX_EXTRA_ENCRYPTED;
    if (node->state == MCX_VALUE_INVALID)
        return MCX_EXTRA_INVALID;
    McxDisplayType type = mcx_display_type(node->def);
    gboolean fits = type == MCX_DISPLAY_NONE || node->state == MCX_VALUE_READ ||
                    (type == MCX_DISPLAY_STRING && node->state == MCX_VALUE_UNDECODED);
    return fits ? MCX_EXTRA_COUNT : MCX_EXTRA_UNDECODED;
}
