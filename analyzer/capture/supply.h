/* The frames of one input, a file or a stream. */
#pragma once

#include "capture/file.h"

typedef struct {
    McxFrame *frame; /* the next; NULL at the end, and while a stream is silent */
    gboolean ended;
    GError *error; /* what ended it */
    gboolean is_evidence;
    McxTime silence; /* of a stream without a frame: see mcx_feed_silence */
    guint64 size;    /* of a file */

    const char *name;
    McxFile *file;
    struct McxLookahead *lookahead;
    struct McxFeed *feed;
    McxFrame *copy;
    GQueue batch;
    guint64 frames_read;
    guint64 bytes_read;
} McxSupply;

/* The name is borrowed. */
void mcx_supply_init(McxSupply *supply, const char *name);

/* Closes it. The flags and the error stay. */
void mcx_supply_close(McxSupply *supply);

/* Reads the next frame. With a stream it may come back without one, after a short wait. */
void mcx_supply_advance(McxSupply *supply);

/* A file is read on by other threads, if they can be had: see lookahead.h. The frame in hand is spent. */
void mcx_supply_look_ahead(McxSupply *supply, gboolean keep_text);

/* A file gives its descriptor back, and starts again at the next advance. A stream stays as it is. */
void mcx_supply_rewind(McxSupply *supply);

guint64 mcx_supply_bytes_read(const McxSupply *supply);
