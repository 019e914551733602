#include "sip/header_value.h"

/* The closing quote of the string that opens the slice, or the slice's end. */
static const char *closing_quote(McxSlice slice)
{
    for (const char *at = slice.start + 1; at < slice.end; at++) {
        if (*at == '"')
            return at;
        if (*at == '\\' && at + 1 < slice.end)
            at++;
    }
    return slice.end;
}

/* The first separator outside quotes and angle brackets, or the slice's end. */
static const char *find_separator(McxSlice slice, char separator)
{
    McxSlice plain = mcx_slice_up_to(mcx_slice_up_to(slice, separator), '<');
    for (const char *at = mcx_slice_find(plain, '"'); at < slice.end; at++) {
        if (*at == separator)
            return at;
        if (*at != '"' && *at != '<')
            continue;
        McxSlice rest = mcx_slice_from(slice, at);
        at = *at == '"' ? closing_quote(rest) : mcx_slice_find(rest, '>');
        if (at == slice.end)
            break;
    }
    return slice.end;
}

gboolean mcx_header_value_next_item(McxSlice *list, McxSlice *item)
{
    while (list->start < list->end && (*list->start == ',' || mcx_is_blank(*list->start)))
        list->start++;
    if (mcx_slice_is_empty(*list))
        return FALSE;
    const char *end = mcx_slice_find(*list, ',') == list->end ? list->end : find_separator(*list, ',');
    *item = mcx_slice_trim((McxSlice){list->start, end});
    list->start = end;
    return TRUE;
}

McxSlice mcx_header_value_without_parameters(McxSlice value)
{
    return mcx_slice_trim(mcx_slice_up_to(value, ';'));
}

static McxSlice parameter_value(McxSlice rest)
{
    rest.start = mcx_slice_skip_blanks(rest);
    if (rest.start < rest.end && *rest.start == '"')
        return (McxSlice){rest.start + 1, closing_quote(rest)};
    return mcx_header_value_without_parameters(rest);
}

/* Where the parameters may begin. An unclosed quote in a display name must not hide them. */
static const char *first_parameter(McxSlice value)
{
    const char *semicolon = find_separator(value, ';');
    if (semicolon < value.end)
        return semicolon;
    while (semicolon > value.start && semicolon[-1] != '>')
        semicolon--;
    return find_separator(mcx_slice_from(value, semicolon), ';');
}

McxSlice mcx_header_value_parameter(McxSlice value, const char *name)
{
    for (value.start = first_parameter(value); value.start < value.end;
         value.start = find_separator(value, ';')) {
        value.start = mcx_slice_skip_blanks(mcx_slice_from(value, value.start + 1));
        McxSlice rest = value;
        if (!mcx_slice_skip(&rest, name))
            continue;
        mcx_slice_span(&rest, mcx_is_blank);
        if (mcx_slice_skip(&rest, "="))
            return parameter_value(rest);
    }
    return (McxSlice){0};
}

gboolean mcx_header_value_pop_number(McxSlice *value, guint32 *number)
{
    const char *first = value->start;
    guint64 sum = 0;
    for (; value->start < value->end && g_ascii_isdigit(*value->start); value->start++)
        sum = MIN(sum * 10 + (guint64)(*value->start - '0'), G_MAXUINT32);
    *number = (guint32)sum;
    return value->start != first;
}

char *mcx_header_value_text(McxSlice value)
{
    if (!value.start)
        return NULL;
    gsize length = mcx_slice_length(value);
    char *text = g_malloc(length + 1);
    memcpy(text, value.start, length);
    text[length] = '\0';
    if (strcspn(text, "\n") == length)
        return text;

    char *out = text;
    while (value.start < value.end) {
        const char *word = mcx_slice_skip_blanks(value);
        if (word > value.start)
            *out++ = ' ';
        for (value.start = word; value.start < value.end && !mcx_is_blank(*value.start); value.start++)
            *out++ = *value.start;
    }
    *out = '\0';
    return text;
}
