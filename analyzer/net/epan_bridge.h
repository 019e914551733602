/*
 * TLS and WebSocket are Wireshark's to decode. It gets their bytes in order, once, and under addresses of
 * their own, so that neither the port, nor a tunnel, nor an overlapping capture can disturb it. Their
 * messages list no earlier frames, since those show nothing without the whole connection.
 */
#pragma once

#include "net/pdu_sink.h"
#include "net/tcp_stream.h"

typedef struct McxEpanBridge McxEpanBridge;

/* NULL unless the segment shows its connection to be TLS or WebSocket. Free it with g_free. */
McxEpanBridge *mcx_epan_bridge_new_for(const McxPacket *segment);

/*
 * Passes on the bytes that the stream holds, as far as no gap is worth waiting for. `ends` has the stream's
 * endpoints, and `side` tells the two directions apart. Inside Wireshark, `decrypted` says what it made of
 * this frame.
 */
void mcx_epan_bridge_pass(McxEpanBridge *bridge, const McxPduSink *sink, McxTcpStream *stream,
                          const McxPacket *ends, guint side, gboolean decrypted);
