#include "evidence/overwrite.h"

#include <string.h>

#include <wsutil/crc32.h>
#include <zlib.h>

#include "base/slice.h"

enum {
    LONGEST_FRAMING = 64, /* around a message: SCTP's chunk headers, ESP's trailer, padding */
    LONGEST_CHANCE_WORD = 9,
    MOST_JUMPS = 3,
    CRC_SIZE = 4,
    SCTP_CHECKSUM = 8,
    ONES = 0xFFFF,
};

typedef struct {
    McxExportFrame *frame;
    McxPacketOffsets offsets;
    gboolean has_check_sequence;
    gboolean used;
} Target;

typedef struct {
    Target *all;
    guint count;
    guint jumps; /* to first fragments so far: a packet may claim to be a fragment of itself */
} Targets;

typedef struct {
    Target *target;
    guint offset;
    guint length;
} Match;

/* Short and with no text in it, so that it is no part of a message that nobody searched. */
static gboolean is_framing(const guint8 *data, gsize size)
{
    guint word = 0;
    for (gsize i = 0; i < size && word <= LONGEST_CHANCE_WORD; i++)
        word = !g_ascii_isgraph(data[i]) ? 0 : word + (i == 0 || data[i] != data[i - 1]);
    return size <= LONGEST_FRAMING && word <= LONGEST_CHANCE_WORD;
}

static guint first_unsearched(const McxExportFrame *frame, const McxPacketOffsets *offsets)
{
    return CLAMP(frame->searched, offsets->payload, offsets->payload_end);
}

gboolean mcx_overwrite_is_complete(const McxExportFrame *frame)
{
    McxPacketOffsets offsets = mcx_export_frame_offsets(frame);
    guint rest = first_unsearched(frame, &offsets);
    return offsets.payload_end && is_framing(frame->out.data + rest, frame->out.size - rest);
}

/* The longest start of `rest` that the frame holds next, if it runs to the end of the one or the other. */
static Match match(Target *target, McxSlice rest)
{
    const McxExportFrame *frame = target->frame;
    guint first = first_unsearched(frame, &target->offsets), end = target->offsets.payload_end;
    /* Wireshark finds a message in TCP only where a segment begins or another message ends. */
    guint last = target->offsets.is_tcp ? first : first + LONGEST_FRAMING;
    Match best = {target};
    for (guint offset = first; offset <= last && offset < end; offset++) {
        guint most = (guint)MIN(mcx_slice_length(rest), end - offset), length = 0;
        while (length < most && frame->out.data[offset + length] == (guint8)rest.start[length])
            length++;
        gboolean ends =
            length == most || is_framing(frame->out.data + offset + length, end - offset - length);
        if (length > best.length && ends && is_framing(frame->out.data + first, offset - first))
            best = (Match){target, offset, length};
        if (length == most)
            break;
    }
    return best;
}

/* Fragments and segments may have come in any order. */
static Match next_match(Targets targets, McxSlice rest)
{
    Match best = {0};
    for (Target *target = targets.all; target < targets.all + targets.count; target++) {
        Match part = target->used ? (Match){0} : match(target, rest);
        if (part.length && part.offset == target->offsets.payload &&
            part.offset + part.length == target->offsets.payload_end)
            return part;
        if (part.length > best.length)
            best = part;
    }
    return best;
}

/* Returns by how much the ones' complement sum of the frame has grown. */
static guint write_match(Match part, const guint8 *bytes)
{
    guint8 *data = part.target->frame->out.data;
    guint64 growth = 0;
    for (guint i = 0, at = part.offset; i < part.length; i++, at++) {
        guint shift = (at - part.target->offsets.link_end) % 2 ? 0 : 8;
        growth += ONES - ((guint)data[at] << shift) + ((guint)bytes[i] << shift);
        data[at] = bytes[i];
    }
    part.target->frame->searched = part.offset + part.length;
    return (guint)(growth % ONES);
}

