/* A SIP message with its secrets replaced, for evidence and case files. */
#pragma once

#include "base/slice.h"

/*
 * A new copy of the same size, in which an access token is a stand-in with only its MC ID claims, and keys
 * and binary parts are blank. NULL when a secret is, or may be, inside a compressed or encoded body.
 */
guint8 *mcx_redaction_new(McxSlice bytes, gboolean cut);

/*
 * The same, but it never fails. A message with any coding is rebuilt without it, with a Content-Length to
 * match. Empty when the bytes are not SIP.
 */
GBytes *mcx_redaction_new_decoded(McxSlice bytes, gboolean cut);
