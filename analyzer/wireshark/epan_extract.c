#include "wireshark/epan_extract.h"

#include <string.h>

#include "sip/framing.h"
#include "wireshark/capture_file.h"
#include "wireshark/compat.h"

typedef enum {
    IP,
    IPV6,
    UDP,
    TCP,
    SCTP,
    ESP,
    SIP,
    ICMP,
    ICMPV6,
    DECRYPTED_ESP,
    FIELD_COUNT
} Field;

static const struct {
    const char *name;
    McxLayer layer;
} fields[FIELD_COUNT] = {
    [IP] = {"ip", MCX_LAYER_IP},
    [IPV6] = {"ipv6", MCX_LAYER_IP},
    [UDP] = {"udp", MCX_LAYER_UDP},
    [TCP] = {"tcp", MCX_LAYER_TCP},
    [SCTP] = {"sctp", MCX_LAYER_SCTP},
    [ESP] = {"esp", MCX_LAYER_ESP},
    [SIP] = {"sip", MCX_LAYER_MESSAGE},
    [ICMP] = {"icmp", MCX_LAYER_NOTHING},
    [ICMPV6] = {"icmpv6", MCX_LAYER_NOTHING},
    [DECRYPTED_ESP] = {"esp.contained_data", MCX_LAYER_CIPHER}, /* if no layer follows, the key was wrong */
};

static int field_ids[FIELD_COUNT];

enum {
    MAX_LAYERS = 32
};

/* What matters of a frame's tree. */
typedef struct {
    packet_info *pinfo;
    struct {
        Field field;
        const field_info *info;
    } layers[MAX_LAYERS];
    guint layer_count;
    wmem_array_t *messages; /* NULL when there are none */
} TreeIndex;

struct McxEpanExtractor {
    McxReassembler *reassembler;
    McxPduSink sink;
    TreeIndex *frame;
    guint *current;
    guint announced;
};

static void find_field_ids(void)
{
    for (guint i = 0; i < FIELD_COUNT; i++)
        field_ids[i] = proto_registrar_get_id_byname(fields[i].name);
}

GArray *mcx_epan_extract_fields(void)
{
    find_field_ids();
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(int)), field_ids, FIELD_COUNT);
}

/* From the item's start to the end of its data source. */
static McxPacket packet_at(const field_info *info, McxLayer layer)
{
    gsize size = info->ds_tvb ? (gsize)MAX(tvb_captured_length_remaining(info->ds_tvb, info->start), 0) : 0;
    if (size == 0)
        return (McxPacket){MCX_LAYER_NOTHING};
    gsize length = (gsize)MAX(tvb_reported_length_remaining(info->ds_tvb, info->start), 0);
    return (McxPacket){layer, tvb_get_ptr(info->ds_tvb, info->start, (int)size), size, MAX(size, length)};
}

static void add_message(TreeIndex *frame, const field_info *info)
{
    McxPacket rest = packet_at(info, MCX_LAYER_MESSAGE);
    gsize size = MIN(rest.size, (gsize)MAX(info->length, 0));
    gsize length = size == rest.size ? rest.length : size;
    /* Wireshark also calls it SIP when a segment merely continues a message. */
    if (size == 0 || !mcx_framing_is_sip(rest.data, size, size < length))
        return;
    if (!frame->messages)
        frame->messages = wmem_array_new(frame->pinfo->pool, sizeof(tvbuff_t *));
    tvbuff_t *message = tvb_new_subset_length_caplen(info->ds_tvb, info->start, (int)size, (int)length);
    wmem_array_append_one(frame->messages, message);
}

static Field field_of(const field_info *info)
{
    Field field = 0;
    while (field < FIELD_COUNT && field_ids[field] != info->hfinfo->id)
        field++;
    return field;
}

/* FALSE at ICMP: all that follows it is quoted. */
static gboolean index_tree(TreeIndex *frame, const proto_node *parent)
{
    for (const proto_node *node = parent->first_child; node; node = node->next) {
        Field field = PNODE_FINFO(node) ? field_of(PNODE_FINFO(node)) : FIELD_COUNT;
        if (field == SIP) {
            /* Not further down, where the nested messages are. */
            add_message(frame, PNODE_FINFO(node));
            continue;
        }
        if (field != FIELD_COUNT && frame->layer_count < MAX_LAYERS) {
            frame->layers[frame->layer_count].field = field;
            frame->layers[frame->layer_count++].info = PNODE_FINFO(node);
        }
        /* These hold only their own header's fields, which are most of a visible tree. */
        if (field == IP || field == UDP || field == TCP)
            continue;
        if (field == ICMP || field == ICMPV6 || !index_tree(frame, node))
            return FALSE;
    }
    return TRUE;
}

static TreeIndex index_frame(packet_info *pinfo, const proto_tree *tree)
{
    if (!field_ids[SIP])
        find_field_ids();
    TreeIndex frame = {pinfo};
    if (tree)
        index_tree(&frame, tree);
    return frame;
}

wmem_array_t *mcx_epan_extract_messages(packet_info *pinfo, proto_tree *tree)
{
    TreeIndex frame = index_frame(pinfo, tree);
    return frame.messages ? frame.messages : wmem_array_new(pinfo->pool, sizeof(tvbuff_t *));
}

static guint count_messages(const TreeIndex *frame)
{
    return frame->messages ? wmem_array_get_count(frame->messages) : 0;
}

static tvbuff_t *message_at(const TreeIndex *frame, guint index)
{
    return *(tvbuff_t **)wmem_array_index(frame->messages, index);
}

