/*
 * Where a frame's SIP messages lie, on any visit. Only on the first does Wireshark promise us the items that
 * tell; on later ones, newer series leave out every protocol that no filter names.
 */
#pragma once

#include <epan/packet.h>

/* Call it on the frame's first visit. */
void mcx_pdu_offsets_save(packet_info *pinfo, proto_tree *tree);

/* As mcx_epan_extract_messages. */
wmem_array_t *mcx_pdu_offsets_messages(packet_info *pinfo, proto_tree *tree);
