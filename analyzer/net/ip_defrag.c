#include "net/ip_defrag.h"

#include <string.h>

/* As long as Linux waits for the rest of a packet. */
#define LIFETIME (30 * MCX_SECOND)
/* A capture on several interfaces shows each fragment again within this time. */
#define ECHO_TIME MCX_SECOND

enum {
    MAX_PACKETS = 4096,
    MAX_FRAGMENTS = 8192
};

typedef struct {
    guint32 id;
    McxAddress source;
    McxAddress destination;
    guint16 protocol;
} Key;

typedef struct {
    guint offset;
    gsize length;
    gsize size;
    guint8 data[];
} Fragment;

typedef struct {
    Key key;
    GList link;
    McxTime expiry;
    gboolean was_whole;
    GPtrArray *fragments; /* by offset */
    GArray *places;       /* McxFrameRef: the frames that hold them */
    gsize length;         /* 0 until the last fragment has come */
    gsize held;
    McxPendingGap *doubt;
} Packet;

struct McxIpDefrag {
    GHashTable *packets;
    GQueue by_age;
    McxIpDefrag *estate;
};

static guint hash_key(gconstpointer key)
{
    return mcx_address_hash(key, sizeof(Key));
}

static gboolean equal_keys(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, sizeof(Key)) == 0;
}

static void free_packet(gpointer data)
{
    Packet *packet = data;
    mcx_pending_gap_unref(packet->doubt);
    g_ptr_array_unref(packet->fragments);
    g_array_unref(packet->places);
    g_free(packet);
}

McxIpDefrag *mcx_ip_defrag_new(McxIpDefrag *estate)
{
    McxIpDefrag *fragments = g_new0(McxIpDefrag, 1);
    fragments->packets = g_hash_table_new_full(hash_key, equal_keys, NULL, free_packet);
    fragments->estate = estate;
    return fragments;
}

void mcx_ip_defrag_free(McxIpDefrag *fragments)
{
    g_hash_table_unref(fragments->packets);
    g_free(fragments);
}

static void forget(McxIpDefrag *fragments, Packet *packet)
{
    g_queue_unlink(&fragments->by_age, &packet->link);
    g_hash_table_remove(fragments->packets, &packet->key);
}

static void insert(McxIpDefrag *fragments, Packet *packet)
{
    Packet *old = g_hash_table_lookup(fragments->packets, &packet->key);
    if (old || fragments->by_age.length >= MAX_PACKETS)
        forget(fragments, old ? old : g_queue_peek_head(&fragments->by_age));
    g_queue_push_tail_link(&fragments->by_age, &packet->link);
    g_hash_table_insert(fragments->packets, &packet->key, packet);
}

static void move(Packet *packet, McxIpDefrag *from, McxIpDefrag *to)
{
    g_queue_unlink(&from->by_age, &packet->link);
    g_hash_table_steal(from->packets, &packet->key);
    insert(to, packet);
}

void mcx_ip_defrag_bequeath(McxIpDefrag *fragments)
{
    while (fragments->by_age.head)
        move(fragments->by_age.head->data, fragments, fragments->estate);
}

/* The index of the first fragment that begins at `offset` or later. */
static guint position_of(const Packet *packet, guint offset)
{
    guint index = packet->fragments->len;
    while (index > 0 && ((Fragment *)packet->fragments->pdata[index - 1])->offset >= offset)
        index--;
    return index;
}

static const Fragment *fragment_at(const Packet *packet, guint offset)
{
    guint index = position_of(packet, offset);
    const Fragment *fragment = index < packet->fragments->len ? packet->fragments->pdata[index] : NULL;
    return fragment && fragment->offset == offset ? fragment : NULL;
}

/* Identifiers come round again. */
static gboolean is_other_packet(const Packet *packet, const McxPacket *parcel, McxTime now)
{
    const Fragment *held = fragment_at(packet, parcel->fragment.offset);
    return now > packet->expiry || packet->fragments->len >= MAX_FRAGMENTS ||
           packet->held > 2 * G_MAXUINT16 ||
           (held && memcmp(held->data, parcel->data, MIN(held->size, parcel->size)) != 0);
}

