/* Opens the link layers, IP and its tunnels. */
#include "net/packet.h"

#include <string.h>

enum {
    IP_HOP_BY_HOP = 0,
    IP_ICMP = 1,
    IP_IGMP = 2,
    IP_IPV4 = 4,
    IP_TCP = 6,
    IP_UDP = 17,
    IP_IPV6 = 41,
    IP_ROUTING = 43,
    IP_FRAGMENT = 44,
    IP_GRE = 47,
    IP_ESP = 50,
    IP_AH = 51,
    IP_ICMPV6 = 58,
    IP_NO_NEXT = 59,
    IP_OPTIONS = 60,
    IP_OSPF = 89,
    IP_VRRP = 112,
    IP_SCTP = 132,
};

static McxLayer layer_of_ether_type(guint16 type)
{
    switch (type) {
    case 0x0800:
    case 0x86DD:
        return MCX_LAYER_IP;
    case 0x6558:
        return MCX_LAYER_ETHERNET;
    case 0x0806: /* ARP */
    case 0x8809: /* LACP */
    case 0x88CC: /* LLDP */
    case 0x88F7: /* PTP */
        return MCX_LAYER_NOTHING;
    default:
        return MCX_LAYER_FOREIGN;
    }
}

static void open_link(McxPacket *packet, gsize type_offset, gsize header)
{
    if (!mcx_packet_has(packet, header))
        return;
    guint16 type = mcx_get16(packet->data + type_offset);
    for (; type == 0x8100 || type == 0x88A8 || type == 0x9100; header += 4) {
        if (!mcx_packet_has(packet, header + 4))
            return;
        type = mcx_get16(packet->data + header + 2);
    }
    gboolean spanning_tree = type <= 1500 && packet->size > header && packet->data[header] == 0x42;
    mcx_packet_enter(packet, header, spanning_tree ? MCX_LAYER_NOTHING : layer_of_ether_type(type));
}

static McxLayer layer_of_protocol(guint8 protocol)
{
    switch (protocol) {
    case IP_UDP:
        return MCX_LAYER_UDP;
    case IP_TCP:
        return MCX_LAYER_TCP;
    case IP_SCTP:
        return MCX_LAYER_SCTP;
    case IP_ESP:
        return MCX_LAYER_ESP;
    case IP_GRE:
        return MCX_LAYER_GRE;
    case IP_IPV4:
    case IP_IPV6:
        return MCX_LAYER_IP;
    case IP_ICMP:
    case IP_ICMPV6:
    case IP_IGMP:
    case IP_NO_NEXT:
    case IP_OSPF:
    case IP_VRRP:
        return MCX_LAYER_NOTHING;
    default:
        return MCX_LAYER_FOREIGN;
    }
}

static inline void set_addresses(McxPacket *packet, const guint8 *both, guint8 size)
{
    packet->source = packet->destination = (McxEndpoint){.address.size = size};
    memcpy(packet->source.address.bytes, both, size);
    memcpy(packet->destination.address.bytes, both + size, size);
}

static gboolean is_extension(guint8 protocol)
{
    return protocol == IP_HOP_BY_HOP || protocol == IP_ROUTING || protocol == IP_OPTIONS ||
           protocol == IP_FRAGMENT || protocol == IP_AH;
}

static void enter_fragment(McxPacket *packet, gsize header, guint8 protocol)
{
    packet->fragment.protocol = protocol;
    mcx_packet_enter(packet, header,
                     layer_of_protocol(protocol) == MCX_LAYER_NOTHING ? MCX_LAYER_NOTHING
                                                                      : MCX_LAYER_FRAGMENT);
}

static void enter_protocol(McxPacket *packet, gsize header, guint8 protocol)
{
    while (is_extension(protocol)) {
        if (!mcx_packet_has(packet, header + 8))
            return;
        const guint8 *extension = packet->data + header;
        if (protocol == IP_FRAGMENT && (mcx_get16(extension + 2) & 0xFFF9)) {
            packet->fragment.id = mcx_get32(extension + 4);
            packet->fragment.offset = mcx_get16(extension + 2) & 0xFFF8;
            packet->fragment.last = !(extension[3] & 1);
            enter_fragment(packet, header + 8, extension[0]);
            return;
        }
        header += 8 + (gsize)extension[1] * (protocol == IP_FRAGMENT ? 0 : protocol == IP_AH ? 4 : 8);
        protocol = extension[0];
    }
    mcx_packet_enter(packet, header, layer_of_protocol(protocol));
}

static void open_ipv4(McxPacket *packet)
{
    const guint8 *ip = packet->data;
    gsize header = (gsize)(ip[0] & 0x0F) * 4;
    set_addresses(packet, ip + 12, 4);
    mcx_packet_limit(packet, mcx_get16(ip + 2));
    if (header < 20) {
        packet->layer = MCX_LAYER_NOTHING;
    } else if (mcx_get16(ip + 6) & 0x3FFF) {
        packet->fragment.id = mcx_get16(ip + 4);
        packet->fragment.offset = (mcx_get16(ip + 6) & 0x1FFF) * 8U;
        packet->fragment.last = !(ip[6] & 0x20);
        enter_fragment(packet, header, ip[9]);
    } else {
        enter_protocol(packet, header, ip[9]);
    }
}

