/* Which groups a user is affiliated to. Each change is sent as a transition, whose `cause` may be NULL. */
#pragma once

#include "core/module.h"

/* An exception to McxAffiliation.others_are_no. */
typedef struct {
    char *group;
    McxFlag affiliated; /* TRUE, or ABSENT for unknown */
    McxFrameRef since;
} McxMembership;

typedef struct {
    GPtrArray *groups; /* McxMembership */
    gboolean others_are_no;
    McxFrameRef full_set_at;
    char *published_by;     /* the identity whose PUBLISH gave the full set; NULL when not their own */
    McxMessage *publishing; /* a PUBLISH that awaits its response */
    guint64 publishing_exchange;
    guint64 accepted_exchange; /* the latest PUBLISH that was accepted */
    guint64 notified_exchange; /* the latest NOTIFY */
} McxAffiliation;

extern const McxStructDesc mcx_affiliation_desc;
extern McxStateKindInfo mcx_affiliation_state; /* yes, no */

static inline McxAffiliation *mcx_affiliation_get(McxUser *user)
{
    return mcx_state_get(&user->state, &mcx_affiliation_desc);
}

static inline const McxAffiliation *mcx_affiliation_peek(const McxUser *user)
{
    return mcx_state_peek(user->state, &mcx_affiliation_desc);
}

/* TRUE, FALSE, or ABSENT for unknown. `since`, if not NULL, gets the frame that showed it. */
McxFlag mcx_affiliation_of(const McxUser *user, const char *group, McxFrameRef *since);

/* `affiliated` is TRUE, or ABSENT for unknown. */
void mcx_affiliation_set(McxAnalyzer *analyzer, McxUser *user, const char *group, McxFlag affiliated,
                         const McxExchange *cause);

/* A full set. A group that only some of the user's clients list is unknown. `presence` may be NULL. */
void mcx_affiliation_replace(McxAnalyzer *analyzer, McxUser *user, const McxPresence *presence,
                             const McxExchange *cause);

void mcx_affiliation_forget(McxAnalyzer *analyzer, McxUser *user, const McxExchange *cause);

void mcx_affiliation_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *merged);

/* How many of its tuples want the group. A client that has asked to join has done its part. */
guint mcx_presence_count(const McxPresence *presence, const char *group);
