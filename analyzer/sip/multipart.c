#include "sip/multipart.h"

/* RFC 2046 allows 70. The bound keeps the search linear. */
enum {
    LONGEST_BOUNDARY = 256
};

/* The end of the delimiter line that `text` begins with, or NULL. */
static const char *delimiter_end(McxSlice text, McxSlice boundary, gboolean *closes)
{
    gsize length = mcx_slice_length(boundary);
    if (mcx_slice_length(text) < length + 2 || text.start[1] != '-' ||
        memcmp(text.start + 2, boundary.start, length) != 0)
        return NULL;
    text.start += length + 2;
    *closes = mcx_slice_skip(&text, "--");
    if (*closes)
        return text.start;
    while (text.start < text.end && *text.start != '\n' && mcx_is_blank(*text.start))
        text.start++;
    if (text.start == text.end)
        return text.end;
    return *text.start == '\n' ? text.start + 1 : NULL;
}

static gboolean find_delimiter(McxMultipart *multipart, const char *from)
{
    McxSlice rest = mcx_slice_from(multipart->body, from);
    for (; (rest.start = mcx_slice_find(rest, '-')) < rest.end; rest.start++) {
        /* Some stacks indent the delimiter, or forget the line break between it and the XML before it. */
        if (rest.start > from && rest.start[-1] != '>' && !mcx_is_blank(rest.start[-1]))
            continue;
        const char *end = delimiter_end(rest, multipart->boundary, &multipart->closed);
        if (end) {
            multipart->delimiter = (McxSlice){rest.start, end};
            return TRUE;
        }
    }
    multipart->delimiter = (McxSlice){0};
    return FALSE;
}

static gboolean open_with(McxMultipart *multipart, McxSlice body, McxSlice boundary)
{
    *multipart = (McxMultipart){body, boundary};
    return !mcx_slice_is_empty(boundary) && mcx_slice_length(boundary) <= LONGEST_BOUNDARY &&
           find_delimiter(multipart, body.start) && !multipart->closed;
}

static McxSlice apparent_boundary(McxSlice body)
{
    for (; body.start < body.end; body.start = mcx_slice_next_line(body))
        if (mcx_slice_skip(&body, "--"))
            return mcx_slice_trim(mcx_slice_up_to(body, '\n'));
    return (McxSlice){0};
}

gboolean mcx_multipart_open(McxMultipart *multipart, McxSlice body, McxSlice boundary)
{
    return open_with(multipart, body, boundary) || open_with(multipart, body, apparent_boundary(body));
}

gboolean mcx_multipart_next(McxMultipart *multipart, McxSlice *part)
{
    if (multipart->closed || !multipart->delimiter.start)
        return FALSE;
    *part = mcx_slice_from(multipart->body, multipart->delimiter.end);
    if (!find_delimiter(multipart, part->start))
        return TRUE;
    /* The line break before a delimiter belongs to the delimiter. */
    part->end = multipart->delimiter.start;
    if (part->end > part->start && part->end[-1] == '\n') {
        part->end--;
        if (part->end > part->start && part->end[-1] == '\r')
            part->end--;
    }
    return TRUE;
}
