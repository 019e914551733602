/* A server's location Configurations and Requests. */
#pragma once

#include "procedures/location_state.h"

/* The user's configuration becomes unknown. `cause` may be NULL. */
void mcx_location_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause);
/* The server may use them again. `identity` may be NULL. */
void mcx_location_forget_request_ids(McxIdentity *identity);
