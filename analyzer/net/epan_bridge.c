#include "net/epan_bridge.h"

#include <string.h>

#include "sip/framing.h"

#define GAP_TIMEOUT MCX_SECOND

enum {
    TLS_FIRST_TYPE = 20,
    TLS_APPLICATION_DATA = 23,
    TLS_HEADER = 5,
    TLS_LONGEST_RECORD = 16384 + 2048,
    /* Where Wireshark expects SIP over TLS, and HTTP. */
    TLS_PORT = 5061,
    HTTP_PORT = 80,
    LONGEST_PSEUDO_PACKET = 32768,
};

typedef struct {
    guint8 header[TLS_HEADER]; /* of the record that is under way */
    gsize offset;              /* within that record */
    gboolean out_of_sync;      /* a WebSocket frame's beginning was lost */
} Side;

struct McxEpanBridge {
    gboolean tls;
    gboolean lacks_handshake;
    guint64 serial;
    Side sides[2];
};

static gsize record_length(const guint8 *header)
{
    return (gsize)header[3] << 8 | header[4];
}

static gboolean is_record_header(const guint8 *header)
{
    return header[0] >= TLS_FIRST_TYPE && header[0] <= TLS_APPLICATION_DATA && header[1] == 3 &&
           header[2] <= 4 && record_length(header) <= TLS_LONGEST_RECORD;
}

static gboolean is_upgrade(const McxPacket *segment)
{
    const char *text = (const char *)segment->data;
    gssize size = (gssize)segment->size;
    return size > 4 && memcmp(text, "GET ", 4) == 0 &&
           (g_strstr_len(text, size, "websocket") || g_strstr_len(text, size, "WebSocket"));
}

/* Whether the bytes begin with a WebSocket frame that holds SIP. */
static gboolean is_websocket_frame(const guint8 *frame, gsize size)
{
    enum {
        FINAL = 0x80,
        TEXT = 1,
        BINARY = 2,
        MASKED = 0x80,
        LONG = 126
    };
    if (size < 32 || (frame[0] != (FINAL | TEXT) && frame[0] != (FINAL | BINARY)) ||
        (frame[1] & ~MASKED) != LONG)
        return FALSE;
    const guint8 *mask = frame[1] & MASKED ? frame + 4 : NULL;
    guint8 text[24];
    for (gsize i = 0; i < sizeof text; i++)
        text[i] = mask ? mask[4 + i] ^ mask[i % 4] : frame[4 + i];
    return mcx_framing_is_sip(text, sizeof text, TRUE);
}

McxEpanBridge *mcx_epan_bridge_new_for(const McxPacket *segment)
{
    static guint64 bridges;
    gboolean tls = segment->size >= TLS_HEADER && is_record_header(segment->data);
    gboolean midway = is_websocket_frame(segment->data, segment->size);
    if (!tls && !midway && !is_upgrade(segment))
        return NULL;
    return g_memdup2(&(McxEpanBridge){tls, midway, ++bridges}, sizeof(McxEpanBridge));
}

/* Whether the bytes end a record of application data, or cannot be told apart into records. */
static gboolean ends_application_data(Side *side, const guint8 *data, gsize size)
{
    gboolean ended = FALSE;
    for (gsize at = 0; at < size;) {
        while (side->offset < TLS_HEADER && at < size)
            side->header[side->offset++] = data[at++];
        if (side->offset < TLS_HEADER)
            break;
        if (!is_record_header(side->header)) {
            side->offset = 0;
            return TRUE;
        }
        gsize missing = TLS_HEADER + record_length(side->header) - side->offset;
        gsize step = MIN(missing, size - at);
        at += step;
        side->offset = step == missing ? 0 : side->offset + step;
        ended |= step == missing && side->header[0] == TLS_APPLICATION_DATA;
    }
    return ended;
}

