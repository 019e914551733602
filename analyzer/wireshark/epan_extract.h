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

/* Hands a dissected frame to reassembly, or delivers the messages in it. It throws no exception. */
void mcx_epan_extract_frame(McxReassembler *reassembler, const McxPduSink *sink, packet_info *pinfo,
                            proto_tree *tree);

/* Delivers the messages in a pseudo packet of traffic between `ends`. TRUE if TLS was decrypted. */
gboolean mcx_epan_extract_pseudo_packet(const McxPduSink *sink, const McxPacket *ends, packet_info *pinfo,
                                        proto_tree *tree);

#define MCX_PDU_UNSHOWN G_MAXUINT

/* One capture's transport state, inside Wireshark. */
typedef struct McxEpanExtractor McxEpanExtractor;

/* The event source is borrowed. */
McxEpanExtractor *mcx_epan_extractor_new(McxEventSource *events);
void mcx_epan_extractor_free(McxEpanExtractor *extractor);

/*
 * On a frame's first visit, after mcx_event_source_frame: gives the event source the SIP messages that the
 * frame completes, and what could not be read. `*current`, if given, holds the index in
 * mcx_epan_extract_messages of the message that is being fed, for the sink to read: MCX_PDU_UNSHOWN for one
 * that Wireshark does not show in this frame, as on a port that it gives to another protocol. It throws no
 * exception.
 */
void mcx_epan_extractor_process(McxEpanExtractor *extractor, packet_info *pinfo, proto_tree *tree,
                                guint *current);
