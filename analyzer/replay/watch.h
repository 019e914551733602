/* Which time the captures cover. */
#pragma once

#include "replay/engine.h"

/* A stretch that no capture covers. */
typedef struct {
    McxTime from;
    McxTime to;
    McxPlace before; /* the last frame before it */
} McxGap;

typedef struct {
    GPtrArray *open; /* McxPlace: the first frame of each capture that has not ended */
    GPtrArray *gaps; /* McxGap: those that a wait can still reach back to, and always the last */
    guint gap_count; /* in all. State keeps it, to tell whether there was a gap since */
    McxTime until;   /* the clock of the latest frame */
    McxPlace latest;
    gboolean ended; /* nothing covers the time just after `until` */
} McxWatch;

extern const McxSchema mcx_watch_schema;

/* Takes every event before anything else sees it. Returns the gap that it ends, or NULL. */
const McxGap *mcx_watch_advance(McxWatch *watch, const McxEvent *event, const McxSettings *settings);

/* Closes a capture, and returns its first frame. */
McxPlace mcx_watch_close(McxWatch *watch, const McxEvent *end);

gboolean mcx_watch_is_open(const McxWatch *watch, const char *capture);

/* Whether the captures cover a wait, up to 1 s before its deadline. If not, `gap` says where they stop. */
gboolean mcx_watch_covers(const McxWatch *watch, McxTime start, McxTime deadline, McxGap *gap);
