/* Access tokens. Only their MC ID claims may leave this file. */
#pragma once

#include "mcx/service.h"

/* The service's MC ID in a JSON Web Token (TS 33.180 annex B), as a new string. NULL when it has none. */
char *mcx_token_claim(const char *token, McxService service);

/* Whether text that stands where no token belongs seems to hold one all the same. */
gboolean mcx_token_is_in(const char *text);
