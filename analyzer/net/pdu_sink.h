/* Where the transport delivers: the probe, and Wireshark for what only it can decode. */
#pragma once

#include "net/decode_ip.h"
#include "net/event_source.h"

typedef struct McxPduSink McxPduSink;

struct McxPduSink {
    McxEventSource *probe;
    /* McxFrameRef: the earlier frames that hold parts of what is being delivered. */
    GArray *pieces;
    /*
     * Has Wireshark dissect an IP packet that was put together here, and delivers what is in it. With `ends`,
     * the packet is a stand-in, and its SIP messages travelled between those. It returns whether TLS was
     * decrypted. NULL inside Wireshark, which does its own reassembly.
     */
    gboolean (*decode)(const McxPduSink *courier, const McxPacket *packet, const McxPacket *ends);
    gboolean decodes_all;   /* there are no shortcuts */
    gboolean has_keys;      /* without any, TLS is not worth decoding */
    McxPreparsed *forecast; /* of the frame in hand, or NULL */
    /* If set, it is told of each message just before the probe. */
    void (*announce)(const guint8 *message, gsize size, gpointer data);
    gpointer data;
};

/* Whether a parcel that is opened to its end must be decoded before the transport can take it. */
static inline gboolean mcx_pdu_sink_needs_wireshark(const McxPduSink *courier, const McxPacket *parcel)
{
    return courier->decode && (courier->decodes_all || parcel->layer == MCX_LAYER_FOREIGN);
}

/* A SIP message that travelled between the parcel's endpoints. */
void mcx_pdu_sink_deliver(const McxPduSink *courier, const McxPacket *ends, const guint8 *data, gsize size,
                          gboolean cut);

/* The parcel's sender sent something that cannot be read. */
void mcx_pdu_sink_gap(const McxPduSink *courier, const McxPacket *ends, McxLossReason reason);

/* Digests the message that the parcel will most likely deliver, if it holds a whole one. It needs no state.
 */
McxPreparsed mcx_pdu_sink_forecast(McxDecoder *decoder, McxPacket parcel);
