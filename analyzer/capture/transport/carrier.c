#include "capture/transport/carrier.h"

#include "capture/transport/fragments.h"
#include "capture/transport/ports.h"

enum {
    MAX_SHARDS = 256,
    MAX_NESTED_FRAGMENTS = 4
};

/* A frame with part of an unfinished SCTP message. Wireshark puts the parts together. */
typedef struct {
    guint32 association;
    McxPlace at;
} Shard;

struct McxCarrier {
    McxFragments *fragments;
    McxConnections *connections;
    GArray *shards;
    guint depth;
};

McxCarrier *mcx_carrier_new(McxCarrier *estate, McxTime began)
{
    McxCarrier *carrier = g_new0(McxCarrier, 1);
    carrier->fragments = mcx_fragments_new(estate ? estate->fragments : NULL);
    carrier->connections = mcx_connections_new(estate ? estate->connections : NULL, began);
    carrier->shards = g_array_new(FALSE, FALSE, sizeof(Shard));
    return carrier;
}

void mcx_carrier_free(McxCarrier *carrier)
{
    mcx_fragments_free(carrier->fragments);
    mcx_connections_free(carrier->connections);
    g_array_unref(carrier->shards);
    g_free(carrier);
}

void mcx_carrier_bequeath(McxCarrier *carrier, McxTime clock)
{
    mcx_fragments_bequeath(carrier->fragments);
    mcx_connections_bequeath(carrier->connections, clock);
}

static void claim_shards(McxCarrier *carrier, guint32 association, GArray *pieces)
{
    guint kept = 0;
    for (guint i = 0; i < carrier->shards->len; i++) {
        Shard shard = g_array_index(carrier->shards, Shard, i);
        if (shard.association == association)
            g_array_append_val(pieces, shard.at);
        else
            g_array_index(carrier->shards, Shard, kept++) = shard;
    }
    g_array_set_size(carrier->shards, kept);
}

static void note_shards(McxCarrier *carrier, const McxCourier *courier, const McxParcel *parcel)
{
    gboolean unfinished = FALSE;
    for (McxParcel rest = *parcel, chunk; mcx_ports_next_chunk(&rest, &chunk);) {
        if (chunk.layer != MCX_LAYER_FRAGMENT)
            continue;
        unfinished = !chunk.fragment.last;
        if (!unfinished)
            claim_shards(carrier, parcel->association, courier->pieces);
    }
    if (!unfinished)
        return;
    if (carrier->shards->len == MAX_SHARDS)
        g_array_remove_index(carrier->shards, 0);
    g_array_append_vals(carrier->shards, &(Shard){parcel->association, mcx_probe_place(courier->probe)}, 1);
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
    case MCX_LAYER_SHARDS:
        note_shards(carrier, courier, parcel);
        return FALSE;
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
