#include "capture/transport/courier.h"

#include "capture/transport/framing.h"

/* The packet points into `texts`. */
static McxPacket packet_between(const McxParcel *ends, McxAddressText texts[2], const guint8 *data,
                                gsize size)
{
    texts[0] = mcx_address_text(&ends->source.address);
    texts[1] = mcx_address_text(&ends->destination.address);
    return (McxPacket){
        data, size, FALSE, texts[0].text, texts[1].text, ends->source.port, ends->destination.port};
}

void mcx_courier_deliver(const McxCourier *courier, const McxParcel *ends, const guint8 *data, gsize size,
                         gboolean cut)
{
    McxAddressText texts[2];
    McxPacket packet = packet_between(ends, texts, data, size);
    packet.cut = cut;
    packet.pieces = (const McxPlace *)courier->pieces->data;
    packet.piece_count = courier->pieces->len;
    if (courier->announce)
        courier->announce(data, size, courier->data);
    mcx_probe_sip(courier->probe, &packet, courier->forecast);
}

void mcx_courier_opaque(const McxCourier *courier, const McxParcel *ends, McxOpacity opacity)
{
    mcx_probe_opaque(courier->probe, opacity, mcx_address_text(&ends->source.address).text);
}

McxForecast mcx_courier_forecast(McxDigester *digester, McxParcel parcel)
{
    mcx_layers_open_all(&parcel);
    gsize size = parcel.layer == MCX_LAYER_MESSAGE ? parcel.length : 0;
    if (parcel.layer == MCX_LAYER_SEGMENT && mcx_framing_start(parcel.data, parcel.size) == MCX_START_WHOLE)
        size = mcx_framing_length(parcel.data, parcel.size, 0);
    if (size == 0 || size > parcel.size)
        return (McxForecast){NULL};

    McxAddressText texts[2];
    McxPacket packet = packet_between(&parcel, texts, parcel.data, size);
    McxForecast forecast = {parcel.data, size};
    forecast.result = mcx_digester_read(digester, &packet, &forecast.message);
    return forecast;
}
