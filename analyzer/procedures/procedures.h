/* The replay's calls into the rules. A hop that is NULL stands for no answer in time. */
#pragma once

#include "core/expectations.h"

/* For each copy that is the nearest so far. It changes no user's state. */
void mcx_rules_judge_form(McxAnalyzer *analyzer, McxExchange *request);

/* Once for each request: what sending it changes, satisfies or makes due. */
void mcx_rules_begin(McxAnalyzer *analyzer, McxExchange *request);

void mcx_rules_judge_answer(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop);
void mcx_rules_judge_late_answer(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop);
void mcx_rules_judge_response_bodies(McxAnalyzer *analyzer, McxExchange *request, McxMessage *response);

/* What its answer changes. */
void mcx_rules_conclude(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop);

void mcx_rules_judge_expiry(McxAnalyzer *analyzer, McxExpectation *wait);

/* A request is passed over because of a limit: nothing may be concluded from its absence. */
void mcx_rules_miss_request(McxAnalyzer *analyzer, const McxMessage *message);

/* At the end of all input. */
void mcx_rules_judge_input(McxAnalyzer *analyzer);

/* The clause that binds the sender. */
McxClause mcx_rules_clause(const McxClassification *reading);

/* The clause that binds the receiver; NONE when no rule judges the answer. */
McxClause mcx_rules_answer_clause(const McxClassification *reading);
