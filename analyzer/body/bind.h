/* Gives each node its definition and its typed value. */
#pragma once

#include "body/body_type.h"
#include "body/xml_node.h"

/* What binding found anywhere in a body. Stray nodes are not counted. */
typedef struct {
    guint deviations; /* MCX_DEVIATION_BIT */
    guint invalid_count;
    guint encrypted_count;
    const McxXmlNode *skipped; /* the first stray element with a name that the rules look for */
} McxBindResult;

McxBindResult mcx_bind(McxXmlNode *root, const McxElementIndex *index, McxBodyType body_type,
                       McxService service);
