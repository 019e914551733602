/* One capture's transport state: from opened parcels to SIP messages and to what could not be read. */
#pragma once

#include "net/tcp_flow.h"

typedef struct McxReassembler McxReassembler;

/*
 * For a capture that `began` then. `estate`, if given, is borrowed: a carrier of no capture, through which
 * what one capture leaves unfinished passes to the capture that finishes it.
 */
McxReassembler *mcx_reassembler_new(McxReassembler *estate, McxTime began);
void mcx_reassembler_free(McxReassembler *carrier);

/* The capture ends at `clock`. */
void mcx_reassembler_bequeath(McxReassembler *carrier, McxTime clock);

/*
 * Takes a parcel that is opened to its end. It adds to the courier's pieces, which are emptied for each
 * frame. FALSE when Wireshark's view of the frame counts instead: then deliver the messages that it found,
 * with `parcel` as their ends. `decrypted` says whether it decrypted TLS in this frame.
 */
gboolean mcx_reassembler_take(McxReassembler *carrier, const McxPduSink *courier, McxPacket *parcel,
                              gboolean decrypted);
