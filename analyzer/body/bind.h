/* Gives each node its row and its typed value. */
#pragma once

#include "body/family.h"
#include "body/node.h"

/* What binding found anywhere in a body. Stray nodes are not counted. */
typedef struct {
    guint oddities; /* MCX_ODD_BIT */
    guint invalid_count;
    guint encrypted_count;
    const McxNode *passed_over; /* the first stray element with a name that the rules look for */
} McxTally;

McxTally mcx_bind(McxNode *root, const McxRowIndex *index, McxFamily family, McxService service);
