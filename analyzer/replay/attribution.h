/* Whose request it is. */
#pragma once

#include "replay/requests.h"

/* Sets the request's user and identity, and learns what it shows of them and of groups. */
void mcx_attribute_request(McxEngine *engine, McxRequest *request);

/* Links it to the authorisation that bound its identity. */
void mcx_attribution_link(McxEngine *engine, const McxRequest *request);

/*
 * A new list of every user whose reaction a client's request may be: its own, and those whom its other
 * identities or its address point to. A wrong guess here only keeps a rule silent.
 */
GPtrArray *mcx_attribution_candidates(McxEngine *engine, const McxRequest *request);

/* The user who last accepted a request at the address that this one comes from, if its sender is unknown. */
McxUser *mcx_attribution_by_address(McxEngine *engine, const McxRequest *request);
