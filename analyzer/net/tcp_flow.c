#include "net/tcp_flow.h"

#include <string.h>

#include "base/limit.h"
#include "net/epan_bridge.h"
#include "net/sip_framer.h"
#include "sip/framing.h"

/* How long an idle connection is remembered when it is closed or carries no SIP. */
#define SHORT_MEMORY (60 * MCX_SECOND)
#define FULL_SWEEP_INTERVAL (10 * MCX_SECOND)

enum {
    FIRST_SWEEP = 1024
};

typedef struct {
    McxEndpoint ends[2]; /* the lower first */
    McxTcpStream streams[2];
    McxEpanBridge *bridge;
    gboolean is_sip;
    gboolean closed;
    McxTime last_seen;
    McxTime covered_until; /* once it is handed over */
} Connection;

static guint hash_ends(gconstpointer ends)
{
    return mcx_address_hash(ends, 2 * sizeof(McxEndpoint));
}

static gboolean equal_ends(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, 2 * sizeof(McxEndpoint)) == 0;
}

static void reset(Connection *connection)
{
    mcx_tcp_stream_clear(&connection->streams[0]);
    mcx_tcp_stream_clear(&connection->streams[1]);
    g_clear_pointer(&connection->bridge, g_free);
    connection->closed = FALSE;
}

static void free_connection(gpointer connection)
{
    reset(connection);
    g_free(connection);
}

McxTcpFlows mcx_tcp_flows_of(McxTcpFlows *carry_over, McxTime began)
{
    return (McxTcpFlows){g_hash_table_new_full(hash_ends, equal_ends, free_connection, NULL), carry_over,
                         FIRST_SWEEP, began, g_array_new(FALSE, FALSE, sizeof(McxSegmentOrigin))};
}

void mcx_tcp_flows_clear(McxTcpFlows *flows)
{
    g_hash_table_unref(flows->table);
    g_clear_pointer(&flows->unlisted, free_connection);
    g_array_unref(flows->origins);
}

static gboolean is_stale(gpointer key, G_GNUC_UNUSED gpointer value, gpointer now)
{
    const Connection *connection = key;
    gboolean of_use = !connection->closed && (connection->is_sip || connection->bridge);
    return *(McxTime *)now - connection->last_seen > (of_use ? MCX_CONNECTION_MEMORY : SHORT_MEMORY);
}

/* A full table is swept by time, or each new connection would cost a sweep. */
static gboolean make_room(McxTcpFlows *flows, McxEventSource *events)
{
    McxTime now = mcx_event_source_clock(events);
    guint size = g_hash_table_size(flows->table);
    if (size >= flows->next_sweep ||
        (size >= MCX_MAX_TCP_CONNECTIONS && now - flows->swept >= FULL_SWEEP_INTERVAL)) {
        size -= g_hash_table_foreach_remove(flows->table, is_stale, &now);
        flows->next_sweep = MAX(FIRST_SWEEP, 2 * size);
        flows->swept = now;
    }
    if (size >= MCX_MAX_TCP_CONNECTIONS)
        mcx_event_source_limit(events, MCX_MAX_TCP_CONNECTIONS, "TCP connections",
                               "In the others, only messages within one segment are read");
    return size < MCX_MAX_TCP_CONNECTIONS;
}

void mcx_tcp_flows_hand_over(McxTcpFlows *flows, McxEventSource *events)
{
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, flows->table);
    for (Connection *connection; g_hash_table_iter_next(&iterator, (gpointer *)&connection, NULL) &&
                                 make_room(flows->carry_over, events);) {
        g_hash_table_iter_steal(&iterator);
        connection->covered_until = mcx_event_source_clock(events);
        g_hash_table_add(flows->carry_over->table, connection);
    }
}

static Connection *inherit(const McxTcpFlows *flows, const McxEndpoint *ends)
{
    Connection *connection = NULL;
    if (!flows->carry_over ||
        !g_hash_table_steal_extended(flows->carry_over->table, ends, (gpointer *)&connection, NULL))
        return NULL;
    /* A TLS session cannot be joined again, but SIP can, and what was sent between captures is no hole. */
    if (connection->bridge)
        return connection;
    if (flows->began - connection->covered_until > MCX_HANDOVER_TIME)
        reset(connection);
    for (guint i = 0; i < 2; i++)
        if (connection->streams[i].state == MCX_STREAM_SEEN)
            connection->streams[i].state = MCX_STREAM_INHERITED;
    return connection;
}

