#include "net/packet_offsets.h"

#include "base/hash.h"

static void add(McxPacketOffsets *offsets, McxHeaderOffset header)
{
    if (offsets->count < G_N_ELEMENTS(offsets->headers))
        offsets->headers[offsets->count++] = header;
}

/* The packet stands at a header, which is `at` bytes into the frame. */
static void note_header(McxPacketOffsets *offsets, const McxPacket *packet, guint at)
{
    gboolean is_summed_gre = packet->layer == MCX_LAYER_GRE && packet->size > 0 && packet->data[0] & 0x80;
    guint checksum = packet->layer == MCX_LAYER_UDP   ? 6
                     : packet->layer == MCX_LAYER_TCP ? 16
                     : is_summed_gre                  ? 4
                                                      : 0;
    /* Zero means that the sender computed none. */
    if (checksum && checksum + 2 <= packet->size && mcx_get16(packet->data + checksum))
        add(offsets, (McxHeaderOffset){MCX_HEADER_CHECKSUM, at + checksum});
    else if (packet->layer == MCX_LAYER_SCTP && packet->size == packet->length)
        add(offsets, (McxHeaderOffset){MCX_HEADER_SCTP, at});
    else if (packet->layer == MCX_LAYER_IP && !packet->source.address.size)
        offsets->link_end = at;
}

static void note_fragment(McxPacketOffsets *offsets, const McxPacket *packet)
{
    McxAddress ends[] = {packet->source.address, packet->destination.address};
    add(offsets,
        (McxHeaderOffset){packet->fragment.offset ? MCX_HEADER_LATER_FRAGMENT : MCX_HEADER_FIRST_FRAGMENT,
                          .datagram = mcx_hash_stable(packet->fragment.id, ends, sizeof ends)});
}

/* ESP names its content in its trailer, which a first fragment lacks. So each decoder gets a try. */
static void enter_esp_without_trailer(McxPacket *packet)
{
    static const McxLayer layers[] = {MCX_LAYER_UDP, MCX_LAYER_IP, MCX_LAYER_TCP};
    gboolean has_content = mcx_packet_enter(packet, 8, MCX_LAYER_CIPHER);
    for (guint i = 0; has_content && i < G_N_ELEMENTS(layers) && packet->layer == MCX_LAYER_CIPHER; i++) {
        McxPacket inner = *packet;
        inner.layer = layers[i];
        mcx_packet_decode_all(&inner);
        if (inner.layer == MCX_LAYER_MESSAGE || inner.layer == MCX_LAYER_SEGMENT)
            packet->layer = layers[i];
    }
}

McxPacketOffsets mcx_packet_offsets_of(McxPacket packet)
{
    McxPacketOffsets offsets = {0};
    const guint8 *start = packet.data;
    while (packet.layer < MCX_LAYER_MESSAGE) {
        note_header(&offsets, &packet, (guint)(packet.data - start));
        if (packet.layer == MCX_LAYER_ESP && packet.size < packet.length)
            enter_esp_without_trailer(&packet);
        else
            mcx_packet_decode(&packet);
        while (packet.layer == MCX_LAYER_FRAGMENT && packet.fragment.offset == 0) {
            note_fragment(&offsets, &packet);
            mcx_packet_enter_first_fragment(&packet);
        }
    }
    if (packet.layer == MCX_LAYER_FRAGMENT)
        note_fragment(&offsets, &packet);
    else if (packet.layer != MCX_LAYER_MESSAGE && packet.layer != MCX_LAYER_SEGMENT &&
             packet.layer != MCX_LAYER_CHUNKS)
        return offsets;
    offsets.payload = (guint)(packet.data - start);
    offsets.payload_end = offsets.payload + (guint)packet.size;
    offsets.is_tcp = packet.layer == MCX_LAYER_SEGMENT;
    return offsets;
}
