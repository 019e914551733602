#include "sip/headers.h"

#include "base/limit.h"
#include "sip/header_value.h"

typedef struct {
    const char *name;
    gsize length;
    McxHeaderId id;
} KnownName;

#define NAME(text, id)                                                                                       \
    {                                                                                                        \
        text, sizeof(text) - 1, MCX_HEADER_##id                                                              \
    }
#define INITIAL(letter, ...) [(letter) - 'a'] = ((const KnownName[]){__VA_ARGS__, {0}})

static const KnownName *const names_by_initial['z' - 'a' + 1] = {
    INITIAL('a', NAME("accept-contact", ACCEPT_CONTACT), NAME("a", ACCEPT_CONTACT)),
    INITIAL('c', NAME("cseq", CSEQ), NAME("call-id", CALL_ID), NAME("content-length", CONTENT_LENGTH),
            NAME("content-type", CONTENT_TYPE), NAME("contact", CONTACT), NAME("c", CONTENT_TYPE),
            NAME("content-encoding", CONTENT_ENCODING), NAME("content-transfer-encoding", TRANSFER_ENCODING)),
    INITIAL('e', NAME("event", EVENT), NAME("expires", EXPIRES), NAME("e", CONTENT_ENCODING)),
    INITIAL('f', NAME("from", FROM), NAME("f", FROM)),
    INITIAL('i', NAME("i", CALL_ID)),
    INITIAL('l', NAME("l", CONTENT_LENGTH)),
    INITIAL('m', NAME("m", CONTACT)),
    INITIAL('o', NAME("o", EVENT)),
    INITIAL('p', NAME("p-asserted-identity", ASSERTED_IDENTITY), NAME("p-asserted-service", ASSERTED_SERVICE),
            NAME("p-preferred-identity", PREFERRED_IDENTITY), NAME("p-preferred-service", PREFERRED_SERVICE),
            NAME("p-asserted-service-id", ASSERTED_SERVICE_ID), NAME("p-called-party-id", CALLED_PARTY),
            NAME("p-associated-uri", ASSOCIATED_URI)),
    INITIAL('s', NAME("server", SERVER), NAME("sip-etag", ETAG), NAME("sip-if-match", IF_MATCH)),
    INITIAL('t', NAME("to", TO), NAME("t", TO)),
    INITIAL('u', NAME("user-agent", USER_AGENT)),
    INITIAL('v', NAME("via", VIA), NAME("v", VIA)),
    INITIAL('w', NAME("warning", WARNING)),
};

/* Eight characters at a time. The bit that makes a letter small is already set in a dash. */
static gboolean is_name(McxSlice name, const KnownName *known)
{
    const guint64 small = G_GUINT64_CONSTANT(0x2020202020202020);
    guint64 seen, wanted;
    if (known->length < sizeof seen)
        return mcx_slice_starts_with(name, known->name);
    for (gsize at = 0; at < known->length; at += sizeof seen) {
        gsize from = MIN(at, known->length - sizeof seen);
        memcpy(&seen, name.start + from, sizeof seen);
        memcpy(&wanted, known->name + from, sizeof wanted);
        if ((seen | small) != wanted)
            return FALSE;
    }
    return TRUE;
}

static McxHeaderId identify(McxSlice name)
{
    char initial = mcx_lower(*name.start);
    if (initial < 'a' || initial > 'z')
        return MCX_HEADER_OTHER;
    for (const KnownName *known = names_by_initial[initial - 'a']; known && known->name; known++)
        if (known->length == mcx_slice_length(name) && is_name(name, known))
            return known->id;
    return MCX_HEADER_OTHER;
}

gboolean mcx_headers_pop_line(McxSlice *text, McxSlice *name, McxSlice *value)
{
    McxSlice line = {text->start, mcx_slice_next_line(*text)};
    while (line.end < text->end && (*line.end == ' ' || *line.end == '\t'))
        line.end = mcx_slice_next_line(mcx_slice_from(*text, line.end));
    text->start = line.end;

    const char *colon = mcx_slice_find(line, ':');
    if (colon == line.end)
        return FALSE;
    *name = mcx_slice_trim((McxSlice){line.start, colon});
    *value = mcx_slice_trim(mcx_slice_from(line, colon + 1));
    return !mcx_slice_is_empty(*name);
}

