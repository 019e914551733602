#include "body/value.h"

#include <math.h>
#include <string.h>

#define DIGITS "0123456789"
#define HALF_CODE (1 << 23)
#define LARGEST_CODE (2 * HALF_CODE - 1)
#define VELOCITY_DIGITS 14
/* TS 33.180 9.3.4.3 */
#define ENCRYPTED_URI_HOST "@mc1-encryption.3gppnetwork.org"

static McxValueState with_deviation(McxXmlNode *node, McxDeviation deviation)
{
    node->deviations |= MCX_DEVIATION_BIT(deviation);
    return MCX_VALUE_READ;
}

/* Sets the value to the text's index among words that '|' separates. */
static McxValueState read_choice(McxXmlNode *node, const char *text, const char *words)
{
    gsize length = strlen(text);
    for (node->integer = 0; *words; node->integer++) {
        gsize word_length = strcspn(words, "|");
        if (word_length == length && memcmp(words, text, length) == 0)
            return MCX_VALUE_READ;
        if (word_length == length && g_ascii_strncasecmp(words, text, length) == 0)
            return with_deviation(node, MCX_DEVIATION_CASE);
        words += word_length + (words[word_length] == '|');
    }
    return MCX_VALUE_INVALID;
}

static McxValueState read_boolean(McxXmlNode *node, const char *text)
{
    McxValueState state = read_choice(node, text, "false|true|0|1");
    node->integer %= 2;
    return state;
}

/* XML's integers have no bound, so a huge one saturates. */
static gboolean parse_integer(const char *text, gint64 *value)
{
    const char *at = text + (*text == '-' || *text == '+');
    gint64 magnitude = 0;
    if (!*at)
        return FALSE;
    for (; *at >= '0' && *at <= '9'; at++)
        magnitude = MIN(magnitude * 10 + (*at - '0'), G_MAXUINT32);
    *value = *text == '-' ? -magnitude : magnitude;
    return !*at;
}

static gboolean parse_decimal(const char *text, double *value)
{
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    return end != text && !*end && !text[strspn(text, DIGITS "+-.eE")] && isfinite(*value);
}

static McxValueState read_integer(McxXmlNode *node, const char *text, gint64 minimum, gint64 maximum)
{
    if (parse_integer(text, &node->integer))
        return node->integer >= minimum && node->integer <= maximum ? MCX_VALUE_READ : MCX_VALUE_INVALID;
    double number = 0;
    if (!parse_decimal(text, &number) || number < (double)minimum || number > (double)maximum)
        return MCX_VALUE_INVALID;
    node->integer = llround(number);
    return with_deviation(node, MCX_DEVIATION_FRACTION);
}

/* Latitude is sign and magnitude, longitude two's complement: TS 23.032 6.1. */
static double decode_coordinate(gint64 code, gboolean is_latitude)
{
    if (is_latitude)
        return (double)(code < HALF_CODE ? code : HALF_CODE - code) * 90 / HALF_CODE;
    return (double)(code < HALF_CODE ? code : code - 2 * HALF_CODE) * 180 / HALF_CODE;
}

static McxValueState read_coordinate(McxXmlNode *node, const char *text, gboolean in_degrees)
{
    gboolean is_latitude = node->def->type == MCX_TYPE_LATITUDE;
    gint64 bound = is_latitude ? 90 : 180;
    gint64 code = 0;
    if (parse_integer(text, &code)) {
        gboolean is_code = code >= 0 && code <= LARGEST_CODE;
        if (is_code && (!in_degrees || code > bound)) {
            node->degrees = decode_coordinate(code, is_latitude);
            return MCX_VALUE_READ;
        }
        if (!in_degrees)
            return MCX_VALUE_INVALID;
    }
    if (!parse_decimal(text, &node->degrees) || fabs(node->degrees) > (double)bound)
        return MCX_VALUE_INVALID;
    return with_deviation(node, MCX_DEVIATION_DEGREES);
}

