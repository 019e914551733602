#include "base/uri.h"

#include <string.h>

#include "base/limit.h"

static const McxField uri_fields[] = {
    MCX_PLAIN(1, STRING, McxUri, bare),
    MCX_PLAIN(2, STRING, McxUri, phone),
};
const McxSchema mcx_uri_schema = MCX_SCHEMA(McxUri, uri_fields);

typedef struct {
    const char *start;
    const char *end;
} Range;

/* The first of these characters, or the range's end. */
static const char *find(Range range, char one, char other)
{
    while (range.start < range.end && *range.start != one && *range.start != other)
        range.start++;
    return range.start;
}

static Range trimmed(Range range)
{
    while (range.start < range.end && g_ascii_isspace(*range.start))
        range.start++;
    while (range.start < range.end && g_ascii_isspace(range.end[-1]))
        range.end--;
    return range;
}

static gboolean starts_with(Range range, const char *prefix)
{
    gsize length = strlen(prefix);
    return (gsize)(range.end - range.start) >= length &&
           g_ascii_strncasecmp(range.start, prefix, length) == 0;
}

/* What stands between the angle brackets, past a display name that may itself hold some. */
static Range without_display_name(Range range)
{
    gboolean quoted = FALSE;
    for (const char *at = range.start; at < range.end; at++) {
        if (quoted && *at == '\\' && at + 1 < range.end)
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (!quoted && *at == '<')
            return trimmed((Range){at + 1, find((Range){at, range.end}, '>', '>')});
    }
    return range;
}

static gboolean has_user_phone(Range parameters)
{
    for (; parameters.start < parameters.end; parameters.start++)
        if (*parameters.start == ';' && starts_with(parameters, ";user=phone"))
            return TRUE;
    return FALSE;
}

static char *put_user(char *out, Range user, gboolean is_number)
{
    for (const char *at = user.start; at < user.end; at++) {
        char character = *at;
        if (character == '%' && user.end - at > 2 && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2]) &&
            (at[1] != '0' || at[2] != '0')) {
            character = (char)(g_ascii_xdigit_value(at[1]) << 4 | g_ascii_xdigit_value(at[2]));
            at += 2;
        }
        if (!is_number || !strchr("-.() ", character))
            *out++ = character;
    }
    return out;
}

static char *put_lower(char *out, Range range)
{
    for (const char *at = range.start; at < range.end; at++)
        *out++ = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
    return out;
}

static char *telephone_uri(Range number)
{
    number.end = find(number, ';', '?');
    char *uri = g_malloc((gsize)(number.end - number.start) + sizeof "tel:");
    /* Some networks name groups "tel:g-101", where the dash is no separator. */
    gboolean is_number = number.start < number.end && !g_ascii_isalpha(*number.start);
    *put_user(g_stpcpy(uri, "tel:"), number, is_number) = '\0';
    return uri;
}

static McxUri sip_uri(Range scheme, Range rest)
{
    const char *at_sign = find(rest, '@', '@');
    gboolean has_user = at_sign < rest.end;
    Range user = {rest.start, has_user ? find((Range){rest.start, at_sign}, ':', ':') : rest.start};
    Range host = {has_user ? at_sign + 1 : rest.start, rest.end};
    host.end = find(host, ';', '?');
    gboolean is_phone = has_user && has_user_phone((Range){host.end, rest.end});
    host = trimmed(host);
    if (host.end - host.start > 5 && memcmp(host.end - 5, ":5060", 5) == 0)
        host.end -= 5;
    /* A number's own parameters (npdi, phone-context) stand before the @. */
    if (is_phone)
        user.end = find(user, ';', ';');

    McxUri uri = {g_malloc((gsize)(rest.end - scheme.start) + 1), is_phone ? telephone_uri(user) : NULL};
    char *out = put_user(put_lower(uri.bare, scheme), user, is_phone);
    if (has_user)
        *out++ = '@';
    *put_lower(out, host) = '\0';
    return uri;
}

McxUri mcx_uri_parse(const char *text, gsize length)
{
    Range range = {text, text + length};
    range.end = find(range, '\0', '\0');
    range = without_display_name(trimmed(range));
    if (range.start == range.end)
        return (McxUri){0};
    range.end = range.start + MIN(range.end - range.start, MCX_MAX_URI_LENGTH);

    if (starts_with(range, "tel:"))
        return (McxUri){telephone_uri((Range){range.start + strlen("tel:"), range.end})};
    if (!starts_with(range, "sip:") && !starts_with(range, "sips:"))
        return (McxUri){g_strndup(range.start, (gsize)(range.end - range.start))};
    const char *rest = find(range, ':', ':') + 1;
    return sip_uri((Range){range.start, rest}, (Range){rest, range.end});
}

char *mcx_uri_bare(const char *text)
{
    McxUri uri = mcx_uri_parse(text, strlen(text));
    g_free(uri.phone);
    return uri.bare ? uri.bare : g_strdup("");
}

gboolean mcx_uri_is(const McxUri *uri, const char *bare)
{
    return uri->bare && bare && (strcmp(uri->bare, bare) == 0 || g_strcmp0(uri->phone, bare) == 0);
}

gboolean mcx_uri_equal(const McxUri *a, const McxUri *b)
{
    return mcx_uri_is(a, b->bare) || mcx_uri_is(b, a->bare);
}

gboolean mcx_uri_host_is_address(const McxUri *uri)
{
    const char *host = uri->bare && g_str_has_prefix(uri->bare, "sip") ? strchr(uri->bare, ':') : NULL;
    if (!host)
        return FALSE;
    const char *at_sign = strrchr(host, '@');
    host = (at_sign ? at_sign : host) + 1;
    gsize length = strspn(host, "0123456789.");
    return *host == '[' || (length >= sizeof "0.0.0" && (host[length] == '\0' || host[length] == ':'));
}
