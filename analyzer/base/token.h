/* Access tokens. Only their MC ID claims may leave this file. */
#pragma once

#include "mcx/service.h"

/* The MC IDs in a JSON Web Token (TS 33.180 annex B), by service; NULL where it has none. */
typedef struct {
    char *ids[MCX_SERVICE_COUNT];
} McxClaims;

McxClaims mcx_token_claims(const char *token);
void mcx_claims_clear(McxClaims *claims);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(McxClaims, mcx_claims_clear)

/* Only one service's, as a new string. */
char *mcx_token_claim(const char *token, McxService service);

/* Whether text that stands where no token belongs seems to hold one all the same. */
gboolean mcx_token_is_in(const char *text);
