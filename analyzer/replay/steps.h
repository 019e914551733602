/* STEP records: each message of an exchange, described for a person. */
#pragma once

#include "replay/requests.h"

/* Call it before the message changes any state. */
void mcx_send_step(McxEngine *engine, const McxRequest *request, McxStepKind kind, McxMessage *message);
