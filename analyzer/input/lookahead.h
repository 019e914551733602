/*
 * Reads a long file on the other cores. They pass over frames that cannot hold SIP, and decode whole messages
 * ahead of time. The result depends on its packet alone, so only the speed changes.
 */
#pragma once

#include "mcx/event.h"
#include "wireshark/capture_file.h"

typedef struct McxLookahead McxLookahead;

/* It borrows the file and reads on from where that stands. NULL when there is no core to spare. */
McxLookahead *mcx_lookahead_new(McxCaptureFile *file, gboolean keep_text);
void mcx_lookahead_free(McxLookahead *lookahead);

/* As mcx_capture_file_read. A frame that was passed over has only its time and progress. */
McxFrame *mcx_lookahead_read(McxLookahead *lookahead, GError **error);

/* Lends the event its message, if its PDU was decoded ahead in the frame that was read last. */
void mcx_lookahead_lend_message(const McxLookahead *lookahead, McxInputEvent *event);
