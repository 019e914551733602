#include "net/tcp_flow.h"

#include <string.h>

#include "net/epan_bridge.h"
#include "net/sip_framer.h"
#include "sip/framing.h"

/* How long an idle connection is remembered when it is closed or carries no SIP. */
#define SHORT_MEMORY (60 * MCX_SECOND)

enum {
    FIRST_SWEEP = 1024,
    MAX_CONNECTIONS = 500000
};

typedef struct {
    McxEndpoint ends[2]; /* the lower first */
    McxTcpStream streams[2];
    McxEpanBridge *relay;
    gboolean is_sip;
    gboolean closed;
    McxTime last_seen;
    McxTime covered_until; /* in the estate */
} Connection;

struct McxTcpFlows {
    GHashTable *table; /* a set of Connection */
    McxTcpFlows *estate;
    guint next_sweep;
    McxTime began;
    GArray *shares;
};

/* One segment on its way through a connection. */
typedef struct {
    Connection *connection;
    McxSipFramer splitter;
} Passage;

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
    g_clear_pointer(&connection->relay, mcx_epan_bridge_free);
    connection->closed = FALSE;
}

static void free_connection(gpointer connection)
{
    reset(connection);
    g_free(connection);
}

McxTcpFlows *mcx_tcp_flows_new(McxTcpFlows *estate, McxTime began)
{
    McxTcpFlows *connections = g_new(McxTcpFlows, 1);
    *connections = (McxTcpFlows){g_hash_table_new_full(hash_ends, equal_ends, free_connection, NULL), estate,
                                 FIRST_SWEEP, began, g_array_new(FALSE, FALSE, sizeof(McxSegmentOrigin))};
    return connections;
}

void mcx_tcp_flows_free(McxTcpFlows *connections)
{
    g_hash_table_unref(connections->table);
    g_array_unref(connections->shares);
    g_free(connections);
}

static gboolean is_stale(gpointer key, G_GNUC_UNUSED gpointer value, gpointer now)
{
    const Connection *connection = key;
    gboolean of_use = !connection->closed && (connection->is_sip || connection->relay);
    return *(McxTime *)now - connection->last_seen > (of_use ? MCX_CONNECTION_MEMORY : SHORT_MEMORY);
}

static void make_room(McxTcpFlows *connections, McxTime now)
{
    if (g_hash_table_size(connections->table) < connections->next_sweep)
        return;
    g_hash_table_foreach_remove(connections->table, is_stale, &now);
    if (g_hash_table_size(connections->table) >= MAX_CONNECTIONS)
        g_hash_table_remove_all(connections->table);
    connections->next_sweep = MAX(FIRST_SWEEP, 2 * g_hash_table_size(connections->table));
}

void mcx_tcp_flows_bequeath(McxTcpFlows *connections, McxTime clock)
{
    make_room(connections->estate, clock);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, connections->table);
    for (Connection *connection; g_hash_table_iter_next(&iterator, (gpointer *)&connection, NULL);) {
        g_hash_table_iter_steal(&iterator);
        connection->covered_until = clock;
        g_hash_table_add(connections->estate->table, connection);
    }
}

static Connection *inherit(const McxTcpFlows *connections, const McxEndpoint *ends)
{
    Connection *connection = NULL;
    if (!connections->estate ||
        !g_hash_table_steal_extended(connections->estate->table, ends, (gpointer *)&connection, NULL))
        return NULL;
    /* A TLS session cannot be joined again, but SIP can, and what was sent between captures is no hole. */
    if (connection->relay)
        return connection;
    if (connections->began - connection->covered_until > MCX_HANDOVER_TIME)
        reset(connection);
    for (guint i = 0; i < 2; i++)
        if (connection->streams[i].state == MCX_STREAM_SEEN)
            connection->streams[i].state = MCX_STREAM_INHERITED;
    return connection;
}

