/* Puts one capture's IP fragments together, and notices those that stay incomplete. */
#pragma once

#include "net/decode_ip.h"
#include "net/event_source.h"

typedef struct McxIpDefrag McxIpDefrag;

/* `estate`, if given, is borrowed: a packet that another capture began is looked for there. */
McxIpDefrag *mcx_ip_defrag_new(McxIpDefrag *estate);
void mcx_ip_defrag_free(McxIpDefrag *fragments);

/* Moves the unfinished packets to the estate. */
void mcx_ip_defrag_bequeath(McxIpDefrag *fragments);

/*
 * `pieces` (McxFrameRef) are the earlier frames that hold the fragment. When it completes a packet: returns
 * its new bytes, makes `parcel` that packet, and adds the frames of the other fragments to `pieces`.
 */
GByteArray *mcx_ip_defrag_add(McxIpDefrag *fragments, McxEventSource *probe, McxPacket *parcel,
                              GArray *pieces);
