#include "body/markup.h"

gboolean mcx_markup_starts_with(McxSlice text, const char *prefix)
{
    gsize length = strlen(prefix);
    return mcx_slice_length(text) >= length && memcmp(text.start, prefix, length) == 0;
}

const char *mcx_markup_find(McxSlice text, const char *needle)
{
    while ((text.start = mcx_slice_find(text, *needle)) < text.end && !mcx_markup_starts_with(text, needle))
        text.start++;
    return text.start;
}

static McxMarkup enclosed(McxSlice rest, McxMarkupKind kind, const char *open, const char *close)
{
    McxSlice content = mcx_slice_from(rest, rest.start + strlen(open));
    content.end = mcx_markup_find(content, close);
    if (content.end < rest.end)
        rest.end = content.end + strlen(close);
    return (McxMarkup){kind, rest, content};
}

/* The end of the comment or processing instruction that `rest` begins with, or NULL. */
static const char *ignored_end(McxSlice rest)
{
    if (mcx_markup_starts_with(rest, "<!--"))
        return enclosed(rest, MCX_MARKUP_IGNORED, "<!--", "-->").whole.end;
    if (mcx_markup_starts_with(rest, "<?"))
        return enclosed(rest, MCX_MARKUP_IGNORED, "<?", "?>").whole.end;
    return NULL;
}

static gboolean is_quote(char character)
{
    return character == '"' || character == '\'';
}

/* Pops the quoted value that `rest` begins with, and returns it without its quotes. */
static McxSlice pop_quoted(McxSlice *rest)
{
    McxSlice value = mcx_slice_up_to(mcx_slice_from(*rest, rest->start + 1), *rest->start);
    rest->start = value.end + (value.end < rest->end);
    return value;
}

static McxMarkup doctype(McxSlice text)
{
    guint depth = 0;
    for (McxSlice rest = text; rest.start < rest.end;) {
        const char *ignored = ignored_end(rest);
        if (ignored) {
            rest.start = ignored;
        } else if (is_quote(*rest.start)) {
            pop_quoted(&rest);
        } else {
            depth += *rest.start == '<';
            if (*rest.start++ == '>' && --depth == 0)
                return (McxMarkup){MCX_MARKUP_DOCTYPE, {text.start, rest.start}};
        }
    }
    return (McxMarkup){MCX_MARKUP_DOCTYPE, text};
}

static McxMarkup start_tag(McxSlice text)
{
    guint value_count = 0;
    for (McxSlice rest = text; rest.start < rest.end;) {
        if (*rest.start > '>') { /* letters, for speed */
            rest.start++;
        } else if (is_quote(*rest.start)) {
            pop_quoted(&rest);
            value_count++;
        } else if (*rest.start++ == '>') {
            McxMarkupKind kind = rest.start[-2] == '/' ? MCX_MARKUP_EMPTY_TAG : MCX_MARKUP_START_TAG;
            return (McxMarkup){kind, {text.start, rest.start}, .value_count = value_count};
        }
    }
    return (McxMarkup){MCX_MARKUP_START_TAG, text, .value_count = value_count};
}

McxMarkup mcx_markup_next(McxSlice rest)
{
    if (*rest.start != '<') {
        rest = mcx_slice_up_to(rest, '<');
        return (McxMarkup){MCX_MARKUP_TEXT, rest, rest};
    }
    const char *ignored = ignored_end(rest);
    if (ignored)
        return (McxMarkup){MCX_MARKUP_IGNORED, {rest.start, ignored}};
    if (mcx_markup_starts_with(rest, "<![CDATA["))
        return enclosed(rest, MCX_MARKUP_CDATA, "<![CDATA[", "]]>");
    if (mcx_markup_starts_with(rest, "</"))
        return enclosed(rest, MCX_MARKUP_END_TAG, "</", ">");
    return mcx_markup_starts_with(rest, "<!DOCTYPE") ? doctype(rest) : start_tag(rest);
}

gboolean mcx_markup_next_attribute(McxSlice *rest, McxSlice *whole, McxSlice *value)
{
    /* White space stands before every attribute, so this also passes the tag's name. */
    while (rest->start < rest->end && !mcx_is_blank(*rest->start))
        rest->start++;
    whole->start = mcx_slice_span(rest, mcx_is_blank).end;
    while (rest->start < rest->end && !is_quote(*rest->start))
        rest->start++;
    if (mcx_slice_is_empty(*rest))
        return FALSE;
    *value = pop_quoted(rest);
    whole->end = rest->start;
    return TRUE;
}
