/* Decode As rules in tshark's form. The code that reads them there is in no library. */
#pragma once

#include <glib.h>

/* TABLE==SELECTOR,PROTOCOL, where a number may be a range FIRST-LAST or FIRST:COUNT; or TABLE,PROTOCOL. */
gboolean mcx_decode_as_apply(const char *rule, GError **error);
