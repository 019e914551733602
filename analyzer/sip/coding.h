/* Undoes Content-Transfer-Encoding (RFC 2045 6) and Content-Encoding (RFC 3261 20.12). */
#pragma once

#include "sip/headers.h"

typedef enum {
    MCX_CODING_DONE,
    MCX_CODING_UNKNOWN,
    MCX_CODING_DAMAGED,
    MCX_CODING_TOO_LARGE,
} McxCodingResult;

typedef struct {
    McxSlice bytes;
    gboolean cut;           /* their end is missing */
    char *buffer;           /* holds the bytes once something was undone: g_free it */
    McxSlice failed_coding; /* the name of the coding that could not be undone */
} McxContent;

/* Replaces the content by its decoded form. What it decompresses is taken off `*budget`. */
McxCodingResult mcx_coding_undo(const McxHeaders *headers, McxContent *content, gsize *budget);
