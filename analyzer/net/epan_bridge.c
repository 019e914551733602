#include "net/epan_bridge.h"

#include <string.h>

#include "sip/framing.h"

#define GAP_PATIENCE MCX_SECOND

enum {
    TLS_FIRST_TYPE = 20,
    TLS_APPLICATION_DATA = 23,
    TLS_HEADER = 5,
    TLS_LONGEST_RECORD = 16384 + 2048,
    /* Where Wireshark expects SIP over TLS, and HTTP. */
    TLS_PORT = 5061,
    HTTP_PORT = 80,
    LONGEST_STAND_IN = 32768,
};

typedef struct {
    guint8 header[TLS_HEADER]; /* of the record that is under way */
    gsize offset;              /* within that record */
    gboolean astray;           /* a WebSocket frame's beginning was lost */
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
    static guint64 relays;
    gboolean tls = segment->size >= TLS_HEADER && is_record_header(segment->data);
    gboolean midway = is_websocket_frame(segment->data, segment->size);
    if (!tls && !midway && !is_upgrade(segment))
        return NULL;
    McxEpanBridge *relay = g_new(McxEpanBridge, 1);
    *relay = (McxEpanBridge){tls, midway, ++relays};
    return relay;
}

void mcx_epan_bridge_free(McxEpanBridge *relay)
{
    g_free(relay);
}

/* Whether the bytes end a record of application data, or cannot be told apart into records. */
static gboolean ends_secret(Side *side, const guint8 *data, gsize size)
{
    gboolean secret = FALSE;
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
        secret |= step == missing && side->header[0] == TLS_APPLICATION_DATA;
    }
    return secret;
}

static gboolean send_stand_in(const McxEpanBridge *relay, const McxPduSink *courier, const McxPacket *ends,
                              guint side, guint64 position, const guint8 *data, gsize size)
{
    enum {
        TCP = 6,
        PUSH = 0x08
    };
    McxAddress addresses[2] = {{16, {0xFD, 0}}, {16, {0xFD, 1}}};
    for (guint i = 0; i < 2; i++)
        memcpy(addresses[i].bytes + 8, &relay->serial, sizeof relay->serial);
    guint16 port = g_htons(relay->tls ? TLS_PORT : HTTP_PORT);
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
    return courier->decode(courier, &(McxPacket){MCX_LAYER_IP, packet->data, packet->len, packet->len}, ends);
}

static gboolean decode(McxEpanBridge *relay, const McxPduSink *courier, const McxTcpRange *span,
                       const McxPacket *ends, guint side)
{
    if (relay->lacks_handshake) {
        static const guint8 handshake[] = "GET / HTTP/1.1\r\n\r\n"
                                          "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n"
                                          "Connection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n\r\n";
        gsize size = sizeof handshake - 1;
        send_stand_in(relay, courier, ends, side, span->start - size, handshake, size);
        relay->lacks_handshake = FALSE;
    }
    gboolean decrypted = FALSE;
    for (gsize at = 0; at < span->bytes->len; at += LONGEST_STAND_IN)
        decrypted |= send_stand_in(relay, courier, ends, side, span->start + at, span->bytes->data + at,
                                   MIN(span->bytes->len - at, LONGEST_STAND_IN));
    return decrypted;
}

static gboolean is_lost(const McxTcpRange *gap, const McxTcpStream *stream, const McxEventSource *probe)
{
    if (stream->spans.length == 1 && !gap->leading)
        return FALSE;
    return gap->leading || stream->acknowledged >= gap->end || mcx_event_source_expects_holes(probe) ||
           mcx_event_source_clock(probe) - gap->clock > GAP_PATIENCE;
}

static void pass_bytes(McxEpanBridge *relay, const McxPduSink *courier, const McxTcpRange *span,
                       const McxPacket *ends, guint side, gboolean decrypted)
{
    Side *state = &relay->sides[side];
    /* Wireshark would take any bytes for a frame's length, and wait for that many. */
    state->astray = state->astray && !is_websocket_frame(span->bytes->data, span->bytes->len);
    if (state->astray) {
        mcx_pdu_sink_gap(courier, ends, MCX_LOSS_TCP_HOLE);
        return;
    }
    if (courier->decode && (!relay->tls || courier->has_keys))
        decrypted = decode(relay, courier, span, ends, side);
    if (relay->tls && ends_secret(state, span->bytes->data, span->bytes->len) && !decrypted)
        mcx_pdu_sink_gap(courier, ends, MCX_LOSS_TLS);
}

void mcx_epan_bridge_pass(McxEpanBridge *relay, const McxPduSink *courier, McxTcpStream *stream,
                          const McxPacket *ends, guint side, gboolean decrypted)
{
    McxTcpRange *span = NULL;
    while ((span = g_queue_peek_head(&stream->spans)) &&
           (span->bytes || is_lost(span, stream, courier->probe))) {
        if (span->bytes)
            pass_bytes(relay, courier, span, ends, side, decrypted);
        else if (!span->leading)
            relay->sides[side] = (Side){.astray = !relay->tls};
        mcx_tcp_ranges_remove(&stream->spans, span);
    }
}
