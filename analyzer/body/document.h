/* One MIME part, read: what it is, and its nodes with their definitions and values. */
#pragma once

#include "body/body_type.h"
#include "body/xml.h"

typedef struct {
    const McxPart *part;
    McxMedia media;
    McxUtf8Text utf8;
    const McxXml *xml; /* NULL when it was not parsed */

    gboolean is_mc;
    McxBodyType body_type; /* by its root, else by its media type; NONE for a part that we do not read */
    McxService service;
    McxXmlNode *root;       /* NULL when it has none */
    McxNamespace namespace; /* the root's */
    McxXmlDamage damage;

    /* From mcx_bind. Unknown nodes are not counted. */
    guint deviations; /* MCX_DEVIATION_BIT */
    guint invalid_count;
    guint encrypted_count;
    const McxXmlNode *skipped; /* the first unknown element with a name that the rules look for */

    /* Of a PIDF */
    gboolean declares_affiliation;
    gboolean declares_alias;
} McxDocument;

/* FALSE when the root is missing, or is none that we know. */
static inline gboolean mcx_document_has_known_root(const McxDocument *document)
{
    return document->root && document->root->def;
}
