#include "sip/secrets.h"

#include "sip/header_value.h"
#include "sip/headers.h"

enum {
    SHORTEST_TOKEN_HEADER = 12, /* of a JSON web token, in base64 */
    SHORTEST_ENCODED_KEY = 40,
    LONGEST_NAME = 255,
};

static const char *const secret_words[] = {"token",  "key",    "gktp",   "passw",      "pwd",
                                           "secret", "crypto", "cookie", "credential", NULL};
static const char *const credential_words[] = {"authoriz", "authoris", "authentic", NULL};
/* How `{"`, `{ ` and `{` before a line break begin in base64. */
static const char *const json_starts[] = {"eyJ", "eyA", "ewo", "ew0", NULL};

/* Every slice here lies in the caller's writable text. */
static void mask(McxSlice secret)
{
    for (char *at = (char *)secret.start; at < secret.end; at++)
        if (!mcx_is_blank(*at))
            *at = MCX_SECRET_MASK;
}

static gboolean contains_any(McxSlice name, const char *const *words)
{
    char lower[LONGEST_NAME + 1];
    gsize length = MIN(mcx_slice_length(name), LONGEST_NAME);
    for (gsize i = 0; i < length; i++)
        lower[i] = mcx_lower(name.start[i]);
    lower[length] = '\0';
    for (; *words; words++)
        if (strstr(lower, *words))
            return TRUE;
    return FALSE;
}

static gboolean is_any(McxSlice name, const char *const *words)
{
    for (; *words; words++)
        if (mcx_slice_is(name, *words))
            return TRUE;
    return FALSE;
}

/* Three characters, by the five bits that tell letters apart in either case. */
#define TRIGRAMS (1 << 15)
#define NEXT_TRIGRAM(trigram, character) (((trigram) << 5 | ((guint8)(character)&31)) % TRIGRAMS)

/* For each trigram, the word that begins with it: "" when there are several, NULL when there is none. */
static gpointer index_words(G_GNUC_UNUSED gpointer data)
{
    static const char *words[TRIGRAMS];
    const char *const *lists[] = {secret_words, credential_words, json_starts};
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
        for (const char *const *word = lists[i]; *word; word++) {
            const char **slot =
                &words[NEXT_TRIGRAM(NEXT_TRIGRAM(NEXT_TRIGRAM(0U, (*word)[0]), (*word)[1]), (*word)[2])];
            *slot = *slot ? "" : *word;
        }
    return words;
}

/* Most text has none of the words that the searches by name go by, and no URI with a password. */
static gboolean may_name_secret(McxSlice text)
{
    static GOnce once = G_ONCE_INIT;
    const char *const *words = g_once(&once, index_words, NULL);
    guint trigram = 0, colons = 0;
    for (const char *at = text.start; at < text.end; at++) {
        const char *word = words[trigram = NEXT_TRIGRAM(trigram, *at)];
        if (word && (!*word || (strlen(word) <= (gsize)(text.end - at) + 2 &&
                                g_ascii_strncasecmp(at - 2, word, strlen(word)) == 0)))
            return TRUE;
        if (*at == '@' && colons >= 2)
            return TRUE;
        colons = *at == ' ' || *at == '<' || *at == '>' || *at == '@' ? 0 : colons + (*at == ':');
    }
    return FALSE;
}

/* Of a header, a parameter, an SDP attribute, an XML element or an XML attribute. */
static gboolean is_secret_name(McxSlice name)
{
    /* These only name a key. */
    static const char *const harmless[] = {"keyinfo", "keyname", "key-id", NULL};
    return may_name_secret(name) && contains_any(name, secret_words) && !contains_any(name, harmless);
}

static gboolean is_name_character(char character)
{
    return g_ascii_isalnum(character) || character == '-' || character == '_';
}

static gboolean is_xml_name_character(char character)
{
    return is_name_character(character) || character == ':' || character == '.';
}

static gboolean is_base64_character(char character)
{
    return is_name_character(character) || character == '+' || character == '/' || character == '=';
}

