#include "base/uri.h"

#include <string.h>

#include "base/limit.h"
#include "base/slice.h"

static const McxField uri_fields[] = {
    MCX_PLAIN(1, STRING, McxUri, bare),
    MCX_PLAIN(2, STRING, McxUri, phone),
};
const McxStructDesc mcx_uri_desc = MCX_STRUCT_DESC(McxUri, uri_fields);

static McxSlice without_parameters(McxSlice text)
{
    return mcx_slice_trim(mcx_slice_up_to(mcx_slice_up_to(text, ';'), '?'));
}

/* The angle bracket that opens the URI, past a display name that may itself hold some. */
static const char *opening_bracket(McxSlice text)
{
    gboolean quoted = FALSE;
    const char *last = NULL;
    for (const char *at = mcx_slice_up_to(mcx_slice_up_to(text, '<'), '"').end; at < text.end; at++) {
        if (quoted && *at == '\\' && at + 1 < text.end)
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (*at == '<' && !quoted)
            return at;
        else if (*at == '<')
            last = at;
    }
    /* The display name lost its closing quote. */
    return quoted ? last : NULL;
}

static McxSlice uri_within(const char *text, gsize length)
{
    McxSlice all = mcx_slice_trim(mcx_slice_up_to(mcx_slice_of(text, length), '\0'));
    const char *bracket = opening_bracket(all);
    return bracket ? mcx_slice_trim(mcx_slice_up_to(mcx_slice_from(all, bracket + 1), '>')) : all;
}

static gboolean has_user_phone(McxSlice parameters)
{
    while ((parameters.start = mcx_slice_find(parameters, ';')) < parameters.end) {
        parameters.start++;
        if (mcx_slice_is(without_parameters(parameters), "user=phone"))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_separator(char character)
{
    return character == '-' || character == '.' || character == '(' || character == ')' || character == ' ';
}

/* Some networks name groups "tel:g-101", or add user=phone to any name: there a dash is no separator. */
static gboolean is_number(McxSlice user)
{
    while (user.start < user.end) {
        char character = mcx_slice_pop_escaped(&user, '%');
        if (!g_ascii_isdigit(character) && !is_separator(character) && character != '+' && character != '*' &&
            character != '#')
            return FALSE;
    }
    return TRUE;
}

static gboolean is_global(McxSlice number)
{
    return number.start < number.end && mcx_slice_pop_escaped(&number, '%') == '+';
}

static char *put_user(char *out, McxSlice user, gboolean drop_separators)
{
    while (user.start < user.end) {
        char character = mcx_slice_pop_escaped(&user, '%');
        if (!character)
            out = g_stpcpy(out, "%00");
        else if (!drop_separators || !is_separator(character))
            *out++ = character;
    }
    return out;
}

static char *put_lower(char *out, McxSlice text)
{
    for (const char *at = text.start; at < text.end; at++)
        *out++ = mcx_lower(*at);
    return out;
}

static char *telephone_uri(McxSlice number)
{
    char *uri = g_malloc(mcx_slice_length(number) + sizeof "tel:");
    *put_user(g_stpcpy(uri, "tel:"), number, is_number(number)) = '\0';
    return uri;
}

static McxSlice without_port(McxSlice host, const char *port)
{
    gsize length = strlen(port);
    if (mcx_slice_length(host) > length && memcmp(host.end - length, port, length) == 0)
        host.end -= length;
    return host;
}

static McxUri sip_uri(McxSlice scheme, McxSlice rest)
{
    /* Without brackets a header's parameters follow, whose quoted values may hold an @. */
    rest = mcx_slice_up_to(rest, '"');
    const char *at_sign = mcx_slice_find(rest, '@');
    gboolean has_user = at_sign < rest.end;
    McxSlice user =
        mcx_slice_trim(mcx_slice_up_to((McxSlice){rest.start, has_user ? at_sign : rest.start}, ':'));
    McxSlice after_user = has_user ? mcx_slice_from(rest, at_sign + 1) : rest;
    McxSlice host =
        without_port(without_parameters(after_user), mcx_slice_is(scheme, "sips:") ? ":5061" : ":5060");
    gboolean is_phone = has_user && has_user_phone(after_user);

    /* A number's own parameters (npdi, phone-context) stand before the @. A global number has the same bare
     * form with and without user=phone, which proxies add and remove. */
    McxSlice number = mcx_slice_up_to(user, ';');
    gboolean numeric = (is_phone || is_global(number)) && is_number(number);
    if (is_phone || numeric)
        user = number;

    McxUri uri = {g_malloc((gsize)(rest.end - scheme.start) + 1), is_phone ? telephone_uri(user) : NULL};
    char *out = put_user(put_lower(uri.bare, scheme), user, numeric);
    if (has_user)
        *out++ = '@';
    *put_lower(out, host) = '\0';
    return uri;
}

McxUri mcx_uri_parse(const char *text, gsize length)
{
    McxSlice uri = uri_within(text, length);
    if (mcx_slice_is_empty(uri))
        return (McxUri){0};
    uri.end = uri.start + MIN(mcx_slice_length(uri), MCX_MAX_URI_LENGTH);

    if (mcx_slice_skip(&uri, "tel:"))
        return (McxUri){telephone_uri(without_parameters(uri))};
    if (!mcx_slice_starts_with(uri, "sip:") && !mcx_slice_starts_with(uri, "sips:"))
        return (McxUri){g_strndup(uri.start, mcx_slice_length(uri))};
    const char *rest = mcx_slice_find(uri, ':') + 1;
    return sip_uri((McxSlice){uri.start, rest}, mcx_slice_from(uri, rest));
}

gboolean mcx_uri_is_too_long(const char *text, gsize length)
{
    return length > MCX_MAX_URI_LENGTH && mcx_slice_length(uri_within(text, length)) > MCX_MAX_URI_LENGTH;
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
