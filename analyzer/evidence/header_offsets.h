/*
 * Where a frame's payload and checksums lie. Unlike net/decode_ip.h this has no Wireshark to fall
 * back on and must see into first fragments, so it finds IP headers by their look, under any link layer or
 * tunnel. A wrong guess costs only the frame: its payload then fails to match its message.
 */
#pragma once

#include "evidence/export_frame.h"

enum {
    MCX_MOST_LANDMARKS = 12
};

typedef enum {
    MCX_LANDMARK_FIRST_FRAGMENT,
    MCX_LANDMARK_LATER_FRAGMENT,
    MCX_LANDMARK_CHECKSUM, /* UDP's, TCP's or GRE's */
    MCX_LANDMARK_SCTP,
} McxLandmarkKind;

typedef struct {
    McxLandmarkKind kind;
    guint offset;     /* of the checksum, or of SCTP's header */
    guint64 datagram; /* the same in each fragment of one */
} McxLandmark;

typedef struct {
    gboolean has_ip;
    gboolean is_tcp;
    guint link_end; /* 0 without IP */
    guint payload;
    guint payload_end;
    guint count;
    McxLandmark landmarks[MCX_MOST_LANDMARKS]; /* outermost first */
} McxHeaderOffsets;

McxHeaderOffsets mcx_header_offsets_of(const McxExportFrame *frame);
