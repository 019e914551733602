/* Walks a SIP message's body: through multiparts, codings and nested messages, to the leaves. */
#pragma once

#include "mcx/body.h"
#include "sip/sip.h"

typedef struct {
    McxPart part;
    McxSlice sent;     /* the content before its own codings were undone */
    gboolean readable; /* if not, an issue says why, and `part` has only its type */
    gboolean nested;   /* it belongs to a message inside the message */
} McxLeaf;

/*
 * Called in the body's order; any may be NULL. What they get lasts for the call only, and lies outside the
 * message's bytes where a coding was undone.
 */
typedef struct {
    void (*part_head)(McxSlice lines, gpointer data); /* a delimiter line, with its part's headers */
    void (*message)(const McxSip *nested, gpointer data);
    void (*leaf)(const McxLeaf *leaf, gpointer data);
    /* CUT or LIMIT when something that could be an MC body is out of sight; DIALECT for a near miss. */
    void (*issue)(McxIssueKind kind, const char *topic, const char *detail, gpointer data);
    void (*encoded)(McxSlice sent, gpointer data); /* before what was decoded from it */
} McxMimeVisitor;

void mcx_mime_walk(const McxSip *sip, const McxMimeVisitor *visitor, gpointer data);
