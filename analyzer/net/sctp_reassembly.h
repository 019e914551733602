/* Puts one capture's SCTP fragments together, and notices those that stay incomplete. */
#pragma once

#include "net/pdu_sink.h"

typedef struct McxSctpReassembly {
    struct McxSctpReassembly *carry_over; /* borrowed, or NULL: the fragments that other captures left */
    GQueue queue;                         /* by age */
} McxSctpReassembly;

void mcx_sctp_reassembly_clear(McxSctpReassembly *reassembly);

/* Moves all fragments to `carry_over`. */
void mcx_sctp_reassembly_hand_over(McxSctpReassembly *reassembly, McxEventSource *events);

/* Delivers the message that the chunk completes, if it is SIP. */
void mcx_sctp_reassembly_process(McxSctpReassembly *reassembly, const McxPduSink *sink,
                                 const McxPacket *chunk);