static void open_ip(McxPacket *packet)
{
    if (!mcx_packet_has(packet, 20))
        return;
    const guint8 *ip = packet->data;
    if (ip[0] >> 4 == 4) {
        open_ipv4(packet);
    } else if (ip[0] >> 4 != 6) {
        packet->layer = MCX_LAYER_FOREIGN;
    } else if (mcx_packet_has(packet, 40)) {
        set_addresses(packet, ip + 8, 16);
        mcx_packet_limit(packet, mcx_get16(ip + 4) ? 40U + mcx_get16(ip + 4) : 0);
        enter_protocol(packet, 40, ip[6]);
    }
}

static void open_gre(McxPacket *packet)
{
    if (!mcx_packet_has(packet, 4))
        return;
    guint16 flags = mcx_get16(packet->data);
    gsize options = (flags >> 15 & 1) + (flags >> 13 & 1) + (flags >> 12 & 1);
    mcx_packet_enter(packet, 4 + 4 * options,
                     flags & 0x4FFF ? MCX_LAYER_FOREIGN : layer_of_ether_type(mcx_get16(packet->data + 2)));
}

/* Whether the bytes of an ESP payload read as this protocol. Cipher text must almost never do so. */
static gboolean is_plain(guint8 protocol, const guint8 *data, gsize size)
{
    switch (protocol) {
    case IP_UDP:
        return size >= 8 && mcx_get16(data + 4) == size;
    case IP_TCP:
        return size >= 20 && data[12] >= 0x50 && (data[12] & 0x0E) == 0 && mcx_get16(data + 18) == 0;
    case IP_IPV4:
        return size >= 20 && data[0] >> 4 == 4 && mcx_get16(data + 2) == size;
    case IP_IPV6:
        return size >= 40 && data[0] >> 4 == 6 && mcx_get16(data + 4) == size - 40;
    case IP_SCTP:
        return size >= 16 && size % 4 == 0 && data[12] < 16 && data[13] < 16 &&
               mcx_get16(data + 14) <= size - 12;
    case IP_GRE:
        return size >= 4 && layer_of_ether_type(mcx_get16(data + 2)) != MCX_LAYER_FOREIGN;
    default:
        return FALSE;
    }
}

/* Nothing says that ESP is unencrypted, or how long its check value is (RFC 5879). */
static void open_esp(McxPacket *packet)
{
    static const struct {
        gsize vector, check;
    } shapes[] = {{0, 12}, {0, 16}, {0, 24}, {0, 32}, {8, 16}};
    if (!mcx_packet_has(packet, MAX(packet->length, 8)))
        return;
    for (gsize i = 0; i < G_N_ELEMENTS(shapes); i++) {
        gsize header = 8 + shapes[i].vector;
        if (packet->size < header + 2 + shapes[i].check)
            continue;
        gsize padded = packet->size - header - 2 - shapes[i].check;
        const guint8 *trailer = packet->data + header + padded;
        if (trailer[0] < padded && is_plain(trailer[1], packet->data + header, padded - trailer[0])) {
            mcx_packet_limit(packet, header + padded - trailer[0]);
            mcx_packet_enter(packet, header, layer_of_protocol(trailer[1]));
            return;
        }
    }
    packet->layer = MCX_LAYER_CIPHER;
}

static void open_gtp(McxPacket *packet)
{
    enum {
        VERSION_1 = 0x30,
        HAS_OPTIONS = 0x07,
        HAS_EXTENSIONS = 0x04,
        USER_DATA = 255
    };
    if (!mcx_packet_has(packet, 8))
        return;
    const guint8 *gtp = packet->data;
    gsize header = gtp[0] & HAS_OPTIONS ? 12 : 8;
    if ((gtp[0] & 0xF0) != VERSION_1 || gtp[1] != USER_DATA) {
        packet->layer = MCX_LAYER_NOTHING;
        return;
    }
    /* Each extension ends with the type of the next, and begins with its own length. */
    while (gtp[0] & HAS_EXTENSIONS && header < packet->size && gtp[header - 1] && gtp[header])
        header += (gsize)gtp[header] * 4;
    mcx_packet_enter(packet, header, MCX_LAYER_IP);
}

void mcx_packet_decode(McxPacket *packet)
{
    switch (packet->layer) {
    case MCX_LAYER_ETHERNET:
        open_link(packet, 12, 14);
        break;
    case MCX_LAYER_COOKED:
        open_link(packet, 14, 16);
        break;
    case MCX_LAYER_COOKED_2:
        open_link(packet, 0, 20);
        break;
    case MCX_LAYER_LOOPBACK:
        mcx_packet_enter(packet, 4, MCX_LAYER_IP);
        break;
    case MCX_LAYER_IP:
        open_ip(packet);
        break;
    case MCX_LAYER_GRE:
        open_gre(packet);
        break;
    case MCX_LAYER_ESP:
        open_esp(packet);
        break;
    case MCX_LAYER_UDP:
        mcx_packet_decode_udp(packet);
        break;
    case MCX_LAYER_TCP:
        mcx_packet_decode_tcp(packet);
        break;
    case MCX_LAYER_SCTP:
        mcx_packet_decode_sctp(packet);
        break;
    case MCX_LAYER_GTP:
        open_gtp(packet);
        break;
    case MCX_LAYER_VXLAN:
        mcx_packet_enter(packet, 8, MCX_LAYER_ETHERNET);
        break;
    default:
        break;
    }
}

void mcx_packet_decode_all(McxPacket *packet)
{
    while (packet->layer < MCX_LAYER_MESSAGE)
        mcx_packet_decode(packet);
}

void mcx_packet_enter_first_fragment(McxPacket *packet)
{
    packet->length = G_MAXUINT16;
    enter_protocol(packet, 0, packet->fragment.protocol);
}