static gboolean is_token_character(char character)
{
    return is_base64_character(character) || character == '.' || character == '%';
}

static gboolean is_value_character(char character)
{
    return g_ascii_isalnum(character) || (!mcx_is_blank(character) && !strchr(";,&<>\"'", character));
}

/* Pops `= value` or `= "value"`. Absent when neither follows. */
static McxSlice pop_assigned(McxSlice *text)
{
    McxSlice rest = *text;
    mcx_slice_span(&rest, mcx_is_blank);
    if (!mcx_slice_skip(&rest, "=") && !mcx_slice_skip(&rest, "\":"))
        return (McxSlice){0};
    mcx_slice_span(&rest, mcx_is_blank);
    *text = rest;
    if (!mcx_slice_skip(text, "\"") && !mcx_slice_skip(text, "'"))
        return mcx_slice_span(text, is_value_character);
    McxSlice value = mcx_slice_up_to(*text, *rest.start);
    text->start = value.end + (value.end < text->end);
    return value;
}

static gboolean opens_json(McxSlice text)
{
    for (const char *const *start = json_starts; *start && mcx_slice_length(text) > SHORTEST_TOKEN_HEADER;
         start++)
        if (memcmp(text.start, *start, strlen(*start)) == 0)
            return TRUE;
    return FALSE;
}

static void mask_web_tokens(McxSlice text)
{
    while ((text.start = mcx_slice_find(text, 'e')) < text.end) {
        const char *start = text.start;
        if (!opens_json(text))
            text.start++;
        else if (mcx_slice_length(mcx_slice_span(&text, is_base64_character)) >= SHORTEST_TOKEN_HEADER &&
                 (mcx_slice_skip(&text, ".") || mcx_slice_skip(&text, "%2e")))
            mask((McxSlice){start, mcx_slice_span(&text, is_token_character).end});
    }
}

static gboolean is_user_character(char character)
{
    return is_value_character(character) && character != ':' && character != '@' && character != '[';
}

/* `text` follows a URI's scheme. */
static void mask_uri_password(McxSlice text)
{
    if (!mcx_slice_skip(&text, ":"))
        return;
    mcx_slice_span(&text, is_user_character);
    if (!mcx_slice_skip(&text, ":"))
        return;
    McxSlice password = mcx_slice_span(&text, is_user_character);
    if (mcx_slice_skip(&text, "@"))
        mask(password);
}

/* What gives itself away wherever it stands: web tokens, `access_token=...` and passwords in URIs. */
static void mask_anywhere(McxSlice text)
{
    mask_web_tokens(text);
    while (text.start < text.end) {
        McxSlice name = mcx_slice_span(&text, is_name_character);
        if (mcx_slice_is_empty(name))
            text.start++;
        else if (mcx_slice_is(name, "sip") || mcx_slice_is(name, "sips"))
            mask_uri_password(text);
        else if (text.start < text.end && strchr("= \"", *text.start) && is_secret_name(name) &&
                 !mcx_slice_starts_with(text, "=\"urn:") && !mcx_slice_starts_with(text, "=\"http"))
            mask(pop_assigned(&text));
    }
}

/* Authorization, WWW-Authenticate and their kin. */
static void mask_credentials(McxSlice value)
{
    static const char *const public_parameters[] = {
        "username", "realm", "uri", "algorithm", "qop", "nc", "stale", "integrity-protected", NULL};
    if (!mcx_slice_skip(&value, "digest")) {
        if (!mcx_slice_skip(&value, "bearer "))
            mcx_slice_skip(&value, "basic ");
        mask(value);
        return;
    }
    while (value.start < value.end) {
        McxSlice name = mcx_slice_span(&value, is_name_character);
        if (mcx_slice_is_empty(name)) {
            value.start++;
            continue;
        }
        McxSlice assigned = pop_assigned(&value);
        /* An "=" in a public value may mean that it lost its closing quote and swallowed the next one. */
        if (!is_any(name, public_parameters) || mcx_slice_find(assigned, ',') < assigned.end)
            mask(assigned.start ? assigned : name);
    }
}

