/* One direction of a TCP connection: which bytes are new, and which are missing. */
#pragma once

#include "capture/transport/layers.h"
#include "capture/transport/spans.h"

typedef enum {
    MCX_STREAM_UNSEEN,
    MCX_STREAM_GUESSED,   /* from the peer's acknowledgements alone */
    MCX_STREAM_INHERITED, /* from another capture */
    MCX_STREAM_SEEN,
} McxStreamState;

/* All zero at first. */
typedef struct {
    McxStreamState state;
    guint64 first; /* after its SYN, if that was seen */
    guint64 next;  /* after the furthest byte that is known to have been sent */
    guint64 acknowledged;
    GQueue spans;
    gboolean after_cut; /* the snap length hid the start of the message that is under way */
} McxStream;

/* Bytes of a segment that the stream has not had before. */
typedef struct {
    guint64 start;
    const guint8 *data;
    gsize size;
    gboolean cut;
    guint64 end; /* on the wire */
} McxNews;

typedef void (*McxNewsFunc)(McxStream *stream, const McxNews *news, gpointer data);

void mcx_stream_clear(McxStream *stream);

/* Whether this SYN begins another connection, and is no repeat. */
gboolean mcx_stream_is_new_syn(const McxStream *stream, const McxParcel *segment);

void mcx_stream_take(McxStream *stream, const McxProbe *probe, const McxParcel *segment, McxNewsFunc func,
                     gpointer data);

/* The peer has received all before this sequence number, whether or not the capture has. */
void mcx_stream_acknowledge(McxStream *stream, const McxProbe *probe, guint32 sequence);

/* Raises a doubt for each span that may hide a message and has none yet. */
void mcx_stream_doubt(McxStream *stream, McxProbe *probe, const McxAddress *sender);

/* Forgets what is too old, or too much, to be completed. */
void mcx_stream_prune(McxStream *stream, McxTime now);
