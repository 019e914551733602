#include "net/pdu_sink.h"

#include "sip/framing.h"

/* The packet points into `texts`. */
static McxSipPdu packet_between(const McxPacket *ends, McxAddressText texts[2], const guint8 *data,
                                gsize size)
{
    texts[0] = mcx_address_text(&ends->source.address);
    texts[1] = mcx_address_text(&ends->destination.address);
    return (McxSipPdu){
        data, size, FALSE, texts[0].text, texts[1].text, ends->source.port, ends->destination.port};
}

void mcx_pdu_sink_deliver(const McxPduSink *courier, const McxPacket *ends, const guint8 *data, gsize size,
                          gboolean cut)
{
    McxAddressText texts[2];
    McxSipPdu packet = packet_between(ends, texts, data, size);
    packet.cut = cut;
    packet.pieces = (const McxFrameRef *)courier->pieces->data;
    packet.piece_count = courier->pieces->len;
    if (courier->announce)
        courier->announce(data, size, courier->data);
    mcx_event_source_sip(courier->probe, &packet, courier->forecast);
}

void mcx_pdu_sink_gap(const McxPduSink *courier, const McxPacket *ends, McxLossReason reason)
{
    mcx_event_source_gap(courier->probe, reason, mcx_address_text(&ends->source.address).text);
}

McxPreparsed mcx_pdu_sink_forecast(McxDecoder *decoder, McxPacket parcel)
{
    mcx_packet_decode_all(&parcel);
    gsize size = parcel.layer == MCX_LAYER_MESSAGE ? parcel.length : 0;
    if (parcel.layer == MCX_LAYER_SEGMENT && mcx_framing_start(parcel.data, parcel.size) == MCX_START_WHOLE)
        size = mcx_framing_length(parcel.data, parcel.size, 0);
    if (size == 0 || size > parcel.size)
        return (McxPreparsed){NULL};

    McxAddressText texts[2];
    McxSipPdu packet = packet_between(&parcel, texts, parcel.data, size);
    McxPreparsed forecast = {parcel.data, size};
    mcx_decoder_read(decoder, &packet, &forecast.message);
    return forecast;
}
