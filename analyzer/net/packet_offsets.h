/* Where a packet's payload and checksums lie, for changing it in place. */
#pragma once

#include "net/packet.h"

typedef enum {
    MCX_HEADER_FIRST_FRAGMENT,
    MCX_HEADER_LATER_FRAGMENT,
    MCX_HEADER_CHECKSUM, /* UDP, TCP or GRE, with a checksum */
    MCX_HEADER_SCTP,     /* of a packet that is all there */
} McxHeaderKind;

typedef struct {
    McxHeaderKind kind;
    guint offset;     /* of the checksum, or of SCTP's header */
    guint64 datagram; /* the same in each fragment of one */
} McxHeaderOffset;

typedef struct {
    guint link_end; /* 0 without IP */
    /* Both 0 unless it opens to a SIP message, a TCP segment, SCTP chunks or a later fragment. */
    guint payload;
    guint payload_end;
    gboolean is_tcp;
    guint count;
    McxHeaderOffset headers[12]; /* outermost first */
} McxPacketOffsets;

/* Follows mcx_packet_decode from layer to layer, and into first fragments. */
McxPacketOffsets mcx_packet_offsets_of(McxPacket packet);