static Connection *find_connection(McxTcpFlows *connections, const McxPacket *segment, guint side,
                                   McxTime now)
{
    McxEndpoint ends[2];
    ends[side] = segment->source;
    ends[!side] = segment->destination;
    Connection *connection = g_hash_table_lookup(connections->table, ends);
    if (connection)
        return connection;

    connection = inherit(connections, ends);
    if (!connection) {
        connection = g_new(Connection, 1);
        *connection = (Connection){{ends[0], ends[1]}};
    }
    make_room(connections, now);
    g_hash_table_add(connections->table, connection);
    return connection;
}

static void list_shares(GArray *shares, const McxPduSink *courier, const McxTcpData *news)
{
    g_array_set_size(shares, courier->pieces->len + 1);
    for (guint i = 0; i < shares->len; i++) {
        McxFrameRef at = i < courier->pieces->len ? g_array_index(courier->pieces, McxFrameRef, i)
                                                  : mcx_event_source_place(courier->probe);
        g_array_index(shares, McxSegmentOrigin, i) = (McxSegmentOrigin){news->start, news->end, at};
    }
}

static void take_news(McxTcpStream *stream, const McxTcpData *news, gpointer data)
{
    Passage *passage = data;
    McxSipFramer *splitter = &passage->splitter;
    list_shares(splitter->shares, splitter->courier, news);
    if (!passage->connection->relay)
        mcx_sip_framer_take(splitter, stream, news);
    else if (news->cut)
        mcx_pdu_sink_gap(splitter->courier, splitter->segment, MCX_LOSS_CUT);
    else
        mcx_tcp_ranges_add_bytes(&stream->spans, splitter->courier->probe, news->start, news->data,
                                 news->size, splitter->shares)
            ->harmless = TRUE;
}

static void classify(Connection *connection, const McxPacket *segment, guint side)
{
    if (!(segment->segment.flags & MCX_TCP_ACK) &&
        mcx_tcp_stream_is_new_syn(&connection->streams[side], segment))
        reset(connection);
    if (connection->is_sip || connection->relay)
        return;
    McxEpanBridge *relay = mcx_epan_bridge_new_for(segment);
    if (relay) {
        reset(connection);
        connection->relay = relay;
    }
}

static void review(Connection *connection, const McxPduSink *courier, gboolean expects_sip,
                   gboolean decrypted)
{
    for (guint side = 0; side < 2; side++) {
        McxTcpStream *stream = &connection->streams[side];
        if (!stream->spans.head)
            continue;
        if (expects_sip || connection->relay)
            mcx_tcp_stream_doubt(stream, courier->probe, &connection->ends[side].address);
        if (connection->relay) {
            McxPacket ends = {.source = connection->ends[side], .destination = connection->ends[!side]};
            mcx_epan_bridge_pass(connection->relay, courier, stream, &ends, side, decrypted);
        }
        mcx_tcp_stream_prune(stream, connection->last_seen);
    }
}

gboolean mcx_tcp_flows_take(McxTcpFlows *connections, const McxPduSink *courier, const McxPacket *segment,
                            gboolean decrypted)
{
    McxTime now = mcx_event_source_clock(courier->probe);
    guint side = memcmp(&segment->source, &segment->destination, sizeof(McxEndpoint)) > 0;
    Connection *connection = find_connection(connections, segment, side, now);
    connection->last_seen = now;
    connection->closed |= (segment->segment.flags & (MCX_TCP_FIN | MCX_TCP_RST)) != 0;
    if (segment->segment.flags & MCX_TCP_RST)
        return TRUE;
    classify(connection, segment, side);

    gboolean on_sip_port = segment->source.port == MCX_SIP_PORT || segment->destination.port == MCX_SIP_PORT;
    Passage passage = {connection,
                       {courier, segment, connections->shares, connection->is_sip || on_sip_port}};
    mcx_tcp_stream_take(&connection->streams[side], courier->probe, segment, take_news, &passage);
    if (segment->segment.flags & MCX_TCP_ACK)
        mcx_tcp_stream_acknowledge(&connection->streams[!side], courier->probe,
                                   segment->segment.acknowledged);
    connection->is_sip |= passage.splitter.found_sip;
    review(connection, courier, connection->is_sip || on_sip_port, decrypted);
    return connection->relay ? courier->decode != NULL : connection->is_sip;
}
