/* Sorts SIP messages into requests: retransmissions, hops, forks, retries and border controllers' copies. */
#pragma once

#include "mcx/analyzer.h"

void mcx_exchange_match_request(McxAnalyzer *analyzer, McxMessage *message);
void mcx_exchange_match_response(McxAnalyzer *analyzer, McxMessage *message);
