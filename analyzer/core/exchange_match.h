/* Sorts SIP messages into requests: retransmissions, hops, forks, retries and border controllers' copies. */
#pragma once

#include "mcx/analyzer.h"

void mcx_copies_take_request(McxAnalyzer *analyzer, McxMessage *message);
void mcx_copies_take_response(McxAnalyzer *analyzer, McxMessage *message);