/* Where the body begins if the headers end here, else NULL. Some stacks forget the empty line. */
static const char *body_start(McxSlice text)
{
    switch (*text.start) {
    case '\n':
        return text.start + 1;
    case '\r':
        return mcx_slice_starts_with(text, "\r\n") ? text.start + 2 : NULL;
    case '-':
        return mcx_slice_starts_with(text, "--") ? text.start : NULL;
    case '<':
        return mcx_slice_starts_with(text, "<sip") || mcx_slice_starts_with(text, "<tel:") ? NULL
                                                                                           : text.start;
    default:
        return NULL;
    }
}

void mcx_headers_read(McxHeaders *headers, McxSlice text, gboolean cut)
{
    *headers = (McxHeaders){.end = text.end};
    for (gsize count = 1; text.start < text.end; count++) {
        const char *body = body_start(text);
        if (body) {
            headers->end = body;
            headers->complete = TRUE;
            return;
        }
        McxSlice name, value;
        if (!mcx_headers_pop_line(&text, &name, &value) || (cut && text.start == text.end))
            continue;
        headers->too_many = count > MCX_MAX_HEADERS;
        McxHeaderId id = identify(name);
        if (!headers->first[id].start)
            headers->first[id] = value;
        else if (!headers->too_many)
            headers->last[id] = text.start;
    }
}

McxHeaderValues mcx_headers_values(const McxHeaders *headers, McxHeaderId id)
{
    McxHeaderValues values = {id, headers->first[id]};
    if (headers->last[id]) {
        McxSlice rest = {values.list.end, headers->last[id]};
        /* An empty value stands at the very end of its line. */
        values.later_lines =
            mcx_slice_is_empty(values.list) ? rest : mcx_slice_from(rest, mcx_slice_next_line(rest));
    }
    return values;
}

gboolean mcx_headers_next_value(McxHeaderValues *values, McxSlice *value)
{
    while (!mcx_header_value_next_item(&values->list, value)) {
        if (mcx_slice_is_empty(values->later_lines))
            return FALSE;
        McxSlice name, list;
        if (mcx_headers_pop_line(&values->later_lines, &name, &list) && identify(name) == values->id)
            values->list = list;
    }
    return TRUE;
}

char *mcx_headers_join(const McxHeaders *headers, McxHeaderId id)
{
    if (!headers->last[id])
        return mcx_header_value_text(headers->first[id]);

    g_autoptr(GString) joined = g_string_sized_new((gsize)(headers->last[id] - headers->first[id].start));
    McxHeaderValues values = mcx_headers_values(headers, id);
    for (McxSlice value; mcx_headers_next_value(&values, &value);) {
        if (joined->len)
            g_string_append(joined, ", ");
        g_string_append_len(joined, value.start, (gssize)mcx_slice_length(value));
    }
    return mcx_header_value_text(mcx_slice_of(joined->str, joined->len));
}

char *mcx_headers_search(McxSlice head, const char *name)
{
    gsize length = strlen(name);
    McxHeaderId id = identify(mcx_slice_of(name, length));
    GString *joined = NULL;
    for (McxSlice found, value; !mcx_slice_is_empty(head) && !body_start(head);) {
        if (!mcx_headers_pop_line(&head, &found, &value) ||
            !(id ? identify(found) == id
                 : mcx_slice_length(found) == length && !g_ascii_strncasecmp(found.start, name, length)))
            continue;
        g_autofree char *text = mcx_header_value_text(value);
        joined = joined ? g_string_append(g_string_append(joined, ", "), text) : g_string_new(text);
    }
    return joined ? g_string_free(joined, FALSE) : NULL;
}
