/* Whose records those were that came under a public identity, before its MC ID was known. */
#pragma once

#include "replay/record.h"

typedef struct McxRoster McxRoster;

McxRoster *mcx_roster_new(void);
void mcx_roster_free(McxRoster *roster);

/* Takes an IDENTITY record. */
void mcx_roster_learn(McxRoster *roster, const McxRecord *record);

/* The MC ID that a record's `user` turned out to stand for, or else `user` itself. */
const char *mcx_roster_resolve(const McxRoster *roster, const char *user);

gboolean mcx_roster_is_mc_id(const McxRoster *roster, const char *user);
