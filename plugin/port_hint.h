/* Spots MC signalling that Wireshark gave to another protocol because of its port. */
#pragma once

#include <epan/packet.h>

/* An interned sentence that says how to decode the frame as SIP, or NULL. It throws no exception. */
const char *mcx_port_hint(packet_info *pinfo, proto_tree *tree);
