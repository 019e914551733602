/* An access token, to its MC ID claims. */
#include "base/token.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *token = g_strndup(size ? (const char *)data : "", size);
    for (McxService service = MCX_SERVICE_NONE; service < MCX_SERVICE_COUNT; service++) {
        g_autofree char *claim = mcx_token_claim(token, service);
        g_assert_true(!claim || (*claim && g_utf8_validate(claim, -1, NULL)));
    }
    return 0;
}