static void deliver_messages(const TreeIndex *frame, const McxPduSink *sink, const McxPacket *ends)
{
    for (guint i = 0; i < count_messages(frame); i++) {
        tvbuff_t *message = message_at(frame, i);
        guint size = tvb_captured_length(message);
        mcx_pdu_sink_deliver(sink, ends, tvb_get_ptr(message, 0, (int)size), size,
                             size < tvb_reported_length(message));
    }
}

static gboolean was_decrypted(const packet_info *pinfo)
{
    for (const GSList *link = pinfo->data_src ? pinfo->data_src->next : NULL; link; link = link->next) {
        char *name = get_data_source_description(link->data);
        gboolean decrypted = g_str_has_prefix(name, "Decrypted TLS");
        wmem_free(NULL, name);
        if (decrypted)
            return TRUE;
    }
    return FALSE;
}

/* Moves on to a layer that Wireshark found. The layer before knows best where this one ends. */
static void move_to(McxPacket *packet, Field field, const field_info *info)
{
    McxPacket next = packet_at(info, fields[field].layer);
    if (field == DECRYPTED_ESP)
        next.length = next.size = MIN(next.size, (gsize)MAX(info->length, 0));
    if (next.data != packet->data || field == DECRYPTED_ESP) {
        packet->data = next.data;
        packet->size = next.size;
        packet->length = next.length;
    }
    packet->layer = next.layer;
}

static gboolean is_decrypted_esp(const TreeIndex *frame, guint index)
{
    return index + 1 < frame->layer_count && frame->layers[index + 1].field == DECRYPTED_ESP;
}

static gboolean is_final(McxLayer layer)
{
    return layer == MCX_LAYER_MESSAGE || layer == MCX_LAYER_SEGMENT || layer == MCX_LAYER_FRAGMENT ||
           layer == MCX_LAYER_CHUNKS || layer == MCX_LAYER_CIPHER;
}

/* Wireshark leads through the layers, as far as the first whose content speaks for itself. */
static McxPacket find_packet(const TreeIndex *frame)
{
    McxPacket packet = {MCX_LAYER_FOREIGN};
    for (guint i = 0; i < frame->layer_count; i++) {
        Field field = frame->layers[i].field;
        move_to(&packet, field, frame->layers[i].info);
        if (field == ESP && is_decrypted_esp(frame, i))
            continue;
        mcx_packet_decode(&packet);
        if (field != DECRYPTED_ESP && is_final(packet.layer))
            break;
    }
    mcx_packet_decode_all(&packet);
    return packet;
}

/* An exported PDU has addresses but no IP layer. */
static McxEndpoint endpoint_of(const address *found, guint32 port)
{
    McxEndpoint endpoint = {.port = (guint16)port};
    if (found->type == AT_IPv4 || found->type == AT_IPv6) {
        endpoint.address.size = (guint8)found->len;
        memcpy(endpoint.address.bytes, found->data, (gsize)found->len);
    }
    return endpoint;
}

static void process_frame(const TreeIndex *frame, McxReassembler *reassembler, const McxPduSink *sink)
{
    McxPacket packet = find_packet(frame);
    if (mcx_reassembler_process(reassembler, sink, &packet, was_decrypted(frame->pinfo)) || !frame->messages)
        return;
    packet.source = endpoint_of(&frame->pinfo->net_src, frame->pinfo->srcport);
    packet.destination = endpoint_of(&frame->pinfo->net_dst, frame->pinfo->destport);
    deliver_messages(frame, sink, &packet);
}

void mcx_epan_extract_frame(McxReassembler *reassembler, const McxPduSink *sink, packet_info *pinfo,
                            proto_tree *tree)
{
    TreeIndex frame = index_frame(pinfo, tree);
    process_frame(&frame, reassembler, sink);
}

gboolean mcx_epan_extract_pseudo_packet(const McxPduSink *sink, const McxPacket *ends, packet_info *pinfo,
                                        proto_tree *tree)
{
    TreeIndex frame = index_frame(pinfo, tree);
    deliver_messages(&frame, sink, ends);
    return was_decrypted(pinfo);
}

static void announce(const guint8 *data, gsize size, gpointer self)
{
    McxEpanExtractor *extractor = self;
    gsize filler = mcx_framing_filler(data, size);
    *extractor->current = MCX_PDU_UNSHOWN;
    for (guint i = extractor->announced; i < count_messages(extractor->frame); i++) {
        tvbuff_t *message = message_at(extractor->frame, i);
        if (tvb_memeql(message, 0, data + filler, MIN(size - filler, tvb_captured_length(message))) == 0) {
            *extractor->current = i;
            extractor->announced = i + 1;
            return;
        }
    }
}

McxEpanExtractor *mcx_epan_extractor_new(McxEventSource *events)
{
    McxEpanExtractor *extractor = g_new(McxEpanExtractor, 1);
    *extractor =
        (McxEpanExtractor){mcx_reassembler_new(NULL, 0),
                           {events, g_array_new(FALSE, FALSE, sizeof(McxFrameRef)), .data = extractor}};
    return extractor;
}

void mcx_epan_extractor_free(McxEpanExtractor *extractor)
{
    if (!extractor)
        return;
    mcx_reassembler_free(extractor->reassembler);
    g_array_unref(extractor->sink.earlier);
    g_free(extractor);
}

void mcx_epan_extractor_process(McxEpanExtractor *extractor, packet_info *pinfo, proto_tree *tree,
                                guint *current)
{
    TreeIndex frame = index_frame(pinfo, tree);
    mcx_event_source_expect_holes(extractor->sink.events, mcx_record_is_evidence(pinfo->rec));
    extractor->frame = &frame;
    extractor->current = current;
    extractor->announced = 0;
    extractor->sink.announce = current ? announce : NULL;
    g_array_set_size(extractor->sink.earlier, 0);
    process_frame(&frame, extractor->reassembler, &extractor->sink);
    extractor->frame = NULL;
}
