/* The protocols mcx_info and mcx_loc, and the fields of the other bodies and headers that the rules read. */
#pragma once

#include <epan/packet.h>

#include "mcx/service.h"

/* `analysis_protocol` is mcx, which gets the fields that belong to neither of the two. */
void mcx_bodies_register(int analysis_protocol);
void mcx_bodies_handoff(void);

/* Whether anything of ours is shown or filtered on. */
gboolean mcx_bodies_are_wanted(proto_tree *tree);

/* Adds the subtrees of a SIP message's bodies and MC Warning. `service` is its exchange's, or NONE. */
void mcx_bodies_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, McxService service);
