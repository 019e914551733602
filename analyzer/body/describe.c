#include "body/describe.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "body/value.h"

#define DEGREES "°"
#define LONGEST_PLAIN_TEXT 160

/* Not printf, whose decimal point follows the GUI's locale. */
static void append_decimal(GString *out, const char *format, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(out, g_ascii_formatd(text, sizeof text, format, value));
}

static void append_quantity(GString *out, double value, const char *unit)
{
    append_decimal(out, value == floor(value) ? "%.0f" : "%.1f", value);
    if (unit)
        g_string_append_printf(out, "%s%s", strcmp(unit, DEGREES) == 0 ? "" : " ", unit);
}

static void append_coordinate(GString *out, double degrees, const char hemispheres[2])
{
    append_decimal(out, "%.6f", fabs(degrees));
    g_string_append_printf(out, DEGREES " %c", hemispheres[degrees < 0]);
}

static void append_point(GString *out, McxPoint point)
{
    append_coordinate(out, point.latitude, "NS");
    g_string_append(out, ", ");
    append_coordinate(out, point.longitude, "EW");
}

static double three_digits(const char *text)
{
    return (text[0] - '0') * 100 + (text[1] - '0') * 10 + (text[2] - '0');
}

static guint radio_details(const McxXmlNode *node, McxDetail *details)
{
    McxValueType type = node->def->type;
    details[0] = (McxDetail){MCX_EXTRA_MCC, three_digits(node->value_node->text)};
    details[1] = (McxDetail){MCX_EXTRA_MNC, three_digits(node->value_node->text + MCX_MCC_LENGTH)};
    details[2] = (McxDetail){type == MCX_TYPE_TAI ? MCX_EXTRA_TAC : MCX_EXTRA_CELL, (double)node->integer};
    return type == MCX_TYPE_PLMN ? 2 : 3;
}

static guint velocity_details(const McxXmlNode *node, McxDetail *details)
{
    McxVelocity velocity = mcx_value_velocity(node);
    guint count = 0;
    details[count++] = (McxDetail){MCX_EXTRA_BEARING, velocity.bearing};
    details[count++] = (McxDetail){MCX_EXTRA_SPEED, velocity.speed};
    details[count++] = (McxDetail){MCX_EXTRA_VERTICAL_SPEED, velocity.vertical_speed};
    if (velocity.speed_uncertainty != MCX_SPEED_NOT_STATED)
        details[count++] = (McxDetail){MCX_EXTRA_SPEED_UNCERTAINTY, velocity.speed_uncertainty};
    if (velocity.vertical_speed_uncertainty != MCX_SPEED_NOT_STATED)
        details[count++] =
            (McxDetail){MCX_EXTRA_VERTICAL_SPEED_UNCERTAINTY, velocity.vertical_speed_uncertainty};
    return count;
}

guint mcx_describe_details(const McxXmlNode *node, guint radius_step, McxDetail details[MCX_MAX_DETAILS])
{
    static const McxExtra measures[MCX_TYPE_COUNT] = {
        [MCX_TYPE_HORIZONTAL_ACCURACY] = MCX_EXTRA_HORIZONTAL_ACCURACY,
        [MCX_TYPE_VERTICAL_ACCURACY] = MCX_EXTRA_VERTICAL_ACCURACY,
        [MCX_TYPE_RADIUS] = MCX_EXTRA_RADIUS,
        [MCX_TYPE_OFFSET_ANGLE] = MCX_EXTRA_OFFSET_ANGLE,
        [MCX_TYPE_INCLUDED_ANGLE] = MCX_EXTRA_INCLUDED_ANGLE,
    };
    McxValueType type = mcx_xml_node_is_read(node) ? node->def->type : MCX_TYPE_NONE;
    if (type == MCX_TYPE_PLMN || type == MCX_TYPE_ECGI || type == MCX_TYPE_NCGI || type == MCX_TYPE_TAI)
        return radio_details(node, details);
    if (type == MCX_TYPE_VELOCITY)
        return velocity_details(node, details);
    if (!measures[type])
        return 0;
    details[0] =
        (McxDetail){measures[type], mcx_value_measure(node) * (type == MCX_TYPE_RADIUS ? radius_step : 1)};
    return 1;
}

