/*
 * TLS and WebSocket are Wireshark's to decode. It gets their bytes in order, once, and under addresses of
 * their own, so that neither the port, nor the carrier, nor an overlapping capture can disturb it. Their
 * messages have no pieces, since those frames prove nothing without the whole connection.
 */
#pragma once

#include "capture/transport/courier.h"
#include "capture/transport/stream.h"

typedef struct McxRelay McxRelay;

/* NULL unless the segment shows its connection to be TLS or WebSocket. */
McxRelay *mcx_relay_new_for(const McxParcel *segment);
void mcx_relay_free(McxRelay *relay);

/*
 * Passes on the bytes that the stream holds, as far as no gap is worth waiting for. `ends` has the stream's
 * endpoints, and `side` tells the two directions apart. Inside Wireshark, `decrypted` says what it made of
 * this frame.
 */
void mcx_relay_pass(McxRelay *relay, const McxCourier *courier, McxStream *stream, const McxParcel *ends,
                    guint side, gboolean decrypted);
