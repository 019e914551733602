#include <string.h>

#include "base/limit.h"
#include "base/uri.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    McxUri uri = mcx_uri_parse((const char *)data, size);
    g_assert_cmpint(mcx_uri_equal(&uri, &uri), ==, uri.bare != NULL);
    g_assert_true(uri.bare || !mcx_uri_host_is_address(&uri));
    g_assert_true(!uri.bare || strlen(uri.bare) <= MIN(size, MCX_MAX_URI_LENGTH));
    g_assert_true(!uri.phone || mcx_uri_is(&uri, uri.phone));
    g_assert_true(!mcx_uri_host_is_address(&uri) || g_str_has_prefix(uri.bare, "sip"));
    mcx_struct_clear(&mcx_uri_desc, &uri);
    return 0;
}
