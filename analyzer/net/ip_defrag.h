/* Puts one capture's IP fragments together, and notices those that stay incomplete. */
#pragma once

#include "net/decode_ip.h"
#include "net/event_source.h"

typedef struct McxIpDefrag McxIpDefrag;

/* `carry_over`, if given, is borrowed: a packet that another capture began is looked for there. */
McxIpDefrag *mcx_ip_defrag_new(McxIpDefrag *carry_over);
void mcx_ip_defrag_free(McxIpDefrag *defrag);

/* Moves the unfinished packets to `carry_over`. */
void mcx_ip_defrag_hand_over(McxIpDefrag *defrag, McxEventSource *events);

/*
 * `earlier` (McxFrameRef) are the frames that hold the fragment. When it completes a packet: returns
 * its new bytes, makes `packet` that packet, and adds the frames of the other fragments to `earlier`.
 */
GByteArray *mcx_ip_defrag_add(McxIpDefrag *defrag, McxEventSource *events, McxPacket *packet,
                              GArray *earlier);
