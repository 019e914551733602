/* Where reassembly delivers: the event source, and Wireshark for what only it can decode. */
#pragma once

#include "net/event_source.h"
#include "net/packet.h"

typedef struct McxPduSink McxPduSink;

struct McxPduSink {
    McxEventSource *events;
    /* McxFrameRef: the frames before this one that hold parts of what is being delivered. */
    GArray *earlier;
    /*
     * Has Wireshark dissect an IP packet that was put together here, and delivers what is in it. With `ends`,
     * the packet is a pseudo packet, and its SIP messages travelled between those. It returns whether TLS was
     * decrypted. NULL inside Wireshark, which does its own reassembly.
     */
    gboolean (*decode)(const McxPduSink *sink, const McxPacket *packet, const McxPacket *ends);
    gboolean decodes_all; /* there are no shortcuts */
    gboolean has_keys;    /* without any, TLS is not worth decoding */
    /* If set, it is told of each message just before the event source. */
    void (*announce)(const guint8 *message, gsize size, gpointer data);
    gpointer data;
};

/* Whether a packet that is opened to its end must be decoded before it can be reassembled. */
static inline gboolean mcx_pdu_sink_needs_wireshark(const McxPduSink *sink, const McxPacket *packet)
{
    return sink->decode && (sink->decodes_all || packet->layer == MCX_LAYER_FOREIGN);
}

/* A SIP message that travelled between the packet's endpoints. */
void mcx_pdu_sink_deliver(const McxPduSink *sink, const McxPacket *ends, const guint8 *data, gsize size,
                          gboolean cut);

/* The packet's sender sent something that cannot be read. */
void mcx_pdu_sink_gap(const McxPduSink *sink, const McxPacket *ends, McxLossReason reason);

/*
 * Finds, without state, the whole message that a packet will most likely deliver; else one of size 0.
 * Its addresses point into `texts`.
 */
McxSipPdu mcx_pdu_sink_peek(McxPacket packet, McxAddressText texts[2]);