static Packet *find_packet(McxIpDefrag *fragments, const McxPacket *parcel, McxTime now)
{
    Packet *packet = NULL;
    while ((packet = g_queue_peek_head(&fragments->by_age)) && now > packet->expiry)
        forget(fragments, packet);

    Key key = {parcel->fragment.id, parcel->source.address, parcel->destination.address,
               parcel->fragment.protocol};
    packet = g_hash_table_lookup(fragments->packets, &key);
    if (!packet && fragments->estate && (packet = g_hash_table_lookup(fragments->estate->packets, &key)))
        move(packet, fragments->estate, fragments);
    if (packet && !is_other_packet(packet, parcel, now))
        return packet;
    packet = g_new(Packet, 1);
    *packet = (Packet){key, {packet}, now + LIFETIME, .fragments = g_ptr_array_new_with_free_func(g_free)};
    packet->places = g_array_new(FALSE, FALSE, sizeof(McxFrameRef));
    insert(fragments, packet);
    return packet;
}

static void hold(Packet *packet, const McxPacket *parcel)
{
    Fragment *fragment = g_malloc(sizeof(Fragment) + parcel->size);
    *fragment = (Fragment){parcel->fragment.offset, parcel->length, parcel->size};
    memcpy(fragment->data, parcel->data, parcel->size);
    g_ptr_array_insert(packet->fragments, (int)position_of(packet, fragment->offset), fragment);
    packet->held += fragment->length;
    if (parcel->fragment.last)
        packet->length = fragment->offset + fragment->length;
}

static gboolean is_whole(const Packet *packet)
{
    if (packet->length == 0 || packet->held < packet->length)
        return FALSE;
    gsize reached = 0;
    for (guint i = 0; i < packet->fragments->len; i++) {
        const Fragment *fragment = packet->fragments->pdata[i];
        if (fragment->offset <= reached)
            reached = MAX(reached, fragment->offset + fragment->length);
    }
    return reached >= packet->length;
}

/* The bytes end where the snap length first cut a fragment. */
static GByteArray *assemble(const Packet *packet, McxPacket *parcel)
{
    GByteArray *bytes = g_byte_array_sized_new((guint)packet->length + 40);
    mcx_address_append_header(bytes, &packet->key.source, &packet->key.destination,
                              (guint8)packet->key.protocol, packet->length);
    gsize header = bytes->len;
    for (guint i = 0; i < packet->fragments->len; i++) {
        const Fragment *fragment = packet->fragments->pdata[i];
        gsize reached = bytes->len - header;
        gsize end = MIN(fragment->offset + fragment->size, packet->length);
        if (fragment->offset <= reached && end > reached)
            g_byte_array_append(bytes, fragment->data + reached - fragment->offset, (guint)(end - reached));
    }
    *parcel = (McxPacket){MCX_LAYER_IP, bytes->data, bytes->len, header + packet->length};
    return bytes;
}

/* If the packet is a tunnel's, its first fragment tells who really sent it. */
static void raise_doubt(Packet *packet, McxEventSource *probe, const McxPacket *parcel)
{
    if (packet->was_whole || (packet->doubt && parcel->fragment.offset > 0))
        return;
    McxPacket inside = *parcel;
    if (parcel->fragment.offset == 0)
        mcx_packet_decode_first_fragment(&inside);
    mcx_pending_gap_cancel(packet->doubt);
    packet->doubt = mcx_event_source_add_pending_gap(probe, MCX_LOSS_FRAGMENT,
                                                     mcx_address_text(&inside.source.address).text,
                                                     mcx_event_source_place(probe));
}

GByteArray *mcx_ip_defrag_add(McxIpDefrag *fragments, McxEventSource *probe, McxPacket *parcel,
                              GArray *pieces)
{
    McxTime now = mcx_event_source_clock(probe);
    Packet *packet = find_packet(fragments, parcel, now);
    if (fragment_at(packet, parcel->fragment.offset))
        return NULL;
    hold(packet, parcel);
    if (!is_whole(packet)) {
        McxFrameRef at = mcx_event_source_place(probe);
        g_array_append_vals(packet->places, pieces->data, pieces->len);
        g_array_append_val(packet->places, at);
        raise_doubt(packet, probe, parcel);
        return NULL;
    }

    GByteArray *bytes = assemble(packet, parcel);
    g_array_prepend_vals(pieces, packet->places->data, packet->places->len);
    g_array_set_size(packet->places, 0);
    g_clear_pointer(&packet->doubt, mcx_pending_gap_cancel);
    g_ptr_array_set_size(packet->fragments, 0);
    packet->length = packet->held = 0;
    packet->was_whole = TRUE;
    packet->expiry = now + ECHO_TIME;
    return bytes;
}
