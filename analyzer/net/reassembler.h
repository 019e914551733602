/* One capture's transport state: from opened packets to SIP messages and to what could not be read. */
#pragma once

#include "net/tcp_flow.h"

typedef struct McxReassembler McxReassembler;

/*
 * For a capture that `began` then. `carry_over`, if given, is borrowed: a reassembler of no capture, through
 * which what one capture leaves unfinished passes to the capture that finishes it.
 */
McxReassembler *mcx_reassembler_new(McxReassembler *carry_over, McxTime began);
void mcx_reassembler_free(McxReassembler *reassembler);

/* The capture of `events` ends. */
void mcx_reassembler_hand_over(McxReassembler *reassembler, McxEventSource *events);

/*
 * The packet is opened to its end. It adds to `sink->earlier`, which the caller empties for each
 * frame. FALSE when Wireshark's view of the frame counts instead: then deliver the messages that it found,
 * with `packet` as their ends. `decrypted` says whether it decrypted TLS in this frame.
 */
gboolean mcx_reassembler_process(McxReassembler *reassembler, const McxPduSink *sink, McxPacket *packet,
                                 gboolean decrypted);
