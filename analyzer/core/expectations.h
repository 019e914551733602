/* What is due from or to a user, until it comes or its time is up. */
#pragma once

#include "core/exchange_table.h"

typedef struct McxExpectation McxExpectation;

typedef struct {
    const char *name; /* as case files store it */
    void (*on_timeout)(McxAnalyzer *analyzer, McxExpectation *expected);
    /* A 2xx to its request starts its time, and any other outcome ends it. Other kinds start their own. */
    gboolean is_reaction;
    McxRelation basis; /* what McxExpectation.basis is to a finding */
} McxExpectationKind;

struct McxExpectation {
    McxTimer timer; /* first, so that the two pointers convert. Not set until its time starts */
    const McxExpectationKind *kind;

    /* The request that made it due, on whose frame a finding sits. */
    guint64 exchange;
    McxFrameRef at;
    McxMessage *subject;
    char *identity;
    char *group;
    McxTime start;
    McxFrameRef response_at;

    /* What is expected, in the terms of its kind. */
    guint code;
    gboolean value;
    char *name;
    McxFrameRef basis; /* showed the state or position that it rests on; frame 0 if unknown */

    char *peer; /* the address from which it would come */
    char *agent;
    char *waiter;       /* the address that it would go to, unless that has plainly received SIP */
    McxResult *instead; /* a finding that takes its place once its time would start */

    McxUser *user; /* not stored */
};

extern const McxStructDesc mcx_expectation_desc;

/* A new one, whose time has not started. NULL beyond the limit. */
McxExpectation *mcx_expect(McxAnalyzer *analyzer, McxUser *user, const McxExpectationKind *kind,
                           const McxExchange *exchange);

void mcx_expectation_start(McxAnalyzer *analyzer, McxExpectation *expected, McxTime span);
void mcx_expectation_remove(McxAnalyzer *analyzer, McxExpectation *expected);

/* The request brings what was due: links the two, and removes the expectation. */
void mcx_expectation_meet(McxAnalyzer *analyzer, McxExpectation *expected, const McxExchange *exchange);

/* Removes all that the user has of a kind. */
void mcx_expectations_drop(McxAnalyzer *analyzer, McxUser *user, const McxExpectationKind *kind);

/* A nearer copy or a retry has taken the request's place. */
void mcx_expectations_follow(McxAnalyzer *analyzer, const McxExchange *exchange);

/* The request is concluded: a 2xx on `hop` makes the reactions to it due, and anything else ends them. */
void mcx_expectations_on_response(McxAnalyzer *analyzer, const McxExchange *exchange,
                                  const McxTransaction *hop);

void mcx_expectations_merge(McxUser *user, McxUser *other);

/* For a restored user. */
void mcx_expectations_resume(McxAnalyzer *analyzer, McxUser *user);

/* Runs its body for each of the user's, newest first. The body may remove the current one. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define MCX_FOREACH_EXPECTATION(item, user)                                                                  \
    for (guint item##_left = mcx_list_length((user)->expectations), item##_once = 1; item##_once;            \
         item##_once = 0)                                                                                    \
        for (McxExpectation * item;                                                                          \
             item##_left > 0 && (item = (user)->expectations->pdata[item##_left - 1]); item##_left--)
// NOLINTEND(bugprone-macro-parentheses)
