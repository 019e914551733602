/* An exchange's life: opened by its nearest copy, then answered, challenged or timed out. */
#pragma once

#include "core/exchange_table.h"

/* Within this, a border controller's copy or a copy nearer the sender may still turn up. */
#define MCX_COPY_WINDOW (2 * MCX_SECOND)
/* A transaction on a radio leg lasts so many times longer. */
#define MCX_RADIO_FACTOR 4

void mcx_exchange_match_request(McxAnalyzer *analyzer, McxMessage *message);
void mcx_exchange_match_response(McxAnalyzer *analyzer, McxMessage *message);

/* Checks the request by its new nearest copy. It takes what `request` holds. */
void mcx_exchange_open(McxAnalyzer *analyzer, McxExchange *exchange, McxClassification *request);

void mcx_exchange_retransmitted(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *hop);

/* Acts on the responses so far and on the time, and sets the timer for the next step. */
void mcx_exchange_advance(McxAnalyzer *analyzer, McxExchange *exchange);

/* Takes over a restored exchange, unless it makes no sense. */
gboolean mcx_exchange_restore(McxAnalyzer *analyzer, McxExchange *exchange);

/* The first moment at which a response is too late. */
static inline McxTime mcx_exchange_deadline(const McxExchange *exchange)
{
    return exchange->clock + exchange->timeout + 1;
}