static void append_detail(GString *out, McxDetail detail)
{
    if (detail.field == MCX_EXTRA_MCC || detail.field == MCX_EXTRA_MNC)
        g_string_append_printf(out, "%03d", (int)detail.value);
    else if (detail.field == MCX_EXTRA_CELL || detail.field == MCX_EXTRA_TAC)
        g_string_append_printf(out, "0x%" G_GINT64_MODIFIER "X", (guint64)detail.value);
    else
        append_quantity(out, detail.value, mcx_display_extras[detail.field].unit);
}

void mcx_describe_detail(GString *out, McxDetail detail)
{
    g_string_append_printf(out, "%s: ", mcx_display_extras[detail.field].label);
    append_detail(out, detail);
    if (detail.field == MCX_EXTRA_CELL || detail.field == MCX_EXTRA_TAC)
        g_string_append_printf(out, " (%" G_GUINT64_FORMAT ")", (guint64)detail.value);
}

static void append_decoded(GString *out, const McxXmlNode *node, const McxDetail *details, guint count)
{
    if (count == 1) {
        append_detail(out, details[0]);
        g_string_append_printf(out, " (coded as %" G_GINT64_FORMAT ")", node->integer);
        return;
    }
    static const char *const words[MCX_EXTRA_COUNT] = {
        [MCX_EXTRA_MCC] = "MCC ",   [MCX_EXTRA_MNC] = ", MNC ", [MCX_EXTRA_CELL] = ", cell ",
        [MCX_EXTRA_TAC] = ", TAC ", [MCX_EXTRA_BEARING] = "",   [MCX_EXTRA_SPEED] = ", ",
    };
    for (guint i = 0; i < count && words[details[i].field]; i++) {
        g_string_append(out, words[details[i].field]);
        append_detail(out, details[i]);
    }
}

static void append_boolean(GString *out, const McxXmlNode *node)
{
    g_string_append(out, node->integer ? "true" : "false");
    const char *meanings = node->def->values;
    if (!meanings)
        return;
    int first_length = (int)strcspn(meanings, "|");
    if (node->integer)
        g_string_append_printf(out, " (%.*s)", first_length, meanings);
    else
        g_string_append_printf(out, " (%s)", meanings + first_length + 1);
}

static void append_time(GString *out, gint64 microseconds)
{
    g_autoptr(GDateTime) epoch = g_date_time_new_from_unix_utc(0);
    g_autoptr(GDateTime) time = g_date_time_add(epoch, microseconds);
    const char *format = microseconds % G_USEC_PER_SEC ? "%F %T.%f UTC" : "%F %T UTC";
    g_autofree char *text = time ? g_date_time_format(time, format) : NULL;
    g_string_append(out, text ? text : "out of range");
}

static void append_text(GString *out, const McxXmlNode *node)
{
    if (node->is_secret)
        g_string_append(out, "not shown");
    else if (*node->value_node->text)
        mcx_text_append_printable(out, node->value_node->text);
    else
        g_string_append(out, "(empty)");
}

static void append_value(GString *out, const McxXmlNode *node, guint radius_step)
{
    McxDetail details[MCX_MAX_DETAILS];
    guint count = mcx_describe_details(node, radius_step, details);
    McxValueType type = node->def->type;
    if (count)
        append_decoded(out, node, details, count);
    else if (type == MCX_TYPE_BOOLEAN)
        append_boolean(out, node);
    else if (type == MCX_TYPE_UNSIGNED || type == MCX_TYPE_ALTITUDE)
        append_quantity(out, (double)node->integer, node->def->unit);
    else if (type == MCX_TYPE_LATITUDE || type == MCX_TYPE_LONGITUDE)
        append_coordinate(out, node->degrees, type == MCX_TYPE_LATITUDE ? "NS" : "EW");
    else if (type == MCX_TYPE_TIME)
        append_time(out, node->integer);
    else
        append_text(out, node);
}

