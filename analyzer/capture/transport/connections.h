/* One capture's TCP connections. */
#pragma once

#include "capture/transport/courier.h"

/* A capture that begins this soon after another has ended may be the next file of its ring buffer. */
#define MCX_HANDOVER_TIME (5 * MCX_SECOND)
/* A connection that is idle for longer may be forgotten, and is then joined again in mid-stream. */
#define MCX_CONNECTION_MEMORY (3600 * MCX_SECOND)

typedef struct McxConnections McxConnections;

/* For a capture that `began` then. `estate`, if given, is borrowed: it has other captures' connections. */
McxConnections *mcx_connections_new(McxConnections *estate, McxTime began);
void mcx_connections_free(McxConnections *connections);

/* Moves all connections to the estate. The capture's coverage ends at `clock`. */
void mcx_connections_bequeath(McxConnections *connections, McxTime clock);

/*
 * Delivers what the segment completes. FALSE when the connection's messages, if it has any, are not found
 * here, so that Wireshark's view of the frame counts. `decrypted` is part of that view.
 */
gboolean mcx_connections_take(McxConnections *connections, const McxCourier *courier,
                              const McxParcel *segment, gboolean decrypted);
