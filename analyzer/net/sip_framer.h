/* Cuts a TCP stream into SIP messages. Each is delivered once it is whole, whatever is missing before it. */
#pragma once

#include "net/pdu_sink.h"
#include "net/tcp_stream.h"

typedef struct {
    const McxPduSink *sink;
    const McxPacket *segment;
    GArray *origins;      /* McxSegmentOrigin: the frames that hold the segment */
    gboolean expects_sip; /* only then are unreadable bytes reported */
    gboolean found_sip;
} McxSipFramer;

void mcx_sip_framer_process(McxSipFramer *framer, McxTcpStream *stream, const McxTcpData *fresh);
