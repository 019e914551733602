/* Where the bodies and the MC Warning lie in one SIP message, for showing them. */
#pragma once

#include "body/reader.h"

typedef struct {
    McxPart part;
    gboolean in_place; /* part.data points into the message; otherwise it was decoded */
} McxOutlinePart;

typedef struct {
    GArray *parts;        /* McxOutlinePart: every leaf, those of nested messages too */
    guint services;       /* MCX_SERVICE_BIT of each service that the headers name */
    guint warning_code;   /* 0 when no Warning header has an MC code */
    gsize warning_offset; /* of that header's value */
    gsize warning_length;
} McxOutline;

/* NULL when the bytes are not SIP. They must outlive the outline. */
McxOutline *mcx_outline_new(const guint8 *data, gsize size, gboolean cut);
void mcx_outline_free(McxOutline *outline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxOutline, mcx_outline_free)
