/* Reads MIME parts: tells which are MC bodies, parses those, and extracts what the rules need. */
#pragma once

#include "body/document.h"

/* Holds the XML parser, which is reused. */
typedef struct McxBodyReader McxBodyReader;

McxBodyReader *mcx_body_reader_new(void);
void mcx_body_reader_free(McxBodyReader *reader);

/* Accepts any part. The result is the reader's, and lasts as long as the part or until the next call. */
const McxDocument *mcx_body_reader_read(McxBodyReader *reader, const McxPart *part);

/* Reads a part, and adds what it says if it is an MC body or a PIDF. */
void mcx_body_reader_add_data(McxBodyReader *reader, const McxPart *part, McxBodyData *bodies);
