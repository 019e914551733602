/* Opens the layers that have ports. */
#include "net/packet.h"

#include "sip/framing.h"

static McxLayer layer_of_port(guint16 port, const McxPacket *payload)
{
    switch (port) {
    case 2152:
        return MCX_LAYER_GTP;
    case 4789:
    case 8472:
        return MCX_LAYER_VXLAN;
    case 4500: /* ESP, unless it is a key exchange or a keep-alive */
        return payload->size >= 4 && mcx_get32(payload->data) ? MCX_LAYER_ESP : MCX_LAYER_NOTHING;
    case 9899:
        return MCX_LAYER_SCTP;
    case MCX_SIP_PORT:
        if (payload->size < payload->length)
            return MCX_LAYER_CUT;
        /* SigComp */
        return payload->size > 0 && payload->data[0] >= 0xF8 ? MCX_LAYER_FOREIGN : MCX_LAYER_NOTHING;
    case 1701:  /* L2TP */
    case 2123:  /* GTP-C, whose port some use for user data */
    case 2268:  /* AMT */
    case 3386:  /* GTP version 0 */
    case 3544:  /* Teredo */
    case 4341:  /* LISP */
    case 4754:  /* GRE */
    case 4790:  /* VXLAN-GPE */
    case 5247:  /* CAPWAP */
    case 5555:  /* SigComp */
    case 6081:  /* Geneve */
    case 6635:  /* MPLS */
    case 6666:  /* SigComp */
    case 30030: /* Juniper's mirror */
    case 37008: /* TZSP */
        return MCX_LAYER_FOREIGN;
    default:
        return MCX_LAYER_NOTHING;
    }
}

static void set_ports(McxPacket *packet)
{
    packet->source.port = mcx_get16(packet->data);
    packet->destination.port = mcx_get16(packet->data + 2);
}

static McxLayer layer_of_datagram(const McxPacket *payload)
{
    gboolean rtp = payload->size > 0 && payload->data[0] >> 6 == 2;
    if (!rtp && mcx_framing_is_sip(payload->data, payload->size, payload->size < payload->length))
        return MCX_LAYER_MESSAGE;
    McxLayer layer = layer_of_port(payload->destination.port, payload);
    if (layer == MCX_LAYER_NOTHING)
        layer = layer_of_port(payload->source.port, payload);
    if (layer == MCX_LAYER_NOTHING && !rtp && mcx_framing_mentions_sip(payload->data, payload->size))
        return MCX_LAYER_FOREIGN;
    return layer;
}

void mcx_packet_decode_udp(McxPacket *packet)
{
    if (!mcx_packet_has(packet, 8))
        return;
    set_ports(packet);
    mcx_packet_limit(packet, MIN(mcx_get16(packet->data + 4), packet->length));
    if (mcx_packet_enter(packet, 8, MCX_LAYER_NOTHING))
        packet->layer = layer_of_datagram(packet);
}

void mcx_packet_decode_tcp(McxPacket *packet)
{
    if (!mcx_packet_has(packet, 20))
        return;
    const guint8 *tcp = packet->data;
    gsize header = (gsize)(tcp[12] >> 4) * 4;
    set_ports(packet);
    packet->segment.sequence = mcx_get32(tcp + 4);
    packet->segment.acknowledged = mcx_get32(tcp + 8);
    packet->segment.flags = tcp[13];
    mcx_packet_enter(packet, header, header < 20 ? MCX_LAYER_NOTHING : MCX_LAYER_SEGMENT);
}

gboolean mcx_packet_next_chunk(McxPacket *chunks, McxPacket *chunk)
{
    enum {
        DATA = 0,
        INTERLEAVED_DATA = 64,
        LAST = 1,
        FIRST = 2
    };
    while (chunks->size >= 4) {
        const guint8 *header = chunks->data;
        gsize length = MAX(mcx_get16(header + 2), 4);
        *chunk = *chunks;
        mcx_packet_limit(chunk, MIN(length, chunk->length));
        mcx_packet_enter(chunks, MIN((length + 3) / 4 * 4, chunks->size), chunks->layer);
        if (header[0] != DATA && header[0] != INTERLEAVED_DATA)
            continue;
        if (!mcx_packet_enter(chunk, header[0] == DATA ? 16 : 20, MCX_LAYER_NOTHING))
            return TRUE;
        chunk->sctp.first = (header[1] & FIRST) != 0;
        chunk->sctp.last = (header[1] & LAST) != 0;
        /* Interleaved fragments are numbered within their stream and message, the first with 0. */
        chunk->sctp.number = header[0] == DATA ? mcx_get32(header + 4)
                                               : (mcx_get32(header + 12) << 12) + ((guint32)header[9] << 24) +
                                                     (chunk->sctp.first ? 0 : mcx_get32(header + 16));
        if (!chunk->sctp.first || !chunk->sctp.last)
            chunk->layer = MCX_LAYER_SCTP_FRAGMENT;
        else if (mcx_framing_is_sip(chunk->data, chunk->size, chunk->size < chunk->length))
            chunk->layer = MCX_LAYER_MESSAGE;
        return TRUE;
    }
    return FALSE;
}

void mcx_packet_decode_sctp(McxPacket *packet)
{
    if (!mcx_packet_has(packet, 12))
        return;
    set_ports(packet);
    packet->sctp.association = mcx_get32(packet->data + 4);
    mcx_packet_enter(packet, 12, MCX_LAYER_CHUNKS);
}
