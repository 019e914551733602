/*
 * Tells where tags, text and other tokens begin and end, which libxml2 has no lasting interface for.
 * It checks nothing and accepts any bytes.
 */
#pragma once

#include "body/xml_node.h"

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
    McxRange range;
    McxRange content;  /* of text or CDATA */
    guint value_count; /* of quoted values in a tag */
} McxMarkup;

/* The token that `rest`, which is not empty, begins with. One that never ends takes all of it. */
McxMarkup mcx_markup_next(const char *text, McxRange rest);

/* Moves `rest` past a tag's next attribute, and gives its bytes and its value's. FALSE when none is left. */
gboolean mcx_markup_next_attribute(const char *text, McxRange *rest, McxRange *whole, McxRange *value);

/* Where `needle` first stands, or the range's end. */
guint mcx_markup_find(const char *text, McxRange range, const char *needle);

gboolean mcx_markup_starts_with(const char *text, McxRange range, const char *prefix);

static inline gboolean mcx_markup_is_space(char character)
{
    return character == ' ' || character == '\n' || character == '\r' || character == '\t';
}

static inline McxRange mcx_markup_trim(const char *text, McxRange range)
{
    while (range.start < range.end && mcx_markup_is_space(text[range.start]))
        range.start++;
    while (range.start < range.end && mcx_markup_is_space(text[range.end - 1]))
        range.end--;
    return range;
}
