/* Cuts a TCP stream into SIP messages. Each is delivered once it is whole, whatever is missing before it. */
#pragma once

#include "capture/transport/courier.h"
#include "capture/transport/stream.h"

typedef struct {
    const McxCourier *courier;
    const McxParcel *segment;
    GArray *shares;       /* McxShare: the frames that hold the segment */
    gboolean expects_sip; /* only then are unreadable bytes reported */
    gboolean found_sip;
} McxSplitter;

void mcx_splitter_take(McxSplitter *splitter, McxStream *stream, const McxNews *news);
