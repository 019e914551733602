#include "body/display.h"

#define COMMON(name, label, note)                                                                            \
    {                                                                                                        \
        name, MCX_DISPLAY_STRING, MCX_BODY_NONE, label, NULL, note                                           \
    }
#define CLAIM(name, label)                                                                                   \
    {                                                                                                        \
        "access_token." name, MCX_DISPLAY_STRING, MCX_BODY_INFO, label, NULL, "A claim of the access token"  \
    }
#define LOCATION(name, type, label, ...)                                                                     \
    {                                                                                                        \
        name, MCX_DISPLAY_##type, MCX_BODY_LOCATION, label, __VA_ARGS__                                      \
    }

const McxDisplayField mcx_display_extras[MCX_EXTRA_COUNT] = {
    [MCX_EXTRA_SERVICE] = COMMON("service", "Service", "mcptt, mcvideo or mcdata"),
    [MCX_EXTRA_ENCRYPTED] = COMMON("encrypted", "Encrypted value", "The name of its element or attribute"),
    [MCX_EXTRA_INVALID] = COMMON("invalid", "Invalid value", "The name of its element or attribute"),
    [MCX_EXTRA_UNDECODED] =
        COMMON("undecoded", "Undecoded value",
               "The name of an element or attribute whose value is empty, broken off or in an unknown form"),
    [MCX_EXTRA_UNKNOWN_ELEMENT] = COMMON("unknown_element", "Unknown element", "Its name"),
    [MCX_EXTRA_UNKNOWN_ATTRIBUTE] = COMMON("unknown_attribute", "Unknown attribute", "Its name"),
    [MCX_EXTRA_UNKNOWN_VALUE] = COMMON("unknown_value", "Text", "Of an unknown element or attribute"),
    [MCX_EXTRA_DAMAGE] = COMMON("damage", "Damage", "Why the body could not be read to its end"),

    [MCX_EXTRA_MCPTT_ID] = CLAIM("mcptt_id", "MCPTT ID"),
    [MCX_EXTRA_MCVIDEO_ID] = CLAIM("mcvideo_id", "MCVideo ID"),
    [MCX_EXTRA_MCDATA_ID] = CLAIM("mcdata_id", "MCData ID"),

    [MCX_EXTRA_MCC] = LOCATION("mcc", UINT, "MCC", NULL, "Of a PLMN, cell or tracking area"),
    [MCX_EXTRA_MNC] =
        LOCATION("mnc", UINT, "MNC", NULL, "All three digits: clients pad a two-digit MNC at either end"),
    [MCX_EXTRA_CELL] = LOCATION("cell_id", UINT64, "Cell identity", NULL, "Of an LTE or NR cell"),
    [MCX_EXTRA_TAC] = LOCATION("tac", UINT, "Tracking area code", NULL),
    [MCX_EXTRA_RADIUS] =
        LOCATION("radius.metres", DOUBLE, "Radius in metres", "m", "By the preference mcx_loc.radius_unit"),
    [MCX_EXTRA_OFFSET_ANGLE] =
        LOCATION("offset_angle.degrees", DOUBLE, "Offset angle in degrees", "°", "2N, clockwise from north"),
    [MCX_EXTRA_INCLUDED_ANGLE] =
        LOCATION("included_angle.degrees", DOUBLE, "Included angle in degrees", "°", "2(N+1), at most 360"),
    [MCX_EXTRA_HORIZONTAL_ACCURACY] =
        LOCATION("horizontalaccuracy.metres", DOUBLE, "Horizontal accuracy in metres", "m", "10(1.1^N - 1)"),
    [MCX_EXTRA_VERTICAL_ACCURACY] =
        LOCATION("verticalaccuracy.metres", DOUBLE, "Vertical accuracy in metres", "m", "45(1.025^N - 1)"),
    [MCX_EXTRA_BEARING] = LOCATION("bearing", UINT, "Bearing", "°", "Clockwise from north"),
    [MCX_EXTRA_SPEED] = LOCATION("speed", UINT, "Speed", "km/h"),
    [MCX_EXTRA_VERTICAL_SPEED] =
        LOCATION("vertical_speed", INT, "Vertical speed", "km/h", "Negative downwards"),
    [MCX_EXTRA_SPEED_UNCERTAINTY] =
        LOCATION("speed_uncertainty", UINT, "Speed uncertainty", "km/h", "Absent when not stated"),
    [MCX_EXTRA_VERTICAL_SPEED_UNCERTAINTY] = LOCATION(
        "vertical_speed_uncertainty", UINT, "Vertical speed uncertainty", "km/h", "Absent when not stated"),
};

const McxDisplayField mcx_display_warning_fields[MCX_WARNING_FIELD_COUNT] = {
    [MCX_WARNING_FIELD_HEADER] = {"mcx.warning", MCX_DISPLAY_NONE, .label = "MC warning",
                                  .note = "A Warning header with an MC code"},
    [MCX_WARNING_FIELD_CODE] = {"mcx.warning.code", MCX_DISPLAY_UINT, .label = "Code",
                                .note = "The three digits inside the quotes"},
    [MCX_WARNING_FIELD_MEANING] = {"mcx.warning.meaning", MCX_DISPLAY_STRING, .label = "Meaning",
                                   .note = "In the message's service"},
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
