#include "evidence/header_offsets.h"

#include <wsutil/pint.h>

#include "base/hash.h"
#include "wireshark/compat.h"

enum {
    IP_HOP_BY_HOP = 0,
    IP_TCP = 6,
    IP_UDP = 17,
    IP_ROUTING = 43,
    IP_FRAGMENT = 44,
    IP_GRE = 47,
    IP_ESP = 50,
    IP_AUTHENTICATION = 51,
    IP_DESTINATION_OPTIONS = 60,
    IP_SCTP = 132,

    IPV4_HEADER = 20,
    IPV6_HEADER = 40,
    SHORTEST_HEADER = 8, /* UDP's, ESP's, and an IPv6 extension's */
    TCP_HEADER = 20,
    SCTP_HEADER = 12,
    ESP_PORT = 4500,

    LONGEST_WRAPPER = 128, /* a link or tunnel header */
    LONGEST_TRAILER = 64,  /* padding, a check sequence, or ESP's */
};

/* The part of the frame that is still to be read. */
typedef struct {
    const McxExportFrame *frame;
    McxHeaderOffsets found;
    guint at;
    guint end; /* by the headers: the capture may end sooner */
    gboolean fragmented;
} Cursor;

static gboolean has(const Cursor *cursor, guint size)
{
    return cursor->at + size <= MIN(cursor->end, cursor->frame->size);
}

static const guint8 *here(const Cursor *cursor)
{
    return cursor->frame->data + cursor->at;
}

static void add(Cursor *cursor, McxLandmark landmark)
{
    if (cursor->found.count < MCX_MOST_LANDMARKS)
        cursor->found.landmarks[cursor->found.count++] = landmark;
}

static gboolean fills(const Cursor *cursor, guint length)
{
    return cursor->at + length <= cursor->end && cursor->end - cursor->at - length <= LONGEST_TRAILER;
}

static guint ipv4_header_size(const guint8 *header)
{
    return (header[0] & 0x0FU) * 4;
}

static gboolean is_ipv4(const Cursor *cursor)
{
    const guint8 *header = here(cursor);
    if (!has(cursor, IPV4_HEADER) || header[0] >> 4 != 4 || ipv4_header_size(header) < IPV4_HEADER ||
        !has(cursor, ipv4_header_size(header)))
        return FALSE;
    guint sum = 0;
    for (guint i = 0; i < ipv4_header_size(header); i += 2)
        sum += pntohu16(header + i);
    /* A network card may fill in the checksum and the length only after the capture. */
    guint length = pntohu16(header + 2);
    return sum % 0xFFFF == 0 || (pntohu16(header + 10) == 0 && (!length || fills(cursor, length)));
}

static gboolean is_ipv6(const Cursor *cursor)
{
    const guint8 *header = here(cursor);
    if (!has(cursor, IPV6_HEADER) || header[0] >> 4 != 6)
        return FALSE;
    return fills(cursor, IPV6_HEADER + pntohu16(header + 4)) ||
           (cursor->fragmented && (header[6] == IP_UDP || header[6] == IP_TCP));
}

static gboolean seek_ip(Cursor *cursor, guint reach)
{
    for (Cursor verification = *cursor;
         verification.at <= cursor->at + reach && has(&verification, IPV4_HEADER); verification.at++) {
        if (is_ipv4(&verification) || is_ipv6(&verification)) {
            cursor->at = verification.at;
            return TRUE;
        }
    }
    return FALSE;
}

/* FALSE for a later fragment, which has no further header. */
static gboolean note_fragment(Cursor *cursor, gboolean later, guint64 datagram)
{
    add(cursor, (McxLandmark){later ? MCX_LANDMARK_LATER_FRAGMENT : MCX_LANDMARK_FIRST_FRAGMENT,
                              .datagram = datagram});
    cursor->fragmented = TRUE;
    return !later;
}

static gboolean read_ipv4(Cursor *cursor, guint8 *protocol)
{
    const guint8 *header = here(cursor);
    guint length = pntohu16(header + 2), fragment = pntohu16(header + 6) & 0x3FFFU;
    if (length)
        cursor->end = MIN(cursor->end, cursor->at + length);
    cursor->at += ipv4_header_size(header);
    *protocol = header[9];
    return !fragment || note_fragment(cursor, (fragment & 0x1FFF) != 0,
                                      mcx_hash_stable(pntohu16(header + 4), header + 12, 8));
}

