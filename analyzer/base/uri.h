/* URIs in the form in which they are compared. */
#pragma once

#include "base/struct_desc.h"
#include "mcx/message.h"

extern const McxStructDesc mcx_uri_desc;

/* Reads one URI or name-addr. Text that is no URI is kept as it is, trimmed. Clear with mcx_uri_desc. */
McxUri mcx_uri_parse(const char *text, gsize length);

/* Whether mcx_uri_parse reads only the first MCX_MAX_URI_LENGTH characters of this URI. */
gboolean mcx_uri_is_too_long(const char *text, gsize length);

/* Only the bare form, as a new string: "" for blank text. */
char *mcx_uri_bare(const char *text);

/* A tel URI equals a SIP URI with user=phone and its number; two SIP URIs need equal hosts. */
gboolean mcx_uri_is(const McxUri *uri, const char *bare);
gboolean mcx_uri_equal(const McxUri *a, const McxUri *b);

gboolean mcx_uri_host_is_address(const McxUri *uri);
