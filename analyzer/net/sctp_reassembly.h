/* Puts one capture's SCTP fragments together, and notices those that stay incomplete. */
#pragma once

#include "net/pdu_sink.h"

typedef struct McxSctpReassembly McxSctpReassembly;

/* `estate`, if given, is borrowed: it has the fragments that other captures left. */
McxSctpReassembly *mcx_sctp_reassembly_new(McxSctpReassembly *estate);
void mcx_sctp_reassembly_free(McxSctpReassembly *shards);

/* Moves all fragments to the estate. */
void mcx_sctp_reassembly_bequeath(McxSctpReassembly *shards);

/* Delivers the message that the chunk completes, if it is SIP. */
void mcx_sctp_reassembly_take(McxSctpReassembly *shards, const McxPduSink *courier, const McxPacket *chunk);
