#include "net/ip_defrag.h"

#include <string.h>

#include "base/limit.h"

/* As long as Linux waits for the rest of a datagram. */
#define LIFETIME (30 * MCX_SECOND)
/* A capture on several interfaces shows each fragment again within this time. */
#define ECHO_TIME MCX_SECOND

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
    GArray *frames;       /* McxFrameRef: the frames that hold them */
    gsize length;         /* 0 until the last fragment has come */
    gsize held;
    McxPendingGap *pending;
} Datagram;

static guint hash_key(gconstpointer key)
{
    return mcx_address_hash(key, sizeof(Key));
}

static gboolean equal_keys(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, sizeof(Key)) == 0;
}

static void free_datagram(gpointer data)
{
    Datagram *datagram = data;
    mcx_pending_gap_unref(datagram->pending);
    g_ptr_array_unref(datagram->fragments);
    g_array_unref(datagram->frames);
    g_free(datagram);
}

McxIpDefrag mcx_ip_defrag_of(McxIpDefrag *carry_over)
{
    return (McxIpDefrag){carry_over, g_hash_table_new_full(hash_key, equal_keys, NULL, free_datagram)};
}

void mcx_ip_defrag_clear(McxIpDefrag *defrag)
{
    g_hash_table_unref(defrag->datagrams);
}

static void forget(McxIpDefrag *defrag, Datagram *datagram)
{
    g_queue_unlink(&defrag->by_age, &datagram->link);
    g_hash_table_remove(defrag->datagrams, &datagram->key);
}

static void insert(McxIpDefrag *defrag, McxEventSource *events, Datagram *datagram)
{
    Datagram *old = g_hash_table_lookup(defrag->datagrams, &datagram->key);
    if (!old && defrag->by_age.length >= MCX_MAX_FRAGMENTED_PACKETS) {
        old = g_queue_peek_head(&defrag->by_age);
        if (!old->was_whole && old->expiry >= mcx_event_source_clock(events))
            mcx_event_source_limit(events, MCX_MAX_FRAGMENTED_PACKETS, "IP packets in reassembly",
                                   "The oldest count as lost");
    }
    if (old)
        forget(defrag, old);
    g_queue_push_tail_link(&defrag->by_age, &datagram->link);
    g_hash_table_insert(defrag->datagrams, &datagram->key, datagram);
}

static void move(Datagram *datagram, McxIpDefrag *from, McxIpDefrag *to, McxEventSource *events)
{
    g_queue_unlink(&from->by_age, &datagram->link);
    g_hash_table_steal(from->datagrams, &datagram->key);
    insert(to, events, datagram);
}

void mcx_ip_defrag_hand_over(McxIpDefrag *defrag, McxEventSource *events)
{
    while (defrag->by_age.head)
        move(defrag->by_age.head->data, defrag, defrag->carry_over, events);
}

/* The index of the first fragment that begins at `offset` or later. */
static guint position_of(const Datagram *datagram, guint offset)
{
    guint index = datagram->fragments->len;
    while (index > 0 && ((Fragment *)datagram->fragments->pdata[index - 1])->offset >= offset)
        index--;
    return index;
}

static const Fragment *fragment_at(const Datagram *datagram, guint offset)
{
    guint index = position_of(datagram, offset);
    const Fragment *fragment = index < datagram->fragments->len ? datagram->fragments->pdata[index] : NULL;
    return fragment && fragment->offset == offset ? fragment : NULL;
}

/* Identifiers come round again. */
static gboolean is_other_datagram(const Datagram *datagram, const McxPacket *packet, McxTime now)
{
    const Fragment *held = fragment_at(datagram, packet->fragment.offset);
    return now > datagram->expiry || datagram->held > 2 * G_MAXUINT16 ||
           (held && memcmp(held->data, packet->data, MIN(held->size, packet->size)) != 0);
}

