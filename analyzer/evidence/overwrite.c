#include "evidence/overwrite.h"

#include <wsutil/crc32.h>
#include <wsutil/pint.h>
#include <zlib.h>

#include "base/list.h"
#include "base/slice.h"
#include "evidence/header_offsets.h"
#include "wireshark/compat.h"

enum {
    LONGEST_FRAMING = 64, /* around a message: SCTP's chunk headers, ESP's trailer, padding */
    LONGEST_CHANCE_WORD = 9,
    MOST_DETOURS = 3,
    CRC_SIZE = 4,
    SCTP_CHECKSUM = 8,
    ONES = 0xFFFF,
};

typedef struct {
    McxExportFrame *frame;
    McxHeaderOffsets anatomy;
    gboolean has_check_sequence;
    gboolean used;
} Carrier;

typedef struct {
    Carrier *all;
    guint count;
    guint detours; /* to first fragments so far: a packet may claim to be a fragment of itself */
} Carriers;

typedef struct {
    Carrier *carrier;
    guint offset;
    guint length;
} Piece;

/* Short and with no text in it, so that it is no part of a message that nobody searched. */
static gboolean is_framing(const guint8 *data, gsize size)
{
    guint word = 0;
    for (gsize i = 0; i < size && word <= LONGEST_CHANCE_WORD; i++)
        word = !g_ascii_isgraph(data[i]) ? 0 : word + (i == 0 || data[i] != data[i - 1]);
    return size <= LONGEST_FRAMING && word <= LONGEST_CHANCE_WORD;
}

static guint first_unaccounted(const McxExportFrame *frame, const McxHeaderOffsets *anatomy)
{
    return CLAMP(frame->accounted, anatomy->payload, anatomy->payload_end);
}

gboolean mcx_overwrite_is_complete(const McxExportFrame *frame)
{
    McxHeaderOffsets anatomy = mcx_header_offsets_of(frame);
    guint rest = first_unaccounted(frame, &anatomy);
    return anatomy.has_ip && is_framing(frame->data + rest, frame->size - rest);
}

/* The longest start of `rest` that the frame holds next, if it runs to the end of the one or the other. */
static Piece match(Carrier *carrier, McxSlice rest)
{
    const McxExportFrame *frame = carrier->frame;
    guint first = first_unaccounted(frame, &carrier->anatomy), end = carrier->anatomy.payload_end;
    /* Wireshark finds a message in TCP only where a segment begins or another message ends. */
    guint last = carrier->anatomy.is_tcp ? first : first + LONGEST_FRAMING;
    Piece best = {carrier};
    for (guint offset = first; offset <= last && offset < end; offset++) {
        guint most = (guint)MIN(mcx_slice_length(rest), end - offset), length = 0;
        while (length < most && frame->data[offset + length] == (guint8)rest.start[length])
            length++;
        gboolean ends = length == most || is_framing(frame->data + offset + length, end - offset - length);
        if (length > best.length && ends && is_framing(frame->data + first, offset - first))
            best = (Piece){carrier, offset, length};
        if (length == most)
            break;
    }
    return best;
}

/* Fragments and segments may have come in any order. */
static Piece next_piece(Carriers carriers, McxSlice rest)
{
    Piece best = {0};
    for (Carrier *carrier = carriers.all; carrier < carriers.all + carriers.count; carrier++) {
        Piece piece = carrier->used ? (Piece){0} : match(carrier, rest);
        if (piece.length && piece.offset == carrier->anatomy.payload &&
            piece.offset + piece.length == carrier->anatomy.payload_end)
            return piece;
        if (piece.length > best.length)
            best = piece;
    }
    return best;
}

/* Returns by how much the ones' complement sum of the frame has grown. */
static guint write_piece(Piece piece, const guint8 *bytes)
{
    guint8 *data = piece.carrier->frame->data;
    guint64 growth = 0;
    for (guint i = 0, at = piece.offset; i < piece.length; i++, at++) {
        guint shift = (at - piece.carrier->anatomy.link_end) % 2 ? 0 : 8;
        growth += ONES - ((guint)data[at] << shift) + ((guint)bytes[i] << shift);
        data[at] = bytes[i];
    }
    piece.carrier->frame->accounted = piece.offset + piece.length;
    return (guint)(growth % ONES);
}