/* Without room, the connection lasts for this one segment. */
static Connection *find_connection(McxTcpFlows *flows, McxEventSource *events, const McxPacket *segment,
                                   guint side)
{
    McxEndpoint ends[2];
    ends[side] = segment->source;
    ends[!side] = segment->destination;
    Connection *connection = g_hash_table_lookup(flows->table, ends);
    if (connection)
        return connection;

    connection = inherit(flows, ends);
    if (!connection)
        connection = g_memdup2(&(Connection){{ends[0], ends[1]}}, sizeof *connection);
    g_clear_pointer(&flows->unlisted, free_connection);
    if (make_room(flows, events))
        g_hash_table_add(flows->table, connection);
    else
        flows->unlisted = connection;
    return connection;
}

static void list_origins(GArray *origins, const McxPduSink *sink, const McxTcpData *fresh)
{
    g_array_set_size(origins, sink->earlier->len + 1);
    for (guint i = 0; i < origins->len; i++) {
        McxFrameRef at = i < sink->earlier->len ? g_array_index(sink->earlier, McxFrameRef, i)
                                                : mcx_event_source_frame_ref(sink->events);
        g_array_index(origins, McxSegmentOrigin, i) = (McxSegmentOrigin){fresh->start, fresh->end, at};
    }
}

static void frame_sip(McxTcpStream *stream, const McxTcpData *fresh, gpointer data)
{
    McxSipFramer *framer = data;
    list_origins(framer->origins, framer->sink, fresh);
    mcx_sip_framer_process(framer, stream, fresh);
}

static void hold_for_bridge(McxTcpStream *stream, const McxTcpData *fresh, gpointer data)
{
    const McxSipFramer *framer = data;
    list_origins(framer->origins, framer->sink, fresh);
    if (fresh->cut)
        mcx_pdu_sink_gap(framer->sink, framer->segment, MCX_LOSS_CUT);
    else
        mcx_tcp_ranges_add_bytes(&stream->ranges, framer->sink->events, fresh->start, fresh->data,
                                 fresh->size, framer->origins)
            ->harmless = TRUE;
}

static void classify(Connection *connection, const McxPacket *segment, guint side)
{
    if (!(segment->segment.flags & MCX_TCP_ACK) &&
        mcx_tcp_stream_is_new_syn(&connection->streams[side], segment))
        reset(connection);
    if (connection->is_sip || connection->bridge)
        return;
    McxEpanBridge *bridge = mcx_epan_bridge_new_for(segment);
    if (bridge) {
        reset(connection);
        connection->bridge = bridge;
    }
}

static void flush(Connection *connection, const McxPduSink *sink, gboolean expects_sip, gboolean decrypted)
{
    for (guint side = 0; side < 2; side++) {
        McxTcpStream *stream = &connection->streams[side];
        if (!stream->ranges.head)
            continue;
        if (expects_sip || connection->bridge)
            mcx_tcp_stream_add_pending_gaps(stream, sink->events, &connection->ends[side].address);
        if (connection->bridge) {
            McxPacket ends = {.source = connection->ends[side], .destination = connection->ends[!side]};
            mcx_epan_bridge_pass(connection->bridge, sink, stream, &ends, side, decrypted);
        }
        if (mcx_tcp_stream_prune(stream, connection->last_seen) && (expects_sip || connection->bridge))
            mcx_event_source_limit(sink->events, MCX_MAX_TCP_RANGES,
                                   "holes and unfinished parts in a TCP stream", "The oldest count as lost");
    }
}

gboolean mcx_tcp_flows_process(McxTcpFlows *flows, const McxPduSink *sink, const McxPacket *segment,
                               gboolean decrypted)
{
    guint side = memcmp(&segment->source, &segment->destination, sizeof(McxEndpoint)) > 0;
    Connection *connection = find_connection(flows, sink->events, segment, side);
    connection->last_seen = mcx_event_source_clock(sink->events);
    connection->closed |= (segment->segment.flags & (MCX_TCP_FIN | MCX_TCP_RST)) != 0;
    if (segment->segment.flags & MCX_TCP_RST)
        return TRUE;
    classify(connection, segment, side);

    gboolean on_sip_port = segment->source.port == MCX_SIP_PORT || segment->destination.port == MCX_SIP_PORT;
    McxSipFramer framer = {sink, segment, flows->origins, connection->is_sip || on_sip_port};
    mcx_tcp_stream_process(&connection->streams[side], sink->events, segment,
                           connection->bridge ? hold_for_bridge : frame_sip, &framer);
    if (segment->segment.flags & MCX_TCP_ACK)
        mcx_tcp_stream_acknowledge(&connection->streams[!side], sink->events, segment->segment.acknowledged);
    connection->is_sip |= framer.found_sip;
    flush(connection, sink, connection->is_sip || on_sip_port, decrypted);
    return connection->bridge ? sink->decode != NULL : connection->is_sip;
}
