/* Where each node lies in its part's own bytes. Only showing a body needs that, so it is a step apart. */
#pragma once

#include "body/document.h"

/* Sets `whole` and `content` in the nodes of a document that has a root. */
void mcx_ranges_assign(const McxDocument *document);
