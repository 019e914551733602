/* A body's bytes as UTF-8, whatever they were written in and whatever they claim to be. */
#pragma once

#include "base/slice.h"
#include "mcx/body.h"

/* Offsets in a part's own bytes. */
typedef struct {
    guint start;
    guint end;
} McxRange;

typedef struct {
    McxSlice text; /* valid UTF-8 with no byte-order mark, no NUL and no terminator */
    gboolean ends_at_nul;

    const char *encoding; /* what it was read as */
    char label[32];       /* what it claims; "" when nothing */
    gboolean mislabelled;

    guint bom_size;     /* bytes of the byte-order mark */
    GString *converted; /* owns `text` when the bytes were not UTF-8 */
    GArray *origins;    /* guint: then, where each byte of `text` came from, and its end */
} McxUtf8Text;

/* The part's data must outlive it. */
void mcx_utf8_text_init(McxUtf8Text *utf8, const McxPart *part);
void mcx_utf8_text_clear(McxUtf8Text *utf8);

/* Where a slice of `text` came from. */
McxRange mcx_utf8_text_origin(const McxUtf8Text *utf8, McxSlice slice);
