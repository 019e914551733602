#include "mcx/frame_ref.h"

#include "base/struct_desc.h"

static const McxField frame_ref_fields[] = {
    MCX_PLAIN(1, INTERNED, McxFrameRef, capture),
    MCX_PLAIN(2, INT, McxFrameRef, frame),
    MCX_PLAIN(3, TIME, McxFrameRef, time),
};
const McxStructDesc mcx_frame_ref_desc = MCX_STRUCT_DESC(McxFrameRef, frame_ref_fields);

#define SECONDS_PER_DAY 86400
/* GDate's day number of 1970-01-01. */
#define JULIAN_EPOCH 719163

/* printf would take as long as all the rest of a JSON line. */
static char *put_number(char *out, int number, int digits, char after)
{
    for (int i = digits - 1; i >= 0; i--, number /= 10)
        out[i] = (char)('0' + number % 10);
    out[digits] = after;
    return out + digits + 1;
}

McxTimeText mcx_time_text(McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    gint64 seconds = time / MCX_SECOND;
    int of_day = (int)(seconds % SECONDS_PER_DAY);
    GDate date;
    g_date_clear(&date, 1);
    g_date_set_julian(&date, (guint32)(JULIAN_EPOCH + seconds / SECONDS_PER_DAY));

    McxTimeText result;
    char *out = put_number(result.text, g_date_get_year(&date), 4, '-');
    out = put_number(out, (int)g_date_get_month(&date), 2, '-');
    out = put_number(out, g_date_get_day(&date), 2, 'T');
    out = put_number(out, of_day / 3600, 2, ':');
    out = put_number(out, of_day / 60 % 60, 2, ':');
    out = put_number(out, of_day % 60, 2, '.');
    *put_number(out, (int)(time % MCX_SECOND), 6, 'Z') = '\0';
    return result;
}

static McxTimeText two_units(gint64 large, const char *large_unit, gint64 small, const char *small_unit)
{
    McxTimeText result;
    g_snprintf(result.text, sizeof result.text, small ? "%d %s %d %s" : "%d %s", (int)large, large_unit,
               (int)small, small_unit);
    return result;
}

McxTimeText mcx_span_text(McxTime span)
{
    span = ABS(span);
    gint64 seconds = span / MCX_SECOND;
    if (seconds >= SECONDS_PER_DAY)
        return two_units(seconds / SECONDS_PER_DAY, "d", seconds % SECONDS_PER_DAY / 3600, "h");
    if (seconds >= 3600)
        return two_units(seconds / 3600, "h", seconds % 3600 / 60, "min");
    if (seconds >= 180)
        return two_units(seconds / 60, "min", seconds % 60, "s");

    /* Not printf's %g, whose decimal point follows the GUI's locale. */
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    McxTime rounded = (span + 500) / 1000;
    g_ascii_formatd(number, sizeof number, seconds >= 100 ? "%.4g" : "%.3g", (double)rounded / 1000);
    McxTimeText result;
    g_snprintf(result.text, sizeof result.text, "%s s", number);
    return result;
}

gboolean mcx_parse_seconds(const char *text, double lowest, double highest, McxTime *span)
{
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);
    if (end == text || (*end && !g_str_equal(end, "s")) || !(seconds >= lowest && seconds <= highest))
        return FALSE;
    *span = (McxTime)(seconds * (double)MCX_SECOND + (seconds < 0 ? -0.5 : 0.5));
    return TRUE;
}
