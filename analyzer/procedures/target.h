/* Whom the info body's request-uri names. */
#pragma once

#include "core/module.h"

/* `what` is due there: "the user" or "the group". */
void mcx_target_check_present(const McxRuleCtx *ctx, const char *what);
/* It is due once, with the user's MC ID. */
void mcx_target_check_user(const McxRuleCtx *ctx);
