/* Gives each node its row and its typed value. */
#pragma once

#include "body/family.h"
#include "body/node.h"

/* What binding found anywhere in a body, less its stray nodes. */
typedef struct {
    guint oddities; /* MCX_ODD_BIT */
    guint invalid_count;
    guint encrypted_count;
} McxTally;

McxTally mcx_bind(McxNode *root, const McxRowIndex *index, McxFamily family, McxService service);
