/* Reads what Wireshark's dissectors made of a frame. The command and the plugin share it, so they agree. */
#pragma once

#include "net/reassembler.h"
#include "wireshark/epan_extractor.h"

/* Hands a dissected frame to reassembly, or delivers the messages in it. It throws no exception. */
void mcx_epan_extract_frame(McxReassembler *reassembler, const McxPduSink *sink, packet_info *pinfo,
                            proto_tree *tree);

/* Delivers the messages in a pseudo packet of traffic between `ends`. TRUE if TLS was decrypted. */
gboolean mcx_epan_extract_pseudo_packet(const McxPduSink *sink, const McxPacket *ends, packet_info *pinfo,
                                        proto_tree *tree);
