#include "capture/transport/courier.h"

void mcx_courier_deliver(const McxCourier *courier, const McxParcel *ends, const guint8 *data, gsize size,
                         gboolean cut)
{
    McxAddressText source = mcx_address_text(&ends->source.address);
    McxAddressText destination = mcx_address_text(&ends->destination.address);
    McxPacket packet = {.data = data,
                        .size = size,
                        .cut = cut,
                        .source = source.text,
                        .destination = destination.text,
                        .source_port = ends->source.port,
                        .destination_port = ends->destination.port,
                        .pieces = (const McxPlace *)courier->pieces->data,
                        .piece_count = courier->pieces->len};
    if (courier->announce)
        courier->announce(data, size, courier->data);
    mcx_probe_sip(courier->probe, &packet);
}

void mcx_courier_opaque(const McxCourier *courier, const McxParcel *ends, McxOpacity opacity)
{
    mcx_probe_opaque(courier->probe, opacity, mcx_address_text(&ends->source.address).text);
}
