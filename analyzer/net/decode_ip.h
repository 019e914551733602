/* Opens the common layers of a packet, one at a time, without state. All others are Wireshark's. */
#pragma once

#include "net/packet.h"

void mcx_packet_decode(McxPacket *packet);
void mcx_packet_decode_all(McxPacket *packet);

/* Opens a packet as far as its first fragment goes. */
void mcx_packet_decode_first_fragment(McxPacket *packet);
