/* What is due from or to a user, until it comes or its time is up. */
#pragma once

#include "core/exchange_table.h"

/* Stored in case files: only append. */
typedef enum {
    MCX_WAIT_AFFILIATION, /* to join the group if `inside`, else to leave it */
    MCX_WAIT_ALERT,
    MCX_WAIT_REPORT,
    MCX_WAIT_PERIODIC_REPORT,
    MCX_WAIT_NOTIFICATION, /* positions have crossed a border */
    MCX_WAIT_POSITION,     /* one that bears a notification out */
    MCX_WAIT_KIND_COUNT,
} McxExpectationKind;

#define MCX_WAIT_BIT(kind) (1U << MCX_WAIT_##kind)

typedef struct {
    McxTimer timer; /* first, so that the two pointers convert. Not set until the wait is armed */
    McxExpectationKind kind;

    /* The request that made it due, on whose frame a finding sits. */
    guint64 exchange;
    McxFrameRef at;
    McxMessage *subject;
    char *identity;
    char *group;
    McxTime start;
    McxFrameRef answer_at;

    McxAreaKind area;
    gboolean inside;
    char *name; /* a RequestId, or an area's name */
    McxFrameRef
        basis; /* the frame that showed the state or position it rests on; frame 0 if that is unknown */

    char *peer; /* the address from which it would come */
    char *agent;
    char *waiter;       /* the address that it would go to, unless that has plainly received SIP */
    McxResult *instead; /* a finding that takes its place once it is armed */

    McxUser *user; /* not stored */
} McxExpectation;

extern const McxStructDesc mcx_wait_desc;

/* A new wait that is not armed yet. NULL beyond the limit. */
McxExpectation *mcx_wait_add(McxAnalyzer *analyzer, McxUser *user, McxExpectationKind kind,
                             const McxExchange *request);

void mcx_wait_arm(McxAnalyzer *analyzer, McxExpectation *wait, McxTime span);
void mcx_wait_remove(McxAnalyzer *analyzer, McxExpectation *wait);

/* The request brings what was due: links the two, and removes the wait. */
void mcx_wait_satisfy(McxAnalyzer *analyzer, McxExpectation *wait, const McxExchange *request);

/* Removes the user's waits of these MCX_WAIT_BITs. */
void mcx_waits_drop(McxAnalyzer *analyzer, McxUser *user, guint kinds);

/* A nearer copy or a retry has taken the request's place. */
void mcx_waits_follow(McxAnalyzer *analyzer, const McxExchange *request);

/* The request is concluded: a 2xx on `hop` makes the reactions to it due, and anything else ends them. */
void mcx_waits_conclude(McxAnalyzer *analyzer, const McxExchange *request, const McxTransaction *hop);

void mcx_waits_absorb(McxAnalyzer *analyzer, McxUser *user, McxUser *anonymous);

/* For a restored user. */
void mcx_waits_resume(McxAnalyzer *analyzer, McxUser *user);

/* Runs its body for each of the user's waits, newest first. The body may remove the current one. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define MCX_FOREACH_WAIT(wait, user)                                                                         \
    for (guint wait##_left = mcx_list_length((user)->waits), wait##_once = 1; wait##_once; wait##_once = 0)  \
        for (McxExpectation * wait; wait##_left > 0 && (wait = (user)->waits->pdata[wait##_left - 1]);       \
             wait##_left--)
// NOLINTEND(bugprone-macro-parentheses)
