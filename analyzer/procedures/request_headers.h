/* The headers by which the SIP core and the receiver know an MC request. */
#pragma once

#include "core/module.h"

/* Checks those that the request's procedure needs, by its flags. */
void mcx_request_headers_check(const McxRuleCtx *ctx);
