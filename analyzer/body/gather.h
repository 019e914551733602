/* From the nodes of a document with a known root to the facts of its family. */
#pragma once

#include "base/uri.h"
#include "body/document.h"

void mcx_gather_info(const McxDocument *document, McxFacts *facts);
void mcx_gather_location(const McxDocument *document, McxFacts *facts);

/* Also takes a PIDF that breaks off before its root. */
void mcx_gather_presence(const McxDocument *document, McxFacts *facts);

/* A readable value that is not empty, as a new string, else NULL. A URI is bare. `node` may be NULL. */
static inline char *mcx_gather_text(const McxNode *node)
{
    const char *text = mcx_node_text(node);
    return text && node->row->type == MCX_TYPE_URI ? mcx_uri_bare(text) : g_strdup(text);
}
