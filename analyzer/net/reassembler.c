#include "net/reassembler.h"

#include "net/ip_defrag.h"
#include "net/sctp_reassembly.h"

enum {
    MAX_NESTED_FRAGMENTS = 4
};

struct McxReassembler {
    McxIpDefrag defrag;
    McxTcpFlows flows;
    McxSctpReassembly sctp;
    guint depth;
};

McxReassembler *mcx_reassembler_new(McxReassembler *carry_over, McxTime began)
{
    McxReassembler *reassembler = g_new0(McxReassembler, 1);
    reassembler->defrag = mcx_ip_defrag_of(carry_over ? &carry_over->defrag : NULL);
    reassembler->flows = mcx_tcp_flows_of(carry_over ? &carry_over->flows : NULL, began);
    reassembler->sctp.carry_over = carry_over ? &carry_over->sctp : NULL;
    return reassembler;
}

void mcx_reassembler_free(McxReassembler *reassembler)
{
    mcx_ip_defrag_clear(&reassembler->defrag);
    mcx_tcp_flows_clear(&reassembler->flows);
    mcx_sctp_reassembly_clear(&reassembler->sctp);
    g_free(reassembler);
}

void mcx_reassembler_hand_over(McxReassembler *reassembler, McxEventSource *events)
{
    mcx_ip_defrag_hand_over(&reassembler->defrag, events);
    mcx_sctp_reassembly_hand_over(&reassembler->sctp, events);
    mcx_tcp_flows_hand_over(&reassembler->flows, events);
}

static gboolean process_fragment(McxReassembler *reassembler, const McxPduSink *sink, McxPacket *packet,
                                 gboolean decrypted)
{
    if (reassembler->depth == MAX_NESTED_FRAGMENTS) {
        mcx_pdu_sink_gap(sink, packet, MCX_LOSS_FRAGMENT);
        return TRUE;
    }
    g_autoptr(GByteArray) bytes =
        mcx_ip_defrag_add(&reassembler->defrag, sink->events, packet, sink->earlier);
    if (!bytes)
        return TRUE;
    McxPacket whole = *packet;
    mcx_packet_decode_all(packet);
    reassembler->depth++;
    gboolean handled = TRUE;
    if (mcx_pdu_sink_needs_wireshark(sink, packet))
        sink->decode(sink, &whole, NULL);
    else
        handled = mcx_reassembler_process(reassembler, sink, packet, decrypted);
    reassembler->depth--;
    return handled;
}

gboolean mcx_reassembler_process(McxReassembler *reassembler, const McxPduSink *sink, McxPacket *packet,
                                 gboolean decrypted)
{
    switch (packet->layer) {
    case MCX_LAYER_MESSAGE:
        mcx_pdu_sink_deliver(sink, packet, packet->data, packet->size, packet->size < packet->length);
        return TRUE;
    case MCX_LAYER_SEGMENT:
        return mcx_tcp_flows_process(&reassembler->flows, sink, packet, decrypted);
    case MCX_LAYER_FRAGMENT:
        return process_fragment(reassembler, sink, packet, decrypted);
    case MCX_LAYER_CHUNKS:
        for (McxPacket chunk; mcx_packet_next_chunk(packet, &chunk);)
            mcx_reassembler_process(reassembler, sink, &chunk, decrypted);
        return TRUE;
    case MCX_LAYER_SCTP_FRAGMENT:
        mcx_sctp_reassembly_process(&reassembler->sctp, sink, packet);
        return TRUE;
    case MCX_LAYER_CIPHER:
        mcx_pdu_sink_gap(sink, packet, MCX_LOSS_ESP);
        return TRUE;
    case MCX_LAYER_CUT:
        if (packet->source.address.size > 0 && !mcx_event_source_expects_holes(sink->events))
            mcx_pdu_sink_gap(sink, packet, MCX_LOSS_CUT);
        return TRUE;
    default:
        return FALSE;
    }
}
