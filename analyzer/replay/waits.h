/* What is due from or to a user, until it comes or its time is up. */
#pragma once

#include "replay/requests.h"

/* Stored in case files: only append. */
typedef enum {
    MCX_WAIT_AFFILIATION, /* to join the group if `inside`, else to leave it */
    MCX_WAIT_ALERT,
    MCX_WAIT_REPORT,
    MCX_WAIT_PERIODIC_REPORT,
    MCX_WAIT_NOTIFICATION, /* positions have crossed a border */
    MCX_WAIT_POSITION,     /* one that bears a notification out */
    MCX_WAIT_KIND_COUNT,
} McxWaitKind;

#define MCX_WAIT_BIT(kind) (1U << MCX_WAIT_##kind)

typedef struct {
    McxTimer timer; /* first, so that the two pointers convert. Not set until the wait is armed */
    McxWaitKind kind;

    /* The request that made it due, on whose frame a finding sits. */
    guint64 exchange;
    McxPlace at;
    McxMessage *subject;
    char *identity;
    char *group;
    McxTime start;
    McxPlace answer_at;

    McxAreaKind area;
    gboolean inside;
    char *name;     /* a RequestId, or an area's name */
    McxPlace basis; /* the frame that showed the state or position it rests on; frame 0 if that is unknown */

    char *peer; /* the address from which it would come */
    char *agent;
    char *waiter;       /* the address that it would go to, unless that has plainly received SIP */
    McxRecord *instead; /* a finding that takes its place once it is armed */

    McxUser *user; /* not stored */
} McxWait;

extern const McxSchema mcx_wait_schema;

/* A new wait that is not armed yet. NULL beyond the limit. */
McxWait *mcx_wait_add(McxEngine *engine, McxUser *user, McxWaitKind kind, const McxRequest *request);

void mcx_wait_arm(McxEngine *engine, McxWait *wait, McxTime span);
void mcx_wait_remove(McxEngine *engine, McxWait *wait);

/* The request brings what was due: links the two, and removes the wait. */
void mcx_wait_satisfy(McxEngine *engine, McxWait *wait, const McxRequest *request);

/* Removes the user's waits of these MCX_WAIT_BITs. */
void mcx_waits_drop(McxEngine *engine, McxUser *user, guint kinds);

/* A nearer copy or a retry has taken the request's place. */
void mcx_waits_follow(McxEngine *engine, const McxRequest *request);

/* The request is concluded: a 2xx on `hop` makes the reactions to it due, and anything else ends them. */
void mcx_waits_conclude(McxEngine *engine, const McxRequest *request, const McxHop *hop);

void mcx_waits_absorb(McxEngine *engine, McxUser *user, McxUser *anonymous);

/* For a restored user. */
void mcx_waits_resume(McxEngine *engine, McxUser *user);

/* Runs its body for each of the user's waits, newest first. The body may remove the current one. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define MCX_FOREACH_WAIT(wait, user)                                                                         \
    for (guint wait##_left = mcx_list_length((user)->waits), wait##_once = 1; wait##_once; wait##_once = 0)  \
        for (McxWait * wait; wait##_left > 0 && (wait = (user)->waits->pdata[wait##_left - 1]); wait##_left--)
// NOLINTEND(bugprone-macro-parentheses)