static void mask_headers(McxSlice text)
{
    while (text.start < text.end) {
        McxSlice name, value;
        if (!mcx_headers_pop_line(&text, &name, &value))
            continue;
        McxSlice rest = name;
        mcx_slice_span(&rest, is_name_character);
        if (!mcx_slice_is_empty(rest) || !may_name_secret(name))
            continue;
        if (contains_any(name, credential_words))
            mask_credentials(value);
        else if (is_secret_name(name))
            mask(value);
    }
}

void mcx_secrets_mask_head(char *text, gsize size)
{
    if (!may_name_secret(mcx_slice_of(text, size)))
        return;
    mask_headers(mcx_slice_of(text, size));
    mask_anywhere(mcx_slice_of(text, size));
}

/* RFC 4566 5.12, RFC 4567 and RFC 4568. */
static void mask_sdp_keys(McxSlice text)
{
    while (text.start < text.end) {
        McxSlice line = mcx_slice_trim((McxSlice){text.start, mcx_slice_next_line(text)});
        text.start = mcx_slice_next_line(text);
        if (mcx_slice_skip(&line, "k=") ||
            (mcx_slice_skip(&line, "a=") && is_secret_name(mcx_slice_span(&line, is_name_character)) &&
             mcx_slice_skip(&line, ":")))
            mask(line);
        /* A part that a broken delimiter left inside this one. */
        else if (mcx_slice_skip(&line, "content-type") && mcx_slice_contains(line, "mikey"))
            mask(text);
    }
}

/* Passes over a tag's attributes and its end, as far as they are well-formed. TRUE for an empty element. */
static gboolean skip_rest_of_tag(McxSlice *text)
{
    static const char *const public_attributes[] = {"type", "xmlns", "algorithm", NULL};
    for (;;) {
        mcx_slice_span(text, mcx_is_blank);
        if (mcx_slice_skip(text, "/>"))
            return TRUE;
        McxSlice rest = *text;
        McxSlice name = mcx_slice_span(&rest, is_xml_name_character);
        if (mcx_slice_is_empty(name) ||
            (!mcx_slice_starts_with(rest, "=\"") && !mcx_slice_starts_with(rest, "='"))) {
            mcx_slice_skip(text, ">");
            return FALSE;
        }
        McxSlice value = pop_assigned(&rest);
        if (!contains_any(name, public_attributes) || mcx_slice_find(value, '>') < value.end)
            mask(value);
        *text = rest;
    }
}

static const char *next_markup(McxSlice text)
{
    while (text.start < text.end && *text.start != '<' && !mcx_slice_starts_with(text, "]]>") &&
           !mcx_slice_starts_with(text, "-->"))
        text.start++;
    return text.start;
}

/* Masks all but the markup, from a start tag's name up to its end tag or, lacking that, the text's end. */
static void mask_element(McxSlice *text, McxSlice element)
{
    if (skip_rest_of_tag(text))
        return;
    while (text->start < text->end) {
        McxSlice content = {text->start, next_markup(*text)};
        mask(content);
        text->start = content.end;
        if (mcx_slice_skip(text, "<![cdata[") || mcx_slice_skip(text, "]]>") ||
            mcx_slice_skip(text, "<!--") || mcx_slice_skip(text, "-->"))
            continue;
        gboolean closes = mcx_slice_skip(text, "</");
        if (!closes && !mcx_slice_skip(text, "<"))
            return;
        McxSlice name = mcx_slice_span(text, is_xml_name_character);
        if (closes && mcx_slice_length(name) == mcx_slice_length(element) &&
            g_ascii_strncasecmp(name.start, element.start, mcx_slice_length(name)) == 0)
            return;
        /* A start tag that lost its ">" runs into the secret. */
        if (mcx_slice_starts_with(*text, "<"))
            mask(name);
        skip_rest_of_tag(text);
    }
}

static McxSlice local_name(McxSlice name)
{
    const char *colon = mcx_slice_find(name, ':');
    return colon < name.end ? mcx_slice_from(name, colon + 1) : name;
}