static void append_state(GString *out, const McxXmlNode *node, guint radius_step)
{
    if (node->state == MCX_VALUE_READ) {
        append_value(out, node, radius_step);
    } else if (node->state == MCX_VALUE_ENCRYPTED) {
        g_string_append(out, "encrypted");
    } else if (node->state == MCX_VALUE_NONE) {
        append_text(out, node);
        g_string_append(out, node->value_node->is_complete ? "" : " [the body breaks off here]");
    } else {
        g_autofree char *expected = mcx_value_expected(node->def);
        append_text(out, node);
        g_string_append_printf(out, " [%s: not %s]",
                               node->state == MCX_VALUE_INVALID ? "invalid" : "not decoded", expected);
    }
}

static void append_arc(GString *out, const McxXmlNode *arc, guint radius_step)
{
    McxShape shape = {0};
    if (!mcx_value_arc(arc, &shape))
        return;
    g_string_append(out, ": ");
    append_quantity(out, (double)shape.radius * radius_step, "m");
    g_string_append(out, " around ");
    append_point(out, shape.centre);
    if (shape.width_degrees < 360)
        g_string_append_printf(out, ", from %d" DEGREES " through %d" DEGREES, (int)shape.start_degrees,
                               (int)shape.width_degrees);
}

static void append_summary(GString *out, const McxXmlNode *node, guint radius_step)
{
    McxPoint point;
    McxElementRole role = mcx_xml_node_role(node);
    if (role == MCX_ELEM_POINT && mcx_value_point(node, &point)) {
        g_string_append(out, ": ");
        append_point(out, point);
    } else if (role == MCX_ELEM_POLYGON) {
        guint corners = 0;
        MCX_FOREACH_CHILD (const McxXmlNode, child, node)
            corners += mcx_xml_node_role(child) == MCX_ELEM_POINT;
        g_string_append_printf(out, ": %u corner%s", corners, corners == 1 ? "" : "s");
    } else if (role == MCX_ELEM_ARC) {
        append_arc(out, node, radius_step);
    } else if (*node->text) {
        g_string_append(out, ": ");
        append_text(out, node);
    }
}

/* An attribute that tells an element from its siblings, so that it need not be opened. */
static gboolean is_identifying(const McxXmlNode *attribute)
{
    McxElementRole role = mcx_xml_node_role(attribute);
    return role && role != MCX_ELEM_PROTECTION && mcx_xml_node_text(attribute);
}

static void append_attributes(GString *out, const McxXmlNode *node)
{
    gboolean any = FALSE;
    for (guint i = 1; i < node->size && node[i].is_attribute; i++) {
        if (!is_identifying(&node[i]))
            continue;
        g_string_append(out, any ? ", " : " (");
        append_text(out, &node[i]);
        any = TRUE;
    }
    if (any)
        g_string_append_c(out, ')');
}

static gboolean is_short_ascii(const char *text)
{
    gsize length = 0;
    while (text[length] >= ' ' && text[length] <= '~')
        length++;
    return !text[length] && length <= LONGEST_PLAIN_TEXT;
}

gboolean mcx_describe_is_plain(const McxXmlNode *node)
{
    if (!node->def || node->is_secret)
        return FALSE;
    for (guint i = 1; i < node->size && node[i].is_attribute; i++)
        if (is_identifying(&node[i]))
            return FALSE;
    McxValueType type = node->def->type;
    McxElementRole role = node->def->role;
    if (type == MCX_TYPE_NONE)
        return !node->state && !*node->text && role != MCX_ELEM_POINT && role != MCX_ELEM_POLYGON &&
               role != MCX_ELEM_ARC;
    return (type == MCX_TYPE_STRING || type == MCX_TYPE_URI || type == MCX_TYPE_CHOICE) &&
           mcx_xml_node_text(node) && is_short_ascii(node->value_node->text);
}

void mcx_describe_node(GString *out, const McxXmlNode *node, guint radius_step)
{
    if (node->def) {
        g_string_append(out, node->def->label);
    } else {
        g_string_append_printf(out, "%s ", mcx_display_extras[mcx_display_substitute(node)].label);
        mcx_text_append_printable(out, node->name);
    }
    if (node->state == MCX_VALUE_ENCRYPTED || (node->def && node->def->type != MCX_TYPE_NONE)) {
        g_string_append(out, ": ");
        append_state(out, node, radius_step);
    } else {
        append_summary(out, node, radius_step);
    }
    append_attributes(out, node);
}