static gboolean send_pseudo_packet(const McxEpanBridge *bridge, const McxPduSink *sink, const McxPacket *ends,
                                   guint side, guint64 position, const guint8 *data, gsize size)
{
    enum {
        TCP = 6,
        PUSH = 0x08
    };
    McxAddress addresses[2] = {{16, {0xFD, 0}}, {16, {0xFD, 1}}};
    for (guint i = 0; i < 2; i++)
        memcpy(addresses[i].bytes + 8, &bridge->serial, sizeof bridge->serial);
    guint16 port = g_htons(bridge->tls ? TLS_PORT : HTTP_PORT);
    struct {
        guint16 ports[2];
        guint32 sequence, acknowledged;
        guint8 header_length, flags;
        guint16 window, checksum, urgent;
    } tcp = {{port, port}, g_htonl((guint32)position), 0, 0x50, PUSH, G_MAXUINT16};

    g_autoptr(GByteArray) packet = g_byte_array_new();
    mcx_address_append_header(packet, &addresses[side], &addresses[!side], TCP, sizeof tcp + size);
    g_byte_array_append(packet, (const guint8 *)&tcp, sizeof tcp);
    g_byte_array_append(packet, data, (guint)size);
    return sink->decode(sink, &(McxPacket){MCX_LAYER_IP, packet->data, packet->len, packet->len}, ends);
}

static gboolean decode(McxEpanBridge *bridge, const McxPduSink *sink, const McxTcpRange *range,
                       const McxPacket *ends, guint side)
{
    if (bridge->lacks_handshake) {
        static const guint8 handshake[] = "GET / HTTP/1.1\r\n\r\n"
                                          "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n"
                                          "Connection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n\r\n";
        gsize size = sizeof handshake - 1;
        send_pseudo_packet(bridge, sink, ends, side, range->start - size, handshake, size);
        bridge->lacks_handshake = FALSE;
    }
    gboolean decrypted = FALSE;
    for (gsize at = 0; at < range->bytes->len; at += LONGEST_PSEUDO_PACKET)
        decrypted |= send_pseudo_packet(bridge, sink, ends, side, range->start + at, range->bytes->data + at,
                                        MIN(range->bytes->len - at, LONGEST_PSEUDO_PACKET));
    return decrypted;
}

static gboolean is_lost(const McxTcpRange *gap, const McxTcpStream *stream, const McxEventSource *events)
{
    if (stream->ranges.length == 1 && !gap->leading)
        return FALSE;
    return gap->leading || stream->acknowledged >= gap->end || mcx_event_source_expects_holes(events) ||
           mcx_event_source_clock(events) - gap->clock > GAP_TIMEOUT;
}

static void pass_bytes(McxEpanBridge *bridge, const McxPduSink *sink, const McxTcpRange *range,
                       const McxPacket *ends, guint side, gboolean decrypted)
{
    Side *state = &bridge->sides[side];
    /* Wireshark would take any bytes for a frame's length, and wait for that many. */
    state->out_of_sync = state->out_of_sync && !is_websocket_frame(range->bytes->data, range->bytes->len);
    if (state->out_of_sync) {
        mcx_pdu_sink_gap(sink, ends, MCX_LOSS_TCP_HOLE);
        return;
    }
    if (sink->decode && (!bridge->tls || sink->has_keys))
        decrypted = decode(bridge, sink, range, ends, side);
    if (bridge->tls && ends_application_data(state, range->bytes->data, range->bytes->len) && !decrypted)
        mcx_pdu_sink_gap(sink, ends, MCX_LOSS_TLS);
}

void mcx_epan_bridge_pass(McxEpanBridge *bridge, const McxPduSink *sink, McxTcpStream *stream,
                          const McxPacket *ends, guint side, gboolean decrypted)
{
    McxTcpRange *range = NULL;
    while ((range = g_queue_peek_head(&stream->ranges)) &&
           (range->bytes || is_lost(range, stream, sink->events))) {
        if (range->bytes)
            pass_bytes(bridge, sink, range, ends, side, decrypted);
        else if (!range->leading)
            bridge->sides[side] = (Side){.out_of_sync = !bridge->tls};
        mcx_tcp_ranges_remove(&stream->ranges, range);
    }
}