static McxValueState read_velocity(McxXmlNode *node, const char *text)
{
    gsize length = strspn(text, DIGITS "abcdefABCDEF");
    if (text[length])
        return MCX_VALUE_INVALID;
    /* TS 23.032 has shorter kinds of velocity too. */
    if (length != VELOCITY_DIGITS)
        return MCX_VALUE_UNDECODED;
    node->integer = g_ascii_strtoll(text, NULL, 16);
    return mcx_value_velocity(node).bearing < 360 ? MCX_VALUE_READ : MCX_VALUE_UNDECODED;
}

static McxValueState read_time(McxXmlNode *node, const char *text)
{
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(text, utc);
    /* xs:dateTime allows this for the end of a day; GLib does not. */
    if (!time)
        return strstr(text, "T24:00:00") ? MCX_VALUE_UNDECODED : MCX_VALUE_INVALID;
    node->integer = g_date_time_to_unix(time) * G_USEC_PER_SEC + g_date_time_get_microsecond(time);
    return MCX_VALUE_READ;
}

/* A PLMN, then binary digits. Clients that do not know their cell send shorter ones, which is no error. */
static McxValueState read_radio_identity(McxXmlNode *node, const char *text, gsize bits)
{
    if (strlen(text) != MCX_PLMN_LENGTH + bits || strspn(text, DIGITS) < MCX_PLMN_LENGTH ||
        strspn(text + MCX_PLMN_LENGTH, "01") != bits)
        return MCX_VALUE_UNDECODED;
    node->integer = g_ascii_strtoll(text + MCX_PLMN_LENGTH, NULL, 2);
    return MCX_VALUE_READ;
}

static McxValueState read_text(McxXmlNode *node, const char *text, gboolean in_degrees)
{
    const McxElementDef *def = node->def;
    switch (def->type) {
    case MCX_TYPE_URI:
        return strstr(text, ENCRYPTED_URI_HOST) ? MCX_VALUE_ENCRYPTED : MCX_VALUE_READ;
    case MCX_TYPE_CHOICE:
        return read_choice(node, text, def->values);
    case MCX_TYPE_BOOLEAN:
        return read_boolean(node, text);
    case MCX_TYPE_UNSIGNED:
    case MCX_TYPE_HORIZONTAL_ACCURACY:
    case MCX_TYPE_VERTICAL_ACCURACY:
    case MCX_TYPE_RADIUS:
    case MCX_TYPE_OFFSET_ANGLE:
    case MCX_TYPE_INCLUDED_ANGLE:
        return read_integer(node, text, 0, def->maximum ? def->maximum : G_MAXUINT32);
    case MCX_TYPE_ALTITUDE:
        return read_integer(node, text, G_MININT16, G_MAXINT16);
    case MCX_TYPE_LATITUDE:
    case MCX_TYPE_LONGITUDE:
        return read_coordinate(node, text, in_degrees);
    case MCX_TYPE_VELOCITY:
        return read_velocity(node, text);
    case MCX_TYPE_TIME:
        return read_time(node, text);
    case MCX_TYPE_PLMN:
        return read_radio_identity(node, text, 0);
    case MCX_TYPE_ECGI:
        return read_radio_identity(node, text, 28);
    case MCX_TYPE_NCGI:
        return read_radio_identity(node, text, 36);
    case MCX_TYPE_TAI:
        return read_radio_identity(node, text, 16);
    default:
        return MCX_VALUE_READ;
    }
}

void mcx_value_read(McxXmlNode *node, gboolean in_degrees)
{
    node->state = read_text(node, node->value_node->text, in_degrees);
    if (node->state == MCX_VALUE_INVALID && node->def->flags & MCX_DEF_LENIENT)
        node->state = MCX_VALUE_UNDECODED;
}

