/* A request's life: opened by its nearest copy, then answered, challenged or timed out. */
#pragma once

#include "replay/requests.h"

/* Within this, a border controller's copy or a copy nearer the sender may still turn up. */
#define MCX_COPY_WINDOW (2 * MCX_SECOND)

/* Judges the request by its new nearest copy. It takes the reading's strings. */
void mcx_exchange_open(McxEngine *engine, McxRequest *request, McxReading *reading);

void mcx_exchange_retransmitted(McxEngine *engine, McxRequest *request, const McxHop *hop);

/* Acts on the answers so far and on the time, and sets the timer for the next step. */
void mcx_exchange_advance(McxEngine *engine, McxRequest *request);

/* For a restored request. */
void mcx_exchange_resume(McxEngine *engine, McxRequest *request);

/* The first moment at which an answer is too late. */
static inline McxTime mcx_request_deadline(const McxRequest *request)
{
    return request->clock + request->timeout + 1;
}
