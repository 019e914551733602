/* Where the bodies and the MC Warning lie in one SIP message, for showing them. */
#pragma once

#include "mcx/body.h"

typedef struct {
    McxPart part;
    gboolean in_place; /* part.data points into the message; otherwise it was decoded */
} McxIndexedPart;

typedef struct {
    GArray *parts;        /* McxIndexedPart: every leaf, those of nested messages too */
    guint services;       /* MCX_SERVICE_BIT of each service that the headers name */
    guint warning_code;   /* 0 when no Warning header has an MC code */
    gsize warning_offset; /* of that header's value */
    gsize warning_length;
} McxPartIndex;

/* NULL when the bytes are not SIP. They must outlive the outline. */
McxPartIndex *mcx_part_index_new(const guint8 *data, gsize size, gboolean cut);
void mcx_part_index_free(McxPartIndex *outline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxPartIndex, mcx_part_index_free)
