/* A SIP message with its secrets replaced, byte for byte. */
#pragma once

#include "base/slice.h"

/*
 * A new copy of the same size, in which an access token is a stand-in with only its MC ID claims, and keys
 * and binary parts are blank. NULL when a secret is, or may be, inside a compressed or encoded body.
 */
guint8 *mcx_redaction_new(McxSlice bytes, gboolean cut);