static Datagram *find_datagram(McxIpDefrag *defrag, McxEventSource *events, const McxPacket *packet,
                               McxTime now)
{
    Datagram *datagram = NULL;
    while ((datagram = g_queue_peek_head(&defrag->by_age)) && now > datagram->expiry)
        forget(defrag, datagram);

    Key key = {packet->fragment.id, packet->source.address, packet->destination.address,
               packet->fragment.protocol};
    datagram = g_hash_table_lookup(defrag->datagrams, &key);
    if (!datagram && defrag->carry_over &&
        (datagram = g_hash_table_lookup(defrag->carry_over->datagrams, &key)))
        move(datagram, defrag->carry_over, defrag, events);
    if (datagram && !is_other_datagram(datagram, packet, now))
        return datagram;
    datagram = g_new(Datagram, 1);
    *datagram =
        (Datagram){key, {datagram}, now + LIFETIME, .fragments = g_ptr_array_new_with_free_func(g_free)};
    datagram->frames = g_array_new(FALSE, FALSE, sizeof(McxFrameRef));
    insert(defrag, events, datagram);
    return datagram;
}

static void hold(Datagram *datagram, const McxPacket *packet)
{
    Fragment *fragment = g_malloc(sizeof(Fragment) + packet->size);
    *fragment = (Fragment){packet->fragment.offset, packet->length, packet->size};
    memcpy(fragment->data, packet->data, packet->size);
    g_ptr_array_insert(datagram->fragments, (int)position_of(datagram, fragment->offset), fragment);
    datagram->held += fragment->length;
    if (packet->fragment.last)
        datagram->length = fragment->offset + fragment->length;
}

static gboolean is_whole(const Datagram *datagram)
{
    if (datagram->length == 0 || datagram->held < datagram->length)
        return FALSE;
    gsize reached = 0;
    for (guint i = 0; i < datagram->fragments->len; i++) {
        const Fragment *fragment = datagram->fragments->pdata[i];
        if (fragment->offset <= reached)
            reached = MAX(reached, fragment->offset + fragment->length);
    }
    return reached >= datagram->length;
}

/* The bytes end where the snap length first cut a fragment. */
static GByteArray *assemble(const Datagram *datagram, McxPacket *packet)
{
    GByteArray *bytes = g_byte_array_sized_new((guint)datagram->length + 40);
    mcx_address_append_header(bytes, &datagram->key.source, &datagram->key.destination,
                              (guint8)datagram->key.protocol, datagram->length);
    gsize header = bytes->len;
    for (guint i = 0; i < datagram->fragments->len; i++) {
        const Fragment *fragment = datagram->fragments->pdata[i];
        gsize reached = bytes->len - header;
        gsize end = MIN(fragment->offset + fragment->size, datagram->length);
        if (fragment->offset <= reached && end > reached)
            g_byte_array_append(bytes, fragment->data + reached - fragment->offset, (guint)(end - reached));
    }
    *packet = (McxPacket){MCX_LAYER_IP, bytes->data, bytes->len, header + datagram->length};
    return bytes;
}

/* If the datagram is a tunnel's, its first fragment tells who really sent it. */
static void add_pending_gap(Datagram *datagram, McxEventSource *events, const McxPacket *packet)
{
    if (datagram->was_whole || (datagram->pending && packet->fragment.offset > 0))
        return;
    McxPacket inside = *packet;
    if (packet->fragment.offset == 0)
        mcx_packet_enter_first_fragment(&inside);
    mcx_packet_decode_all(&inside);
    mcx_pending_gap_cancel(datagram->pending);
    datagram->pending = mcx_event_source_add_pending_gap(events, MCX_LOSS_FRAGMENT, &inside.source.address,
                                                         mcx_event_source_frame_ref(events));
}

GByteArray *mcx_ip_defrag_add(McxIpDefrag *defrag, McxEventSource *events, McxPacket *packet, GArray *earlier)
{
    McxTime now = mcx_event_source_clock(events);
    Datagram *datagram = find_datagram(defrag, events, packet, now);
    if (fragment_at(datagram, packet->fragment.offset))
        return NULL;
    hold(datagram, packet);
    if (!is_whole(datagram)) {
        McxFrameRef at = mcx_event_source_frame_ref(events);
        g_array_append_vals(datagram->frames, earlier->data, earlier->len);
        g_array_append_val(datagram->frames, at);
        add_pending_gap(datagram, events, packet);
        return NULL;
    }

    GByteArray *bytes = assemble(datagram, packet);
    g_array_prepend_vals(earlier, datagram->frames->data, datagram->frames->len);
    g_array_set_size(datagram->frames, 0);
    g_clear_pointer(&datagram->pending, mcx_pending_gap_cancel);
    g_ptr_array_set_size(datagram->fragments, 0);
    datagram->length = datagram->held = 0;
    datagram->was_whole = TRUE;
    datagram->expiry = now + ECHO_TIME;
    return bytes;
}
