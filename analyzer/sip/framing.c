#include "sip/framing.h"

#include <string.h>

#define VERSION "SIP/2.0"

enum {
    VERSION_LENGTH = sizeof VERSION - 1,
    LONGEST_METHOD = 32,
    LONGEST_START_LINE = 8192,
    LONGEST_PART_HEADERS = 128,
    WEBSOCKET_TEXT = 0x81,
    WEBSOCKET_BINARY = 0x82,
};

static gboolean begins_with(const guint8 *data, const guint8 *end, const char *text)
{
    gsize length = strlen(text);
    return (gsize)(end - data) >= length && g_ascii_strncasecmp((const char *)data, text, length) == 0;
}

static const guint8 *find(const guint8 *data, const guint8 *end, const char *text)
{
    gsize length = strlen(text);
    for (; (data = memchr(data, text[0], (gsize)(end - data))) && (gsize)(end - data) >= length; data++)
        if (memcmp(data, text, length) == 0)
            return data;
    return NULL;
}

static gboolean is_blank(guint8 byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

static gboolean is_control(guint8 byte)
{
    return byte < ' ' && byte != '\n' && !is_blank(byte);
}

static gsize method_length(const guint8 *data, gsize size)
{
    gsize length = 0;
    while (length < MIN(size, LONGEST_METHOD) &&
           (g_ascii_isalnum(data[length]) || data[length] == '-' || data[length] == '_'))
        length++;
    return length;
}

static McxStart status_line_start(const guint8 *data, gsize size)
{
    static const char pattern[] = VERSION " 000";
    for (gsize i = 0; i < sizeof pattern - 1; i++) {
        if (i == size)
            return MCX_START_PARTIAL;
        if (i > VERSION_LENGTH ? !g_ascii_isdigit(data[i]) : g_ascii_toupper((char)data[i]) != pattern[i])
            return MCX_START_NONE;
    }
    return MCX_START_WHOLE;
}

static gboolean has_uri(const guint8 *after_method, const guint8 *end)
{
    return begins_with(after_method, end, " sip") || begins_with(after_method, end, " tel:");
}

McxStart mcx_framing_start(const guint8 *data, gsize size)
{
    gsize method = method_length(data, size);
    if (method == size)
        return MCX_START_PARTIAL;
    if (data[method] == '/')
        return status_line_start(data, size);
    if (method == 0 || data[method] != ' ')
        return MCX_START_NONE;

    const guint8 *end = memchr(data, '\n', MIN(size, LONGEST_START_LINE));
    if (!end && size < LONGEST_START_LINE)
        return MCX_START_PARTIAL;
    /* An overlong URI must be reported, not passed over. */
    if (!end)
        return has_uri(data + method, data + size) ? MCX_START_WHOLE : MCX_START_NONE;
    while (is_blank(end[-1]))
        end--;
    gboolean versioned =
        (gsize)(end - data) > method + VERSION_LENGTH && begins_with(end - VERSION_LENGTH, end, VERSION);
    return versioned ? MCX_START_WHOLE : MCX_START_NONE;
}

gsize mcx_framing_filler(const guint8 *data, gsize size)
{
    gsize length = 0;
    while (length < size && (data[length] == '\n' || data[length] == '\0' || is_blank(data[length])))
        length++;
    return length;
}

gboolean mcx_framing_is_sip(const guint8 *data, gsize size, gboolean cut)
{
    const guint8 *end = data + size;
    while (data < end && (*data == '\r' || *data == '\n'))
        data++;
    McxStart start = mcx_framing_start(data, (gsize)(end - data));
    if (start != MCX_START_PARTIAL || !cut)
        return start == MCX_START_WHOLE;
    const guint8 *rest = data + method_length(data, (gsize)(end - data));
    return has_uri(rest, end) || begins_with(data, end, "SIP/");
}

gboolean mcx_framing_mentions_sip(const guint8 *data, gsize size)
{
    return find(data, data + size, VERSION) != NULL;
}

/* After a gap, "SAGE" must not pass for a method; and the body before a method need not end in a line end. */
static const char *const known_methods[] = {"MESSAGE",   "PUBLISH", "REGISTER", "INVITE", "NOTIFY",
                                            "SUBSCRIBE", "PRACK",   "ACK",      "BYE",    "CANCEL",
                                            "OPTIONS",   "INFO",    "REFER",    "UPDATE"};

/* The known method that ends at `end`, or NULL. */
static const guint8 *method_before(const guint8 *end, const guint8 *earliest)
{
    for (guint i = 0; i < G_N_ELEMENTS(known_methods); i++) {
        gsize length = strlen(known_methods[i]);
        if ((gsize)(end - earliest) >= length && begins_with(end - length, end, known_methods[i]))
            return end - length;
    }
    return NULL;
}

/* Where the line with the version at `version` would begin. */
static const guint8 *line_around(const guint8 *version, const guint8 *earliest)
{
    if (version == earliest || version[-1] != ' ')
        return version;
    const guint8 *uri = version - 1;
    while (uri > earliest && uri[-1] > ' ' && version - uri < LONGEST_START_LINE)
        uri--;
    const guint8 *method = uri > earliest ? method_before(uri - 1, earliest) : NULL;
    return method ? method : version;
}

/* A message that follows a binary header belongs to another protocol, such as WebSocket or HEP. */
static gboolean is_wrapped(const guint8 *line, const guint8 *data)
{
    for (const guint8 *byte = line - MIN(line - data, 4); byte < line; byte++)
        if (is_control(*byte) || *byte == WEBSOCKET_TEXT || *byte == WEBSOCKET_BINARY)
            return TRUE;
    return FALSE;
}

/* A third-party REGISTER carries whole messages in its body. */
static gboolean is_nested(const guint8 *line, const guint8 *data, const guint8 *end)
{
    if (find(line - MIN(line - data, LONGEST_PART_HEADERS), line, "message/sip"))
        return TRUE;
    gsize length = mcx_framing_length(line, (gsize)(end - line), 0);
    if (length == 0 || length >= (gsize)(end - line))
        return FALSE;
    const guint8 *after = line + length;
    return begins_with(after + mcx_framing_filler(after, (gsize)(end - after)), end, "--");
}

static gboolean begins_message(const guint8 *line, const guint8 *data, const guint8 *end)
{
    return mcx_framing_start(line, (gsize)(end - line)) == MCX_START_WHOLE && !is_wrapped(line, data) &&
           !is_nested(line, data, end);
}

gsize mcx_framing_hunt(const guint8 *data, gsize size, gsize from)
{
    const guint8 *end = data + size;
    const guint8 *earliest = data + from;
    /* Where a line is known to begin, it may be spelt less strictly. */
    const guint8 *method_end = earliest + method_length(earliest, size - from);
    if ((method_before(method_end, earliest) == earliest || begins_with(earliest, end, VERSION)) &&
        begins_message(earliest, data, end))
        return from;
    for (const guint8 *version; (version = find(earliest, end, VERSION));
         earliest = version + VERSION_LENGTH) {
        const guint8 *line = line_around(version, earliest);
        if (begins_message(line, data, end))
            return (gsize)(line - data);
    }
    return size;
}

/* The offset after the empty line, or 0. */
static gsize find_body(const guint8 *data, gsize size, gsize from)
{
    const guint8 *end = data + size;
    for (const guint8 *at = data + from; (at = memchr(at, '\n', (gsize)(end - at))) && ++at < end;) {
        const guint8 *line_end = at + (*at == '\r');
        if (line_end < end && *line_end == '\n')
            return (gsize)(line_end + 1 - data);
    }
    return 0;
}

/* The value of the header on this line, if it has one of these names. */
static const guint8 *value_of(const guint8 *line, const guint8 *end, const char *name, const char *compact)
{
    const guint8 *at = line + strlen(begins_with(line, end, name) ? name : compact);
    if (at == line + 1 && !begins_with(line, end, compact))
        return NULL;
    while (at < end && is_blank(*at))
        at++;
    return at < end && *at == ':' ? at + 1 : NULL;
}

static gsize read_length(const guint8 *value, const guint8 *end)
{
    gsize length = 0;
    value += mcx_framing_filler(value, (gsize)(end - value));
    for (; value < end && g_ascii_isdigit(*value) && length < G_MAXINT32 / 10; value++)
        length = length * 10 + (gsize)(*value - '0');
    return length;
}

gsize mcx_framing_length(const guint8 *data, gsize size, gsize searched)
{
    gsize body = find_body(data, size, searched - MIN(searched, 2));
    const guint8 *end = data + body;
    gboolean typed = FALSE;
    /* Backwards, since Content-Length tends to come last. */
    for (const guint8 *line = end - MIN(body, 1); line > data; line--) {
        if (line[-1] != '\n')
            continue;
        const guint8 *value = value_of(line, end, "Content-Length", "l");
        if (value)
            return body + read_length(value, end);
        typed = typed || value_of(line, end, "Content-Type", "c");
    }
    /* A stream needs the length. Senders that forget it send one message at a time. */
    return typed ? size : body;
}