char *mcx_value_expected(const McxElementDef *def)
{
    static const char *const fixed[MCX_TYPE_COUNT] = {
        [MCX_TYPE_BOOLEAN] = "a boolean (true, false, 1 or 0)",
        [MCX_TYPE_ALTITUDE] = "an altitude from -32768 to 32767",
        [MCX_TYPE_LATITUDE] = "a coded latitude from 0 to 16777215",
        [MCX_TYPE_LONGITUDE] = "a coded longitude from 0 to 16777215",
        [MCX_TYPE_VELOCITY] = "a velocity in 14 hexadecimal digits",
        [MCX_TYPE_TIME] = "a date and time such as 2024-03-01T08:15:30Z",
        [MCX_TYPE_PLMN] = "a PLMN of 6 digits",
        [MCX_TYPE_ECGI] = "an ECGI of 6 decimal and 28 binary digits",
        [MCX_TYPE_NCGI] = "an NCGI of 6 decimal and 36 binary digits",
        [MCX_TYPE_TAI] = "a TAI of 6 decimal and 16 binary digits",
    };
    if (fixed[def->type])
        return g_strdup(fixed[def->type]);
    if (def->type == MCX_TYPE_CHOICE) {
        g_auto(GStrv) words = g_strsplit(def->values, "|", -1);
        return g_strjoinv(" or ", words);
    }
    return def->maximum ? g_strdup_printf("a whole number from 0 to %u", def->maximum)
                        : g_strdup("a whole number of 0 or more");
}

double mcx_value_measure(const McxXmlNode *node)
{
    double code = (double)node->integer;
    switch (node->def->type) {
    case MCX_TYPE_HORIZONTAL_ACCURACY:
        return 10 * (pow(1.1, code) - 1);
    case MCX_TYPE_VERTICAL_ACCURACY:
        return 45 * (pow(1.025, code) - 1);
    case MCX_TYPE_OFFSET_ANGLE:
        return fmod(2 * code, 360);
    case MCX_TYPE_INCLUDED_ANGLE:
        return MIN(2 * (code + 1), 360);
    default:
        return code;
    }
}

gboolean mcx_value_point(const McxXmlNode *node, McxPoint *point)
{
    const McxXmlNode *latitude = mcx_xml_node_find(node, MCX_ELEM_LATITUDE);
    const McxXmlNode *longitude = mcx_xml_node_find(node, MCX_ELEM_LONGITUDE);
    if (!mcx_xml_node_is_read(latitude) || !mcx_xml_node_is_read(longitude))
        return FALSE;
    *point = (McxPoint){latitude->degrees, longitude->degrees};
    return TRUE;
}

gboolean mcx_value_arc(const McxXmlNode *arc, McxShape *shape)
{
    const McxXmlNode *radius = mcx_xml_node_find(arc, MCX_ELEM_RADIUS);
    const McxXmlNode *offset = mcx_xml_node_find(arc, MCX_ELEM_OFFSET_ANGLE);
    const McxXmlNode *included = mcx_xml_node_find(arc, MCX_ELEM_INCLUDED_ANGLE);
    if (!mcx_xml_node_is_read(radius) || (offset && !mcx_xml_node_is_read(offset)) ||
        (included && !mcx_xml_node_is_read(included)))
        return FALSE;
    shape->radius = (guint)radius->integer;
    shape->start_degrees = offset ? mcx_value_measure(offset) : 0;
    shape->width_degrees = included ? mcx_value_measure(included) : 360;
    return mcx_value_point(mcx_xml_node_find(arc, MCX_ELEM_POINT), &shape->centre);
}

/* TS 23.032 8.15: type, direction and bearing in two octets, speed in two, then one octet for each other. */
McxVelocity mcx_value_velocity(const McxXmlNode *node)
{
    guint64 octets = (guint64)node->integer;
    gboolean downwards = (octets >> 49 & 1) != 0;
    int vertical = (int)(octets >> 16 & 0xFF);
    return (McxVelocity){octets >> 40 & 0x1FF, octets >> 24 & 0xFFFF, downwards ? -vertical : vertical,
                         octets >> 8 & 0xFF, octets & 0xFF};
}
