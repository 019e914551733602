/* Which groups a user is affiliated to. Each change is sent as a transition, caused by `cause` if not NULL.
 */
#pragma once

#include "replay/requests.h"
#include "replay/users.h"

/* TRUE, FALSE, or ABSENT for unknown. `since`, if not NULL, gets the frame that showed it. */
McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxPlace *since);

/* `affiliated` is TRUE, or ABSENT for unknown. */
void mcx_affiliation_set(McxEngine *engine, McxUser *user, const char *group, McxFlag affiliated,
                         const McxRequest *cause);

/* A full set. A group that only some of the user's clients list is unknown. `presence` may be NULL. */
void mcx_affiliation_replace(McxEngine *engine, McxUser *user, const McxPresence *presence,
                             const McxRequest *cause);

void mcx_affiliation_forget(McxEngine *engine, McxUser *user, const McxRequest *cause);

/* For a gap in the captures. */
void mcx_affiliation_forget_all(McxEngine *engine);

/* Keeps the engine's list of users whose affiliation is known, which spares a gap from visiting all. */
void mcx_affiliation_enlist(McxEngine *engine, McxUser *user);

void mcx_affiliation_absorb(McxEngine *engine, McxUser *user, McxUser *anonymous);

/* How many of its tuples want the group. A client that has asked to join has done its part. */
guint mcx_presence_count(const McxPresence *presence, const char *group);
