/* The frames of one input, a file or a stream. */
#pragma once

#include "wireshark/capture_file.h"

typedef struct {
    McxFrame *frame; /* the next; NULL at the end, and while a stream is silent */
    gboolean ended;
    GError *error;   /* what ended it */
    McxTime silence; /* of a stream without a frame: see mcx_stream_reader_silence */
    guint64 size;    /* of a file */

    const char *name;
    McxCaptureFile *file;
    struct McxLookahead *lookahead;
    struct McxStreamReader *stream;
    McxFrame *copy;
    GQueue batch;
    guint64 frames_read;
} McxFrameSource;

/* The name is borrowed. */
void mcx_frame_source_init(McxFrameSource *source, const char *name);

/* Closes it. The flags and the error stay. */
void mcx_frame_source_close(McxFrameSource *source);

/* Reads the next frame. With a stream it may come back without one, after a short wait. */
void mcx_frame_source_advance(McxFrameSource *source);

/* A file is read on by other threads, if they can be had: see lookahead.h. The frame in hand is spent. */
void mcx_frame_source_look_ahead(McxFrameSource *source, gboolean keep_text);

/* A file gives its descriptor back, and starts again at the next advance. A stream stays as it is. */
void mcx_frame_source_rewind(McxFrameSource *source);
