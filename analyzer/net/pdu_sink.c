#include "net/pdu_sink.h"

#include "sip/framing.h"

static McxSipPdu pdu_between(const McxPacket *ends, McxAddressText texts[2], const guint8 *data, gsize size)
{
    texts[0] = mcx_address_text(&ends->source.address);
    texts[1] = mcx_address_text(&ends->destination.address);
    return (McxSipPdu){
        data, size, FALSE, texts[0].text, texts[1].text, ends->source.port, ends->destination.port};
}

void mcx_pdu_sink_deliver(const McxPduSink *sink, const McxPacket *ends, const guint8 *data, gsize size,
                          gboolean cut)
{
    McxAddressText texts[2];
    McxSipPdu sip = pdu_between(ends, texts, data, size);
    sip.cut = cut;
    sip.pieces = (const McxFrameRef *)sink->earlier->data;
    sip.piece_count = sink->earlier->len;
    if (sink->announce)
        sink->announce(data, size, sink->data);
    mcx_event_source_sip(sink->events, &sip);
}

void mcx_pdu_sink_gap(const McxPduSink *sink, const McxPacket *ends, McxLossReason reason)
{
    mcx_event_source_gap(sink->events, reason, mcx_address_text(&ends->source.address).text);
}

McxSipPdu mcx_pdu_sink_peek(McxPacket packet, McxAddressText texts[2])
{
    mcx_packet_decode_all(&packet);
    gsize size = packet.layer == MCX_LAYER_MESSAGE ? packet.length : 0;
    if (packet.layer == MCX_LAYER_SEGMENT && mcx_framing_start(packet.data, packet.size) == MCX_START_WHOLE)
        size = mcx_framing_length(packet.data, packet.size, 0);
    return size > 0 && size <= packet.size ? pdu_between(&packet, texts, packet.data, size) : (McxSipPdu){0};
}
