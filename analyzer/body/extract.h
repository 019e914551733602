/* From the nodes of a document with a known root to McxBodyData. */
#pragma once

#include "base/uri.h"
#include "body/document.h"

void mcx_extract_info(const McxDocument *document, McxBodyData *bodies);
void mcx_extract_location(const McxDocument *document, McxBodyData *bodies);

/* Also accepts a PIDF that breaks off before its root. */
void mcx_extract_presence(const McxDocument *document, McxBodyData *bodies);

/* A readable value that is not empty, as a new string, else NULL. A URI is bare. `node` may be NULL. */
static inline char *mcx_extract_text(const McxXmlNode *node)
{
    const char *text = mcx_xml_node_text(node);
    return text && node->def->type == MCX_TYPE_URI ? mcx_uri_bare(text) : g_strdup(text);
}
