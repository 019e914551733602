/* Bodies to facts. */
#pragma once

#include "body/facts.h"

/* One leaf MIME part, with its content and transfer encodings already undone. */
typedef struct {
    const char *media_type; /* in lower case, without parameters; "" when it has none */
    const char *charset;    /* that parameter, or NULL */
    const guint8 *data;
    gsize size;
    gboolean cut; /* the capture lacks its end */
} McxPart;

/* Holds the XML parser, which is reused. */
typedef struct McxBodyReader McxBodyReader;

McxBodyReader *mcx_body_reader_new(void);
void mcx_body_reader_free(McxBodyReader *reader);

/* Adds what the part says. It takes any part, and passes over those that are not ours. */
void mcx_body_reader_add_facts(McxBodyReader *reader, const McxPart *part, McxFacts *facts);
