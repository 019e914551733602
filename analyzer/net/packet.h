/* A packet, opened as far as some layer. */
#pragma once

#include "net/address.h"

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
    MCX_LAYER_MESSAGE,       /* one SIP message */
    MCX_LAYER_SEGMENT,       /* a TCP payload */
    MCX_LAYER_FRAGMENT,      /* of an IP packet */
    MCX_LAYER_CHUNKS,        /* of SCTP */
    MCX_LAYER_SCTP_FRAGMENT, /* a fragment of an SCTP message */
    MCX_LAYER_CIPHER,        /* encrypted ESP */
    MCX_LAYER_CUT,           /* the snap length hides what may be SIP */
    MCX_LAYER_FOREIGN,       /* only Wireshark can tell */
    MCX_LAYER_NOTHING,       /* it cannot hold SIP */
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
        struct {
            guint32 association; /* the verification tag */
            guint32 number;      /* a message's fragments have consecutive ones */
            gboolean first;
            gboolean last;
        } sctp;
    };
} McxPacket;

static inline guint16 mcx_get16(const guint8 *data)
{
    return (guint16)(data[0] << 8 | data[1]);
}

static inline guint32 mcx_get32(const guint8 *data)
{
    return (guint32)mcx_get16(data) << 16 | mcx_get16(data + 2);
}

/* Whether this much of a header is there. If not, the layer becomes CUT or NOTHING. */
static inline gboolean mcx_packet_has(McxPacket *packet, gsize size)
{
    if (size <= packet->size)
        return TRUE;
    packet->layer = size <= packet->length ? MCX_LAYER_CUT : MCX_LAYER_NOTHING;
    return FALSE;
}

static inline gboolean mcx_packet_enter(McxPacket *packet, gsize header, McxLayer inner)
{
    if (!mcx_packet_has(packet, header))
        return FALSE;
    packet->data += header;
    packet->size -= header;
    packet->length -= header;
    packet->layer = inner;
    return TRUE;
}

/* Leaves out a trailer. With segmentation offload a length may be 0. */
static inline void mcx_packet_limit(McxPacket *packet, gsize length)
{
    if (length > 0)
        packet->length = length;
    packet->size = MIN(packet->size, packet->length);
}

/* These open the common layers, one or all, without state. All others are Wireshark's. */
void mcx_packet_decode(McxPacket *packet);
void mcx_packet_decode_all(McxPacket *packet);
void mcx_packet_decode_udp(McxPacket *packet);
void mcx_packet_decode_tcp(McxPacket *packet);
void mcx_packet_decode_sctp(McxPacket *packet);

/* Goes on into a first fragment, as if the snap length had cut the rest. */
void mcx_packet_enter_first_fragment(McxPacket *packet);

/* Pops the next DATA chunk: a MESSAGE, an SCTP_FRAGMENT, or neither. FALSE when none is left. */
gboolean mcx_packet_next_chunk(McxPacket *chunks, McxPacket *chunk);
