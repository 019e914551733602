/* One capture's TCP connections. */
#pragma once

#include "net/pdu_sink.h"

/* A capture that begins this soon after another has ended may be the next file of its ring buffer. */
#define MCX_HANDOVER_TIME (5 * MCX_SECOND)
/* A connection that is idle for longer may be forgotten, and is then joined again in mid-stream. */
#define MCX_CONNECTION_MEMORY (3600 * MCX_SECOND)

typedef struct McxTcpFlows {
    GHashTable *table;              /* a set of connections */
    struct McxTcpFlows *carry_over; /* borrowed, or NULL: other captures' connections */
    guint next_sweep;
    McxTime began; /* the capture */
    GArray *origins;
    McxTime swept;
    gpointer unlisted; /* the latest connection that found no room */
} McxTcpFlows;

McxTcpFlows mcx_tcp_flows_of(McxTcpFlows *carry_over, McxTime began);
void mcx_tcp_flows_clear(McxTcpFlows *flows);

/* Moves all connections to `carry_over`. The capture of `events` ends. */
void mcx_tcp_flows_hand_over(McxTcpFlows *flows, McxEventSource *events);

/*
 * Delivers what the segment completes. FALSE when the connection's messages, if it has any, are not found
 * here, so that Wireshark's view of the frame counts. `decrypted` is part of that view.
 */
gboolean mcx_tcp_flows_process(McxTcpFlows *flows, const McxPduSink *sink, const McxPacket *segment,
                               gboolean decrypted);
