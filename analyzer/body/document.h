/* One MIME part, read: what it is, and its nodes with their definitions and values. */
#pragma once

#include "body/bind.h"
#include "body/utf8_text.h"
#include "body/xml.h"

typedef enum {
    MCX_DAMAGE_NONE,
    MCX_DAMAGE_CUT,
    MCX_DAMAGE_TOO_LARGE,
    MCX_DAMAGE_XML, /* the XML's outcome says how */
} McxDamage;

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
    McxDamage damage;
    McxBindResult binding;

    /* Of a PIDF */
    gboolean declares_affiliation;
    gboolean declares_alias;
} McxDocument;

/* Accepts any part. The result belongs to the reader, and lasts as long as the part or until the next call.
 */
const McxDocument *mcx_document_read(McxBodyReader *reader, const McxPart *part);

/* FALSE when the root is missing, or is none that we know. */
static inline gboolean mcx_document_has_known_root(const McxDocument *document)
{
    return document->root && document->root->def;
}
