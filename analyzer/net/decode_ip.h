/* Opens the common layers of a packet, one at a time, without state. All others are Wireshark's. */
#pragma once

#include "net/packet.h"

void mcx_packet_decode(McxPacket *packet);
void mcx_packet_decode_all(McxPacket *packet);

/* Goes on into a first fragment, as if the snap length had cut the rest. */
void mcx_packet_enter_first_fragment(McxPacket *packet);
