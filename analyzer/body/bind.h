/* Gives each node its definition and its typed value. */
#pragma once

#include "body/document.h"

/* For a document with a root. `index` is that of its body type. */
void mcx_bind(McxDocument *document, const McxElementIndex *index);
