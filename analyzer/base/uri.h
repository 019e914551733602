/* URIs in the form in which they are compared. */
#pragma once

#include "base/schema.h"

typedef struct {
    /* No display name, brackets, password, default port or parameters; scheme and host in lower case; the
     * user part unescaped; a telephone number without its separators. NULL when there is no URI. */
    char *bare;
    /* "tel:+1555" for a SIP URI with user=phone, else NULL. */
    char *phone;
} McxUri;

extern const McxSchema mcx_uri_schema;

/* Reads one URI or name-addr. Text that is no URI is kept as it is, trimmed. Clear with mcx_uri_schema. */
McxUri mcx_uri_parse(const char *text, gsize length);

/* Whether mcx_uri_parse reads only the first MCX_MAX_URI_LENGTH characters of this URI. */
gboolean mcx_uri_is_too_long(const char *text, gsize length);

/* Only the bare form, as a new string: "" for blank text. */
char *mcx_uri_bare(const char *text);

/* A tel URI equals a SIP URI with user=phone and its number; two SIP URIs need equal hosts. */
gboolean mcx_uri_is(const McxUri *uri, const char *bare);
gboolean mcx_uri_equal(const McxUri *a, const McxUri *b);

gboolean mcx_uri_host_is_address(const McxUri *uri);
