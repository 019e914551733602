/* STEP records: each message of an exchange, described for a person. */
#pragma once

#include "core/exchange_table.h"

/* Call it before the message changes any state. */
void mcx_send_step(McxAnalyzer *analyzer, const McxExchange *request, McxMessageKind kind,
                   McxMessage *message);