static gboolean read_ipv6(Cursor *cursor, guint8 *protocol)
{
    const guint8 *header = here(cursor);
    cursor->end = MIN(cursor->end, cursor->at + IPV6_HEADER + pntohu16(header + 4));
    cursor->at += IPV6_HEADER;
    for (*protocol = header[6]; has(cursor, SHORTEST_HEADER);) {
        const guint8 *extension = here(cursor);
        gboolean is_fragment = *protocol == IP_FRAGMENT;
        if (!is_fragment && *protocol != IP_HOP_BY_HOP && *protocol != IP_ROUTING &&
            *protocol != IP_DESTINATION_OPTIONS)
            break;
        *protocol = extension[0];
        cursor->at += is_fragment ? SHORTEST_HEADER : (extension[1] + 1U) * SHORTEST_HEADER;
        if (is_fragment && !note_fragment(cursor, pntohu16(extension + 2) >> 3 != 0,
                                          mcx_hash_stable(pntohu32(extension + 4), header + 8, 32)))
            return FALSE;
    }
    return TRUE;
}

/* Zero means that the sender computed none. */
static void note_checksum(Cursor *cursor, guint offset)
{
    if (pntohu16(here(cursor) + offset))
        add(cursor, (McxLandmark){MCX_LANDMARK_CHECKSUM, cursor->at + offset});
}

/* A method, or "SIP". */
static gboolean starts_message(const Cursor *cursor, guint offset)
{
    const guint8 *text = here(cursor) + offset;
    return has(cursor, offset + 3) && g_ascii_isupper(text[0]) && g_ascii_isupper(text[1]) &&
           g_ascii_isupper(text[2]);
}

/* ESP names its content only in its trailer, which may be in another frame. */
static guint8 guess_protocol_in_esp(const Cursor *cursor)
{
    return has(cursor, TCP_HEADER) && !starts_message(cursor, SHORTEST_HEADER) ? IP_TCP : IP_UDP;
}

/* TRUE when the cursor then stands at another IP header. */
static gboolean read_transport(Cursor *cursor, guint8 protocol)
{
    const guint8 *header = here(cursor);
    if (!has(cursor, protocol == IP_TCP ? TCP_HEADER : SHORTEST_HEADER))
        return FALSE;
    switch (protocol) {
    case IP_TCP:
        note_checksum(cursor, 16);
        cursor->at += (header[12] >> 4) * 4U;
        cursor->found.is_tcp = TRUE;
        return FALSE;
    case IP_SCTP:
        if (!cursor->fragmented && cursor->end <= cursor->frame->size && has(cursor, SCTP_HEADER))
            add(cursor, (McxLandmark){MCX_LANDMARK_SCTP, cursor->at});
        cursor->at += SCTP_HEADER;
        return FALSE;
    case IP_AUTHENTICATION:
        cursor->at += (header[1] + 2U) * 4;
        return cursor->at < cursor->frame->size && read_transport(cursor, header[0]);
    case IP_ESP:
        cursor->at += SHORTEST_HEADER;
        return seek_ip(cursor, 0) || read_transport(cursor, guess_protocol_in_esp(cursor));
    case IP_UDP:
        note_checksum(cursor, 6);
        cursor->at += SHORTEST_HEADER;
        if (starts_message(cursor, 0))
            return FALSE;
        if (pntohu16(header) == ESP_PORT || pntohu16(header + 2) == ESP_PORT)
            return read_transport(cursor, IP_ESP);
        break;
    case IP_GRE:
        if (header[0] & 0x80)
            note_checksum(cursor, 4);
        break;
    default:
        break;
    }
    return seek_ip(cursor, LONGEST_WRAPPER);
}

static gboolean read_packet(Cursor *cursor)
{
    guint8 protocol;
    gboolean has_header =
        *here(cursor) >> 4 == 4 ? read_ipv4(cursor, &protocol) : read_ipv6(cursor, &protocol);
    return has_header && has(cursor, 1) && read_transport(cursor, protocol);
}

McxHeaderOffsets mcx_header_offsets_of(const McxExportFrame *frame)
{
    Cursor cursor = {frame, .end = frame->wire_size};
    if (!seek_ip(&cursor, LONGEST_WRAPPER))
        return cursor.found;
    cursor.found.has_ip = TRUE;
    cursor.found.link_end = cursor.at;
    while (read_packet(&cursor))
        continue;
    cursor.found.payload_end = MIN(cursor.end, frame->size);
    cursor.found.payload = MIN(cursor.at, cursor.found.payload_end);
    return cursor.found;
}
