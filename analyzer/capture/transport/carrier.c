#include "capture/transport/carrier.h"

#include "capture/transport/fragments.h"
#include "capture/transport/ports.h"
#include "capture/transport/shards.h"

enum {
    MAX_NESTED_FRAGMENTS = 4
};

struct McxCarrier {
    McxFragments *fragments;
    McxConnections *connections;
    McxShards *shards;
    guint depth;
};

McxCarrier *mcx_carrier_new(McxCarrier *estate, McxTime began)
{
    McxCarrier *carrier = g_new0(McxCarrier, 1);
    carrier->fragments = mcx_fragments_new(estate ? estate->fragments : NULL);
    carrier->connections = mcx_connections_new(estate ? estate->connections : NULL, began);
    carrier->shards = mcx_shards_new(estate ? estate->shards : NULL);
    return carrier;
}

void mcx_carrier_free(McxCarrier *carrier)
{
    mcx_fragments_free(carrier->fragments);
    mcx_connections_free(carrier->connections);
    mcx_shards_free(carrier->shards);
    g_free(carrier);
}

void mcx_carrier_bequeath(McxCarrier *carrier, McxTime clock)
{
    mcx_fragments_bequeath(carrier->fragments);
    mcx_shards_bequeath(carrier->shards);
    mcx_connections_bequeath(carrier->connections, clock);
}

static gboolean take_fragment(McxCarrier *carrier, const McxCourier *courier, McxParcel *parcel,
                              gboolean decrypted)
{
    if (carrier->depth == MAX_NESTED_FRAGMENTS)
        return TRUE;
    g_autoptr(GByteArray) bytes =
        mcx_fragments_add(carrier->fragments, courier->probe, parcel, courier->pieces);
    if (!bytes)
        return TRUE;
    McxParcel packet = *parcel;
    mcx_layers_open_all(parcel);
    carrier->depth++;
    gboolean taken = TRUE;
    if (mcx_courier_needs_wireshark(courier, parcel))
        courier->decode(courier, &packet, NULL);
    else
        taken = mcx_carrier_take(carrier, courier, parcel, decrypted);
    carrier->depth--;
    return taken;
}

gboolean mcx_carrier_take(McxCarrier *carrier, const McxCourier *courier, McxParcel *parcel,
                          gboolean decrypted)
{
    switch (parcel->layer) {
    case MCX_LAYER_MESSAGE:
        mcx_courier_deliver(courier, parcel, parcel->data, parcel->size, parcel->size < parcel->length);
        return TRUE;
    case MCX_LAYER_SEGMENT:
        return mcx_connections_take(carrier->connections, courier, parcel, decrypted);
    case MCX_LAYER_FRAGMENT:
        return take_fragment(carrier, courier, parcel, decrypted);
    case MCX_LAYER_CHUNKS:
        for (McxParcel chunk; mcx_ports_next_chunk(parcel, &chunk);)
            mcx_carrier_take(carrier, courier, &chunk, decrypted);
        return TRUE;
    case MCX_LAYER_SHARD:
        mcx_shards_take(carrier->shards, courier, parcel);
        return TRUE;
    case MCX_LAYER_CIPHER:
        mcx_courier_opaque(courier, parcel, MCX_OPAQUE_ESP);
        return TRUE;
    case MCX_LAYER_CUT:
        if (parcel->source.address.size > 0 && !mcx_probe_expects_holes(courier->probe))
            mcx_courier_opaque(courier, parcel, MCX_OPAQUE_CUT);
        return TRUE;
    default:
        return FALSE;
    }
}
