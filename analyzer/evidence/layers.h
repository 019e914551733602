/*
 * Where a frame's payload and checksums lie. IP headers are found by their look, so that no link layer or
 * tunnel needs to be known. A wrong guess costs only the frame: its payload then fails to match its message.
 */
#pragma once

#include "evidence/frame.h"

enum {
    MCX_MAX_LAYERS = 12
};

typedef enum {
    MCX_LAYER_FIRST_FRAGMENT,
    MCX_LAYER_LATER_FRAGMENT,
    MCX_LAYER_CHECKSUM, /* UDP's, TCP's or GRE's */
    MCX_LAYER_SCTP,
} McxLayerKind;

typedef struct {
    McxLayerKind kind;
    guint offset;     /* of the checksum, or of SCTP's header */
    guint64 datagram; /* the same in each fragment of one */
} McxLayer;

typedef struct {
    gboolean has_ip;
    gboolean is_tcp;
    guint link_end; /* 0 without IP */
    guint payload;
    guint payload_end;
    guint count;
    McxLayer layers[MCX_MAX_LAYERS]; /* outermost first */
} McxLayers;

McxLayers mcx_layers_find(const McxFrame *frame);
