/* Sorts SIP messages into requests: retransmissions, hops, forks, retries and border controllers' copies. */
#pragma once

#include "replay/engine.h"

void mcx_copies_take_request(McxEngine *engine, McxMessage *message);
void mcx_copies_take_response(McxEngine *engine, McxMessage *message);