/* An end tag with no start tag: the secret is the last text before it. */
static void mask_last_text(McxSlice before)
{
    McxSlice last = {0};
    while (before.start < before.end) {
        McxSlice content = mcx_slice_trim(mcx_slice_up_to(before, '<'));
        if (!mcx_slice_is_empty(content))
            last = content;
        before.start = mcx_slice_find(mcx_slice_from(before, content.end), '>');
        mcx_slice_skip(&before, ">");
    }
    mask(last);
}

static void mask_xml_secrets(McxSlice text)
{
    const char *unsearched = text.start;
    while ((text.start = mcx_slice_find(text, '<')) < text.end) {
        const char *tag = text.start++;
        gboolean closes = mcx_slice_skip(&text, "/");
        mcx_slice_span(&text, mcx_is_blank);
        McxSlice name = mcx_slice_span(&text, is_xml_name_character);
        if (!is_secret_name(local_name(name)) || mcx_slice_starts_with(name, "sip:"))
            continue;
        if (closes)
            mask_last_text((McxSlice){unsearched, tag});
        else
            mask_element(&text, name);
        unsearched = text.start;
    }
}

/* Outside XML nothing names a MIKEY message or an opaque token, but both are long runs of base64. */
static void mask_long_runs(McxSlice text)
{
    while (text.start < text.end) {
        McxSlice run = mcx_slice_span(&text, is_base64_character);
        if (mcx_slice_is_empty(run))
            text.start++;
        else if (mcx_slice_length(run) >= SHORTEST_ENCODED_KEY)
            mask(run);
    }
}

static gboolean is_blank_or_byte_order_mark(char character)
{
    return mcx_is_blank(character) || strchr("\xEF\xBB\xBF\xFE\xFF", character);
}

static gboolean looks_like_xml(McxSlice text)
{
    mcx_slice_span(&text, is_blank_or_byte_order_mark);
    return mcx_slice_skip(&text, "<");
}

gboolean mcx_secrets_can_search(const McxPart *part)
{
    static const char *const text_types[] = {"text/", "xml", "sdp", "json", "sipfrag", "-info", NULL};
    McxSlice type = mcx_slice_of(part->media_type, strlen(part->media_type));
    McxSlice text = mcx_slice_of(part->data, part->size);
    if (mcx_slice_contains(type, "mikey"))
        return FALSE;
    if (!contains_any(type, text_types) && !mcx_slice_is_empty(type))
        return mcx_slice_starts_with(text, "<?xml");
    text = mcx_slice_trim(text);
    return looks_like_xml(text) || g_utf8_validate_len(text.start, mcx_slice_length(text), NULL);
}

static void mask_narrow_body(McxSlice text)
{
    gboolean by_name = may_name_secret(text);
    if (by_name)
        mask_xml_secrets(text);
    mask_sdp_keys(text);
    if (by_name) {
        mask_headers(text);
        mask_anywhere(text);
    }
    if (!looks_like_xml(text))
        mask_long_runs(text);
}

/* Without its NULs, the ASCII in UTF-16 and UTF-32 of either byte order reads as plain ASCII. */
void mcx_secrets_mask_body(char *text, gsize size)
{
    if (size && !memchr(text, 0, size)) {
        mask_narrow_body(mcx_slice_of(text, size));
        return;
    }
    g_autofree char *narrow = g_memdup2(text, size);
    gsize length = 0;
    for (gsize i = 0; i < size; i++)
        if (text[i])
            narrow[length++] = text[i];
    mask_narrow_body(mcx_slice_of(narrow, length));
    while (length)
        if (text[--size])
            text[size] = narrow[--length];
}

char *mcx_secrets_strike_tokens(char *text)
{
    if (!text)
        return NULL;
    mask_web_tokens(mcx_slice_of(text, strlen(text)));
    for (char *at = text; (at = strchr(at, MCX_SECRET_MASK));)
        *at = 'x';
    return text;
}
