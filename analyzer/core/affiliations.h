/* Which groups a user is affiliated to. Each change is sent as a transition, caused by `cause` if not NULL.
 */
#pragma once

#include "core/exchange_table.h"
#include "core/users.h"

/* TRUE, FALSE, or ABSENT for unknown. `since`, if not NULL, gets the frame that showed it. */
McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxFrameRef *since);

/* `affiliated` is TRUE, or ABSENT for unknown. */
void mcx_affiliation_set(McxAnalyzer *analyzer, McxUser *user, const char *group, McxFlag affiliated,
                         const McxExchange *cause);

/* A full set. A group that only some of the user's clients list is unknown. `presence` may be NULL. */
void mcx_affiliation_replace(McxAnalyzer *analyzer, McxUser *user, const McxPresence *presence,
                             const McxExchange *cause);

void mcx_affiliation_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause);

/* For a gap in the captures. */
void mcx_affiliation_forget_all(McxAnalyzer *analyzer);

/* Keeps the analyzer's list of users whose affiliation is known, which spares a gap from visiting all. */
void mcx_affiliation_enlist(McxAnalyzer *analyzer, McxUser *user);

void mcx_affiliation_absorb(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous);

/* How many of its tuples want the group. A client that has asked to join has done its part. */
guint mcx_presence_count(const McxPresence *presence, const char *group);
