/* Whose records those were that came under a public identity, before its MC ID was known. */
#pragma once

#include "mcx/result.h"

typedef struct McxUserAliases McxUserAliases;

McxUserAliases *mcx_user_aliases_new(void);
void mcx_user_aliases_free(McxUserAliases *roster);

/* Takes an IDENTITY record. */
void mcx_user_aliases_learn(McxUserAliases *roster, const McxResult *record);

/* The MC ID that a record's `user` turned out to stand for, or else `user` itself. */
const char *mcx_user_aliases_resolve(const McxUserAliases *roster, const char *user);

gboolean mcx_user_aliases_is_mc_id(const McxUserAliases *roster, const char *user);
