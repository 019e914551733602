/* Times, and where in the captures something happened. */
#pragma once

#include <glib.h>

/* Describes a struct, so that it can be copied, freed and stored. */
typedef struct McxStructDesc McxStructDesc;

/* Microseconds: since 1970 in UTC, or a span. */
typedef gint64 McxTime;

#define MCX_SECOND G_GINT64_CONSTANT(1000000)
/* The end of the year 9999. Readers clamp time stamps to between 0 and this. */
#define MCX_LATEST_TIME (G_GINT64_CONSTANT(253402300799) * MCX_SECOND)

typedef struct {
    const char *capture; /* its name, interned: compare by pointer */
    guint32 frame;       /* from 1; 0 when there is no such place */
    McxTime time;
} McxFrameRef;

extern const McxStructDesc mcx_frame_ref_desc;

/* Returned by value, so that a call can stand among printf arguments: mcx_time_text(t).text */
typedef struct {
    char text[40];
} McxTimeText;

/* RFC 3339 in UTC, with microseconds. */
McxTimeText mcx_time_text(McxTime time);

/* For a person: "0.02 s", "32 s", "5 min 20 s", "2 h 5 min", "3 d 4 h". */
McxTimeText mcx_span_text(McxTime span);

/* "2.5" or "2.5s". FALSE when it is no number in the range. */
gboolean mcx_parse_seconds(const char *text, double lowest, double highest, McxTime *span);
