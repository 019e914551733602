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

McxClaims mcx_token_claims(const char *token)
{
    static const char *const names[MCX_SERVICE_COUNT] = {NULL, "mcptt_id", "mcvideo_id", "mcdata_id"};
    McxClaims claims = {0};
    const char *dot = strchr(token, '.');
    json_t *all = dot ? decode_claims(dot + 1, strcspn(dot + 1, ".")) : NULL;
    for (McxService service = MCX_SERVICE_MCPTT; all && service < MCX_SERVICE_COUNT; service++) {
        const char *id = json_string_value(json_object_get(all, names[service]));
        claims.ids[service] = id && *id ? g_strdup(id) : NULL;
    }
    json_decref(all);
    return claims;
}

void mcx_claims_clear(McxClaims *claims)
{
    for (McxService service = MCX_SERVICE_NONE; service < MCX_SERVICE_COUNT; service++)
        g_clear_pointer(&claims->ids[service], g_free);
}

char *mcx_token_claim(const char *token, McxService service)
{
    g_auto(McxClaims) claims = mcx_token_claims(token);
    return g_steal_pointer(&claims.ids[service]);
}

gboolean mcx_token_is_in(const char *text)
{
    const char *start = strstr(text, JSON_START);
    return start && strstr(start, "." JSON_START);
}
