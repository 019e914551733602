/* Opens the layers that have ports. */
#pragma once

#include "net/packet.h"

void mcx_packet_decode_udp(McxPacket *parcel);
void mcx_packet_decode_tcp(McxPacket *parcel);
void mcx_packet_decode_sctp(McxPacket *parcel);

/* Takes the next DATA chunk out of SCTP chunks: a MESSAGE, a SHARD, or neither. FALSE when none is left.
 */
gboolean mcx_packet_next_chunk(McxPacket *chunks, McxPacket *chunk);
