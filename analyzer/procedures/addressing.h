/* Whether a server's request goes to an identity of its target. The first rule that fits is the only one. */
#pragma once

#include "core/module.h"

void mcx_addressing_check(const McxRuleCtx *ctx);
void mcx_addressing_on_response(const McxRuleCtx *ctx, const McxTransaction *hop);
/* Whether the addressed identity is known to be another user's, so the target owes no reaction. */
gboolean mcx_addressing_misses_target(const McxRuleCtx *ctx);
/* Whether it is addressed to an MC ID that no identity of the client can be tied to. */
gboolean mcx_addressing_is_unverified(const McxRuleCtx *ctx);
