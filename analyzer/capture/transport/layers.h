/* Opens the common layers of a packet, one at a time, without state. All others are Wireshark's. */
#pragma once

#include "capture/transport/address.h"

typedef enum {
    /* Layers that can be opened. */
    MCX_LAYER_ETHERNET,
    MCX_LAYER_COOKED,
    MCX_LAYER_COOKED_2,
    MCX_LAYER_LOOPBACK,
    MCX_LAYER_IP,
    MCX_LAYER_GRE,
    MCX_LAYER_ESP,
    MCX_LAYER_UDP,
    MCX_LAYER_TCP,
    MCX_LAYER_SCTP,
    MCX_LAYER_GTP,
    MCX_LAYER_VXLAN,
    /* What is found inside. */
    MCX_LAYER_MESSAGE,  /* one SIP message */
    MCX_LAYER_SEGMENT,  /* a TCP payload */
    MCX_LAYER_FRAGMENT, /* of an IP packet */
    MCX_LAYER_CHUNKS,   /* of SCTP, each whole */
    MCX_LAYER_SHARDS,   /* SCTP chunks, of which some are fragments */
    MCX_LAYER_CIPHER,   /* encrypted ESP */
    MCX_LAYER_CUT,      /* the snap length hides what may be SIP */
    MCX_LAYER_FOREIGN,  /* only Wireshark can tell */
    MCX_LAYER_NOTHING,  /* it cannot hold SIP */
} McxLayer;

enum {
    MCX_TCP_FIN = 0x01,
    MCX_TCP_SYN = 0x02,
    MCX_TCP_RST = 0x04,
    MCX_TCP_ACK = 0x10
};

/* A packet from some layer on, with what the layers around it said. */
typedef struct {
    McxLayer layer;
    const guint8 *data;
    gsize size;   /* as captured */
    gsize length; /* on the wire */
    McxEndpoint source;
    McxEndpoint destination;
    union {
        struct {
            guint32 sequence;
            guint32 acknowledged;
            guint8 flags;
        } segment;
        struct {
            guint32 id;
            guint offset;
            gboolean last;
            guint8 protocol;
        } fragment;
        guint32 association; /* SCTP's verification tag */
    };
} McxParcel;

static inline gboolean mcx_layers_can_open(const McxParcel *parcel)
{
    return parcel->layer < MCX_LAYER_MESSAGE;
}

void mcx_layers_open(McxParcel *parcel);
void mcx_layers_open_all(McxParcel *parcel);

/* Opens a packet as far as its first fragment goes. */
void mcx_layers_open_first_fragment(McxParcel *parcel);

/* Takes the next DATA chunk out of SCTP chunks: a MESSAGE, a FRAGMENT, or neither. FALSE when none is left.
 */
gboolean mcx_layers_next_chunk(McxParcel *chunks, McxParcel *chunk);
