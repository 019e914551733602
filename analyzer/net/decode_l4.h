/* Opens the layers that have ports. */
#pragma once

#include "net/packet.h"

void mcx_packet_decode_udp(McxPacket *packet);
void mcx_packet_decode_tcp(McxPacket *packet);
void mcx_packet_decode_sctp(McxPacket *packet);

/* Pops the next DATA chunk: a MESSAGE, an SCTP_FRAGMENT, or neither. FALSE when none is left. */
gboolean mcx_packet_next_chunk(McxPacket *chunks, McxPacket *chunk);
