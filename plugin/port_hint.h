/* Spots MC signalling that Wireshark gave to another protocol because of its port. */
#pragma once

#include <epan/packet.h>

#include "results/frame_index.h"

/* A sentence in the packet's pool that says how to decode the frame's messages as SIP, or NULL. */
const char *mcx_port_hint(packet_info *pinfo, const McxIndexedMessage *message);
