#include "body/markup.h"

#include <string.h>

gboolean mcx_markup_starts_with(const char *text, McxRange range, const char *prefix)
{
    gsize length = strlen(prefix);
    return range.end - range.start >= length && memcmp(text + range.start, prefix, length) == 0;
}

static guint find_character(const char *text, McxRange range, char character)
{
    const char *found = memchr(text + range.start, character, range.end - range.start);
    return found ? (guint)(found - text) : range.end;
}

guint mcx_markup_find(const char *text, McxRange range, const char *needle)
{
    for (; (range.start = find_character(text, range, *needle)) < range.end; range.start++)
        if (mcx_markup_starts_with(text, range, needle))
            break;
    return range.start;
}

static McxMarkup enclosed(const char *text, McxRange rest, McxMarkupKind kind, const char *open,
                          const char *close)
{
    McxRange content = {rest.start + (guint)strlen(open), rest.end};
    content.end = mcx_markup_find(text, content, close);
    return (McxMarkup){kind, {rest.start, MIN(content.end + (guint)strlen(close), rest.end)}, content};
}

/* The length of the comment or processing instruction that `rest` begins with, or 0. */
static guint ignored_length(const char *text, McxRange rest)
{
    if (mcx_markup_starts_with(text, rest, "<!--"))
        return enclosed(text, rest, MCX_MARKUP_IGNORED, "<!--", "-->").range.end - rest.start;
    if (mcx_markup_starts_with(text, rest, "<?"))
        return enclosed(text, rest, MCX_MARKUP_IGNORED, "<?", "?>").range.end - rest.start;
    return 0;
}

static gboolean is_quote(char character)
{
    return character == '"' || character == '\'';
}

static guint closing_quote(const char *text, guint opening, guint end)
{
    return find_character(text, (McxRange){opening + 1, end}, text[opening]);
}

static McxMarkup doctype(const char *text, McxRange rest)
{
    guint depth = 0;
    for (guint at = rest.start; at < rest.end; at++) {
        guint ignored = ignored_length(text, (McxRange){at, rest.end});
        if (ignored)
            at += ignored - 1;
        else if (is_quote(text[at]))
            at = closing_quote(text, at, rest.end);
        else if (text[at] == '<')
            depth++;
        else if (text[at] == '>' && --depth == 0)
            rest.end = at + 1;
    }
    return (McxMarkup){MCX_MARKUP_DOCTYPE, rest};
}

static McxMarkup tag(const char *text, McxRange rest)
{
    if (mcx_markup_starts_with(text, rest, "</"))
        return (McxMarkup){MCX_MARKUP_END_TAG,
                           {rest.start, MIN(find_character(text, rest, '>') + 1, rest.end)}};
    guint value_count = 0;
    for (guint at = rest.start + 1; at < rest.end; at++) {
        if (text[at] > '>')
            continue;
        if (text[at] == '>')
            return (McxMarkup){text[at - 1] == '/' ? MCX_MARKUP_EMPTY_TAG : MCX_MARKUP_START_TAG,
                               {rest.start, at + 1},
                               .value_count = value_count};
        if (is_quote(text[at])) {
            value_count++;
            at = closing_quote(text, at, rest.end);
        }
    }
    return (McxMarkup){MCX_MARKUP_START_TAG, rest, .value_count = value_count};
}

McxMarkup mcx_markup_next(const char *text, McxRange rest)
{
    if (text[rest.start] != '<') {
        rest.end = find_character(text, rest, '<');
        return (McxMarkup){MCX_MARKUP_TEXT, rest, rest};
    }
    guint ignored = ignored_length(text, rest);
    if (ignored)
        return (McxMarkup){MCX_MARKUP_IGNORED, {rest.start, rest.start + ignored}};
    if (mcx_markup_starts_with(text, rest, "<![CDATA["))
        return enclosed(text, rest, MCX_MARKUP_CDATA, "<![CDATA[", "]]>");
    return mcx_markup_starts_with(text, rest, "<!DOCTYPE") ? doctype(text, rest) : tag(text, rest);
}

gboolean mcx_markup_next_attribute(const char *text, McxRange *rest, McxRange *whole, McxRange *value)
{
    /* White space stands before every attribute, so this also passes the tag's name. */
    guint at = rest->start;
    while (at < rest->end && !mcx_markup_is_space(text[at]))
        at++;
    while (at < rest->end && mcx_markup_is_space(text[at]))
        at++;
    guint start = at;
    while (at < rest->end && !is_quote(text[at]))
        at++;
    if (at == rest->end)
        return FALSE;
    *value = (McxRange){at + 1, closing_quote(text, at, rest->end)};
    rest->start = MIN(value->end + 1, rest->end);
    *whole = (McxRange){start, rest->start};
    return TRUE;
}