/* RFC 1624. The checksum takes the growth up, so that no layer further out sees a change. */
static void adjust_checksum(guint8 *checksum, guint growth)
{
    guint value = (pntohu16(checksum) + ONES - growth) % ONES;
    phtonu16(checksum, (guint16)(value ? value : ONES));
}

static void compute_sctp_checksum(const Carrier *carrier, guint offset)
{
    guint8 *packet = carrier->frame->data + offset;
    phtoleu32(packet + SCTP_CHECKSUM, 0);
    phtoleu32(
        packet + SCTP_CHECKSUM,
        ~crc32c_calculate_no_swap(packet, (int)(carrier->anatomy.payload_end - offset), CRC32C_PRELOAD));
}

static gboolean absorb(Carriers carriers, Carrier *carrier, guint from, guint to, guint growth);

/* A later fragment's checksum stands in the first, whose own outer layers then see that change. */
static void absorb_in_first_fragment(Carriers carriers, guint64 datagram, guint growth)
{
    if (++carriers.detours > MOST_DETOURS)
        return;
    for (Carrier *first = carriers.all; first < carriers.all + carriers.count; first++) {
        for (guint i = 0; i < first->anatomy.count; i++) {
            const McxLandmark *landmark = &first->anatomy.landmarks[i];
            if (landmark->kind != MCX_LANDMARK_FIRST_FRAGMENT || landmark->datagram != datagram)
                continue;
            if (absorb(carriers, first, i + 1, first->anatomy.count, growth))
                absorb(carriers, first, 0, i, ONES - growth);
            return;
        }
    }
}

/* Mends the innermost checksum among some of a frame's landmarks. FALSE when they have none. */
static gboolean absorb(Carriers carriers, Carrier *carrier, guint from, guint to, guint growth)
{
    while (to > from) {
        const McxLandmark *landmark = &carrier->anatomy.landmarks[--to];
        if (landmark->kind == MCX_LANDMARK_LATER_FRAGMENT) {
            absorb_in_first_fragment(carriers, landmark->datagram, growth);
        } else if (landmark->kind == MCX_LANDMARK_SCTP) {
            compute_sctp_checksum(carrier, landmark->offset);
        } else if (landmark->kind == MCX_LANDMARK_CHECKSUM) {
            adjust_checksum(carrier->frame->data + landmark->offset, growth);
            return TRUE;
        }
    }
    return FALSE;
}

static guint32 check_sequence_of(const McxExportFrame *frame)
{
    return (guint32)crc32(0, frame->data, frame->size - CRC_SIZE);
}

static Carrier carrier_of(McxExportFrame *frame)
{
    return (Carrier){frame, mcx_header_offsets_of(frame),
                     frame->size > CRC_SIZE &&
                         check_sequence_of(frame) == pletohu32(frame->data + frame->size - CRC_SIZE)};
}

static gboolean write_pieces(Carriers carriers, const guint8 *original, const guint8 *redacted, gsize size)
{
    for (gsize done = 0; done < size;) {
        Piece piece = next_piece(carriers, mcx_slice_of(original + done, size - done));
        if (!piece.length)
            return FALSE;
        piece.carrier->used = TRUE;
        guint growth = write_piece(piece, redacted + done);
        if (memcmp(original + done, redacted + done, piece.length) != 0)
            absorb(carriers, piece.carrier, 0, piece.carrier->anatomy.count, growth);
        done += piece.length;
    }
    return TRUE;
}

gboolean mcx_overwrite_message(GPtrArray *frames, const guint8 *original, const guint8 *redacted, gsize size)
{
    Carriers carriers = {g_new(Carrier, frames->len), frames->len};
    for (guint i = 0; i < carriers.count; i++)
        carriers.all[i] = carrier_of(frames->pdata[i]);
    gboolean found = write_pieces(carriers, original, redacted, size);
    for (guint i = 0; i < carriers.count; i++) {
        McxExportFrame *frame = frames->pdata[i];
        if (carriers.all[i].has_check_sequence)
            phtoleu32(frame->data + frame->size - CRC_SIZE, check_sequence_of(frame));
    }
    g_free(carriers.all);
    return found;
}