/* RFC 1624. The checksum takes the growth up, so that no layer further out sees a change. */
static void adjust_checksum(guint8 *checksum, guint growth)
{
    guint value = (mcx_get16(checksum) + ONES - growth) % ONES;
    memcpy(checksum, &(guint16){GUINT16_TO_BE(value ? value : ONES)}, sizeof(guint16));
}

static void compute_sctp_checksum(const Target *target, guint offset)
{
    guint8 *packet = target->frame->out.data + offset;
    memset(packet + SCTP_CHECKSUM, 0, CRC_SIZE);
    guint32 crc =
        ~crc32c_calculate_no_swap(packet, (int)(target->offsets.payload_end - offset), CRC32C_PRELOAD);
    memcpy(packet + SCTP_CHECKSUM, &(guint32){GUINT32_TO_LE(crc)}, CRC_SIZE);
}

static gboolean mend(Targets targets, Target *target, guint from, guint to, guint growth);

/* A later fragment's checksum stands in the first, whose own outer layers then see that change. */
static void mend_first_fragment(Targets targets, guint64 datagram, guint growth)
{
    if (++targets.jumps > MOST_JUMPS)
        return;
    for (Target *first = targets.all; first < targets.all + targets.count; first++) {
        for (guint i = 0; i < first->offsets.count; i++) {
            const McxHeaderOffset *header = &first->offsets.headers[i];
            if (header->kind != MCX_HEADER_FIRST_FRAGMENT || header->datagram != datagram)
                continue;
            if (mend(targets, first, i + 1, first->offsets.count, growth))
                mend(targets, first, 0, i, ONES - growth);
            return;
        }
    }
}

/* Mends the innermost checksum among some of a frame's headers. FALSE when they have none. */
static gboolean mend(Targets targets, Target *target, guint from, guint to, guint growth)
{
    while (to > from) {
        const McxHeaderOffset *header = &target->offsets.headers[--to];
        if (header->kind == MCX_HEADER_LATER_FRAGMENT) {
            mend_first_fragment(targets, header->datagram, growth);
        } else if (header->kind == MCX_HEADER_SCTP) {
            compute_sctp_checksum(target, header->offset);
        } else if (header->kind == MCX_HEADER_CHECKSUM) {
            adjust_checksum(target->frame->out.data + header->offset, growth);
            return TRUE;
        }
    }
    return FALSE;
}

/* In the order of bytes that it has in the frame. */
static guint32 check_sequence_of(const McxPcapngFrame *frame)
{
    guint32 crc = (guint32)crc32(0, frame->data, frame->size - CRC_SIZE);
    return GUINT32_TO_LE(crc);
}

static Target target_of(McxExportFrame *frame)
{
    const McxPcapngFrame *out = &frame->out;
    return (Target){frame, mcx_export_frame_offsets(frame),
                    out->size > CRC_SIZE && memcmp(out->data + out->size - CRC_SIZE,
                                                   &(guint32){check_sequence_of(out)}, CRC_SIZE) == 0};
}

static gboolean write_matches(Targets targets, const guint8 *original, const guint8 *redacted, gsize size)
{
    for (gsize done = 0; done < size;) {
        Match part = next_match(targets, mcx_slice_of(original + done, size - done));
        if (!part.length)
            return FALSE;
        part.target->used = TRUE;
        guint growth = write_match(part, redacted + done);
        if (memcmp(original + done, redacted + done, part.length) != 0)
            mend(targets, part.target, 0, part.target->offsets.count, growth);
        done += part.length;
    }
    return TRUE;
}

gboolean mcx_overwrite_message(GPtrArray *frames, const guint8 *original, const guint8 *redacted, gsize size)
{
    Targets targets = {g_new(Target, frames->len), frames->len};
    for (guint i = 0; i < targets.count; i++)
        targets.all[i] = target_of(frames->pdata[i]);
    gboolean found = write_matches(targets, original, redacted, size);
    for (guint i = 0; i < targets.count; i++) {
        const McxPcapngFrame *out = &targets.all[i].frame->out;
        if (targets.all[i].has_check_sequence)
            memcpy(out->data + out->size - CRC_SIZE, &(guint32){check_sequence_of(out)}, CRC_SIZE);
    }
    g_free(targets.all);
    return found;
}
