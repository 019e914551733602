/* The subtree of one body. */
#pragma once

#include <epan/packet.h>

#include "body/document.h"

/* `tvb` holds the document's part. `scratch` is the caller's, so that an exception leaks nothing. */
void mcx_body_tree_add(proto_tree *tree, packet_info *pinfo, tvbuff_t *tvb, const McxDocument *document,
                       GString *scratch);
