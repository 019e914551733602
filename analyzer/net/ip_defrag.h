/* Puts one capture's IP fragments together, and notices those that stay incomplete. */
#pragma once

#include "net/event_source.h"
#include "net/packet.h"

typedef struct McxIpDefrag {
    struct McxIpDefrag *carry_over; /* borrowed, or NULL: the packets that other captures began */
    GHashTable *datagrams;
    GQueue by_age;
} McxIpDefrag;

McxIpDefrag mcx_ip_defrag_of(McxIpDefrag *carry_over);
void mcx_ip_defrag_clear(McxIpDefrag *defrag);

/* Moves the unfinished packets to `carry_over`. */
void mcx_ip_defrag_hand_over(McxIpDefrag *defrag, McxEventSource *events);

/*
 * `earlier` (McxFrameRef) are the frames that hold the fragment. When it completes a packet: returns
 * its new bytes, makes `packet` that packet, and adds the frames of the other fragments to `earlier`.
 */
GByteArray *mcx_ip_defrag_add(McxIpDefrag *defrag, McxEventSource *events, McxPacket *packet,
                              GArray *earlier);
