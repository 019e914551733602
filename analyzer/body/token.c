#include "body/token.h"

#include <jansson.h>
#include <string.h>

/* Base64 for '{"' and a letter: how the header and the claims begin. */
#define JSON_START "eyJ"

/* Takes base64url or base64, padded or not, also when it is folded over lines. */
static json_t *decode_claims(const char *start, gsize length)
{
    g_autofree char *encoded = g_malloc(length + sizeof "==");
    gsize count = 0;
    for (const char *at = start; at < start + length; at++)
        if (g_ascii_isalnum(*at) || strchr("-_+/", *at))
            encoded[count++] = *at;
    if (count < 2)
        return NULL;
    g_strlcpy(encoded + count, count % 4 == 2 ? "==" : count % 4 == 3 ? "=" : "", sizeof "==");
    g_strdelimit(encoded, "-", '+');
    g_strdelimit(encoded, "_", '/');

    gsize size = 0;
    const char *text = (const char *)g_base64_decode_inplace(encoded, &size);
    return json_loadb(text, size, JSON_DECODE_INT_AS_REAL, NULL);
}

char *mcx_token_claim(const char *token, McxService service)
{
    const char *dot = strchr(token, '.');
    json_t *claims = dot && service ? decode_claims(dot + 1, strcspn(dot + 1, ".")) : NULL;
    if (!claims)
        return NULL;
    g_autofree char *name = g_strconcat(mcx_service_names(service)->id, "_id", NULL);
    const char *value = json_string_value(json_object_get(claims, name));
    char *id = value && *value ? g_strdup(value) : NULL;
    json_decref(claims);
    return id;
}

gboolean mcx_token_is_in(const char *text)
{
    const char *start = strstr(text, JSON_START);
    return start && strstr(start, "." JSON_START);
}
