/* Whose request it is. */
#pragma once

#include "core/exchange_table.h"

/* Sets the request's user and identity, and learns what it shows of them and of groups. */
void mcx_attribute_request(McxAnalyzer *analyzer, McxExchange *exchange);

/* Links it to the authorisation that bound its identity. */
void mcx_attribution_link(McxAnalyzer *analyzer, const McxExchange *exchange);

/*
 * A new list of every user whose reaction a client's request may be: its own, and those whom its other
 * identities or its address point to. A wrong guess here only keeps a rule silent.
 */
GPtrArray *mcx_attribution_candidates(McxAnalyzer *analyzer, const McxExchange *exchange);

/* A new list of the users last addressed where this request comes from; empty if its sender is bound. */
GPtrArray *mcx_attribution_by_address(McxAnalyzer *analyzer, const McxExchange *exchange);
