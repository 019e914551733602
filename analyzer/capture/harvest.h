/* Reads what Wireshark's dissectors made of a frame. The command and the plugin share it, so they agree. */
#pragma once

#include <epan/packet.h>

#include "replay/probe.h"

/* A new array of the field ids (int) that the tree must be primed with. Call it after registration. */
GArray *mcx_harvest_fields(void);

/*
 * The frame's SIP messages in order, as tvbuff_t pointers in pinfo->pool; not those nested in another or
 * quoted in an ICMP error. It keeps no state, so it serves on every visit.
 */
wmem_array_t *mcx_harvest_messages(packet_info *pinfo, proto_tree *tree);

/* One capture's transport state. */
typedef struct McxHarvester McxHarvester;

/* The probe is borrowed. */
McxHarvester *mcx_harvester_new(McxProbe *probe);
void mcx_harvester_free(McxHarvester *harvester);

/*
 * On a frame's first visit, after mcx_probe_frame: gives the probe the frame's SIP messages, in the order of
 * mcx_harvest_messages, and what could not be read. `*current`, if given, holds the index of the message that
 * is being fed, for the sink to read. It throws no exception.
 */
void mcx_harvester_take(McxHarvester *harvester, packet_info *pinfo, proto_tree *tree, guint *current);
