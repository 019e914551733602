/* Reads what Wireshark's dissectors made of a frame. The command and the plugin share it, so they agree. */
#pragma once

#include <epan/packet.h>

#include "net/reassembler.h"

/* A new array of the field ids (int) that the tree must be primed with. Call it after registration. */
GArray *mcx_epan_extract_fields(void);

/*
 * The frame's SIP messages in order, as tvbuff_t pointers in pinfo->pool; not those nested in another or
 * quoted in an ICMP error. It keeps no state, so it serves on every visit.
 */
wmem_array_t *mcx_epan_extract_messages(packet_info *pinfo, proto_tree *tree);

/* Hands a dissected frame to the transport, or delivers the messages in it. It throws no exception. */
void mcx_epan_extract_frame(McxReassembler *carrier, const McxPduSink *courier, packet_info *pinfo,
                            proto_tree *tree);

/* Delivers the messages in a frame that stands in for traffic between `ends`. TRUE if TLS was decrypted. */
gboolean mcx_epan_extract_stand_in(const McxPduSink *courier, const McxPacket *ends, packet_info *pinfo,
                                   proto_tree *tree);

#define MCX_PDU_UNSHOWN G_MAXUINT

/* One capture's transport state, inside Wireshark. */
typedef struct McxEpanExtractor McxEpanExtractor;

/* The probe is borrowed. */
McxEpanExtractor *mcx_epan_extractor_new(McxEventSource *probe);
void mcx_epan_extractor_free(McxEpanExtractor *harvester);

/*
 * On a frame's first visit, after mcx_event_source_frame: gives the probe the SIP messages that the frame
 * completes, and what could not be read. `*current`, if given, holds the index in mcx_epan_extract_messages
 * of the message that is being fed, for the sink to read: MCX_PDU_UNSHOWN for one that Wireshark does not
 * show in this frame, as on a port that it gives to another protocol. It throws no exception.
 */
void mcx_epan_extractor_take(McxEpanExtractor *harvester, packet_info *pinfo, proto_tree *tree,
                             guint *current);
