/* An event as a case file holds it: without secrets, and without its capture's name and shift. */
#pragma once

#include "base/slice.h"
#include "store/captures.h"

typedef struct {
    McxInputEvent event;
    McxSipPdu pdu;        /* what `event.pdu` points to */
    GPtrArray *pieces;    /* McxFrameRef: the PDU's */
    gboolean is_verbatim; /* the PDU had nothing to redact */
    gboolean is_format1;
} McxStoredEvent;

/* Appends the stored form. A MESSAGE must be decoded already; `decoder` must keep no text. */
void mcx_stored_event_encode(const McxInputEvent *event, McxDecoder *decoder, GString *out);

/* With the capture's name and shift. The bytes must outlive it. NULL when they are damaged. */
McxStoredEvent *mcx_stored_event_decode(McxSlice bytes, const McxCaseCapture *capture);

void mcx_stored_event_free(McxStoredEvent *stored);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxStoredEvent, mcx_stored_event_free)
