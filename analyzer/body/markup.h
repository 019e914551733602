/*
 * Tells where tags, comments and text begin and end, which libxml2 has no lasting interface for.
 * It checks nothing and accepts any bytes.
 */
#pragma once

#include "base/slice.h"

#define MCX_USUAL_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"

typedef enum {
    MCX_MARKUP_TEXT,
    MCX_MARKUP_CDATA,
    MCX_MARKUP_IGNORED, /* a comment or processing instruction */
    MCX_MARKUP_DOCTYPE,
    MCX_MARKUP_START_TAG,
    MCX_MARKUP_EMPTY_TAG,
    MCX_MARKUP_END_TAG,
} McxMarkupKind;

typedef struct {
    McxMarkupKind kind;
    McxSlice whole;
    McxSlice content;  /* of text or CDATA */
    guint value_count; /* of quoted values in a tag */
} McxMarkup;

/* The markup that `rest`, which is not empty, begins with. One that never ends runs to the end of it. */
McxMarkup mcx_markup_next(McxSlice rest);

/* Moves `rest` past a tag's next attribute, and gives its bytes and its value's. FALSE when none is left. */
gboolean mcx_markup_next_attribute(McxSlice *rest, McxSlice *whole, McxSlice *value);

/* Where `needle` first stands, or the slice's end. As everywhere in XML, case matters to these two. */
const char *mcx_markup_find(McxSlice text, const char *needle);
gboolean mcx_markup_starts_with(McxSlice text, const char *prefix);
