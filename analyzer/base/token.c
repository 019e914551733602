#include "base/token.h"

#include <jansson.h>
#include <string.h>

/* Base64 for '{"' and a letter: how the header and the claims begin. */
#define JSON_START "eyJ"

/* Accepts base64url or base64, padded or not, also when it is folded over lines. */
static json_t *decode_claims(const char *start, gsize length)
{
    g_autoptr(GString) encoded = g_string_sized_new(length + sizeof "==");
    for (const char *at = start; at < start + length; at++)
        if (g_ascii_isalnum(*at) || strchr("-_+/", *at))
            g_string_append_c(encoded, (char)(*at == '-' ? '+' : *at == '_' ? '/' : *at));
    if (encoded->len < 2)
        return NULL;
    while (encoded->len % 4)
        g_string_append_c(encoded, '=');

    gsize size = 0;
    const char *text = (const char *)g_base64_decode_inplace(encoded->str, &size);
    return json_loadb(text, size, JSON_DECODE_INT_AS_REAL, NULL);
}

char *mcx_token_claim(const char *token, McxService service)
{
    static const char *const names[MCX_SERVICE_COUNT] = {NULL, "mcptt_id", "mcvideo_id", "mcdata_id"};
    const char *dot = strchr(token, '.');
    if (!dot || !service)
        return NULL;
    json_t *claims = decode_claims(dot + 1, strcspn(dot + 1, "."));
    const char *id = json_string_value(json_object_get(claims, names[service]));
    char *copy = id && *id ? g_strdup(id) : NULL;
    json_decref(claims);
    return copy;
}

gboolean mcx_token_is_in(const char *text)
{
    const char *start = strstr(text, JSON_START);
    return start && strstr(start, "." JSON_START);
}
