#include "net/reassembler.h"

#include "net/decode_l4.h"
#include "net/ip_defrag.h"
#include "net/sctp_reassembly.h"

enum {
    MAX_NESTED_FRAGMENTS = 4
};

struct McxReassembler {
    McxIpDefrag *fragments;
    McxTcpFlows *connections;
    McxSctpReassembly *shards;
    guint depth;
};

McxReassembler *mcx_reassembler_new(McxReassembler *estate, McxTime began)
{
    McxReassembler *carrier = g_new0(McxReassembler, 1);
    carrier->fragments = mcx_ip_defrag_new(estate ? estate->fragments : NULL);
    carrier->connections = mcx_tcp_flows_new(estate ? estate->connections : NULL, began);
    carrier->shards = mcx_sctp_reassembly_new(estate ? estate->shards : NULL);
    return carrier;
}

void mcx_reassembler_free(McxReassembler *carrier)
{
    mcx_ip_defrag_free(carrier->fragments);
    mcx_tcp_flows_free(carrier->connections);
    mcx_sctp_reassembly_free(carrier->shards);
    g_free(carrier);
}

void mcx_reassembler_bequeath(McxReassembler *carrier, McxTime clock)
{
    mcx_ip_defrag_bequeath(carrier->fragments);
    mcx_sctp_reassembly_bequeath(carrier->shards);
    mcx_tcp_flows_bequeath(carrier->connections, clock);
}

static gboolean take_fragment(McxReassembler *carrier, const McxPduSink *courier, McxPacket *parcel,
                              gboolean decrypted)
{
    if (carrier->depth == MAX_NESTED_FRAGMENTS)
        return TRUE;
    g_autoptr(GByteArray) bytes =
        mcx_ip_defrag_add(carrier->fragments, courier->probe, parcel, courier->pieces);
    if (!bytes)
        return TRUE;
    McxPacket packet = *parcel;
    mcx_packet_decode_all(parcel);
    carrier->depth++;
    gboolean taken = TRUE;
    if (mcx_pdu_sink_needs_wireshark(courier, parcel))
        courier->decode(courier, &packet, NULL);
    else
        taken = mcx_reassembler_take(carrier, courier, parcel, decrypted);
    carrier->depth--;
    return taken;
}

gboolean mcx_reassembler_take(McxReassembler *carrier, const McxPduSink *courier, McxPacket *parcel,
                              gboolean decrypted)
{
    switch (parcel->layer) {
    case MCX_LAYER_MESSAGE:
        mcx_pdu_sink_deliver(courier, parcel, parcel->data, parcel->size, parcel->size < parcel->length);
        return TRUE;
    case MCX_LAYER_SEGMENT:
        return mcx_tcp_flows_take(carrier->connections, courier, parcel, decrypted);
    case MCX_LAYER_FRAGMENT:
        return take_fragment(carrier, courier, parcel, decrypted);
    case MCX_LAYER_CHUNKS:
        for (McxPacket chunk; mcx_packet_next_chunk(parcel, &chunk);)
            mcx_reassembler_take(carrier, courier, &chunk, decrypted);
        return TRUE;
    case MCX_LAYER_SCTP_FRAGMENT:
        mcx_sctp_reassembly_take(carrier->shards, courier, parcel);
        return TRUE;
    case MCX_LAYER_CIPHER:
        mcx_pdu_sink_gap(courier, parcel, MCX_LOSS_ESP);
        return TRUE;
    case MCX_LAYER_CUT:
        if (parcel->source.address.size > 0 && !mcx_event_source_expects_holes(courier->probe))
            mcx_pdu_sink_gap(courier, parcel, MCX_LOSS_CUT);
        return TRUE;
    default:
        return FALSE;
    }
}
