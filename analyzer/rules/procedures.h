/* The replay's calls into the rules. A hop that is NULL stands for no answer in time. */
#pragma once

#include "replay/waits.h"

/* For each copy that is the nearest so far. It changes no user's state. */
void mcx_rules_judge_form(McxEngine *engine, McxRequest *request);

/* Once for each request: what sending it changes, satisfies or makes due. */
void mcx_rules_begin(McxEngine *engine, McxRequest *request);

void mcx_rules_judge_answer(McxEngine *engine, McxRequest *request, const McxHop *hop);
void mcx_rules_judge_late_answer(McxEngine *engine, McxRequest *request, const McxHop *hop);
void mcx_rules_judge_response_bodies(McxEngine *engine, McxRequest *request, McxMessage *response);

/* What its answer changes. */
void mcx_rules_conclude(McxEngine *engine, McxRequest *request, const McxHop *hop);

void mcx_rules_judge_expiry(McxEngine *engine, McxWait *wait);

/* A request is passed over because of a limit: nothing may be concluded from its absence. */
void mcx_rules_miss_request(McxEngine *engine, const McxMessage *message);

/* At the end of all input. */
void mcx_rules_judge_input(McxEngine *engine);

/* The clause that binds the sender. */
McxClause mcx_rules_clause(const McxReading *reading);

/* The clause that binds the receiver; NONE when no rule judges the answer. */
McxClause mcx_rules_answer_clause(const McxReading *reading);
