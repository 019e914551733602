/* One direction of a TCP connection: which bytes are new, and which are missing. */
#pragma once

#include "net/packet.h"
#include "net/tcp_ranges.h"

typedef enum {
    MCX_STREAM_UNSEEN,
    MCX_STREAM_GUESSED,   /* from the peer's acknowledgements alone */
    MCX_STREAM_INHERITED, /* from another capture */
    MCX_STREAM_SEEN,
} McxTcpStreamState;

/* All zero at first. */
typedef struct {
    McxTcpStreamState state;
    guint64 first; /* after its SYN, if that was seen */
    guint64 next;  /* after the furthest byte that is known to have been sent */
    guint64 acknowledged;
    GQueue ranges;
    gboolean after_cut; /* the snap length hid the start of the message that is under way */
} McxTcpStream;

/* Bytes of a segment that the stream has not had before. */
typedef struct {
    guint64 start;
    const guint8 *data;
    gsize size;
    gboolean cut;
    guint64 end; /* on the wire */
} McxTcpData;

typedef void (*McxTcpDataFunc)(McxTcpStream *stream, const McxTcpData *fresh, gpointer data);

void mcx_tcp_stream_clear(McxTcpStream *stream);

/* Whether this SYN begins another connection, and is no repeat. */
gboolean mcx_tcp_stream_is_new_syn(const McxTcpStream *stream, const McxPacket *segment);

void mcx_tcp_stream_process(McxTcpStream *stream, const McxEventSource *events, const McxPacket *segment,
                            McxTcpDataFunc func, gpointer data);

/* The peer has received all before this sequence number, whether or not the capture has. */
void mcx_tcp_stream_acknowledge(McxTcpStream *stream, const McxEventSource *events, guint32 sequence);

/* Adds a pending gap for each range that may hide a message and has none yet. */
void mcx_tcp_stream_add_pending_gaps(McxTcpStream *stream, McxEventSource *events, const McxAddress *sender);

/* Forgets what is too old, or too much, to be completed. TRUE if it was too much. */
gboolean mcx_tcp_stream_prune(McxTcpStream *stream, McxTime now);
