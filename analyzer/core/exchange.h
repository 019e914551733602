/* A request's life: opened by its nearest copy, then answered, challenged or timed out. */
#pragma once

#include "core/exchange_table.h"

/* Within this, a border controller's copy or a copy nearer the sender may still turn up. */
#define MCX_COPY_WINDOW (2 * MCX_SECOND)

/* Judges the request by its new nearest copy. It takes the reading's strings. */
void mcx_exchange_open(McxAnalyzer *analyzer, McxExchange *request, McxClassification *reading);

void mcx_exchange_retransmitted(McxAnalyzer *analyzer, McxExchange *request, const McxTransaction *hop);

/* Acts on the answers so far and on the time, and sets the timer for the next step. */
void mcx_exchange_advance(McxAnalyzer *analyzer, McxExchange *request);

/* For a restored request. */
void mcx_exchange_resume(McxAnalyzer *analyzer, McxExchange *request);

/* The first moment at which an answer is too late. */
static inline McxTime mcx_exchange_deadline(const McxExchange *request)
{
    return request->clock + request->timeout + 1;
}
