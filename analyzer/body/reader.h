/* Bodies to facts. */
#pragma once

#include "mcx/body.h"

/* Holds the XML parser, which is reused. */
typedef struct McxBodyReader McxBodyReader;

McxBodyReader *mcx_body_reader_new(void);
void mcx_body_reader_free(McxBodyReader *reader);

/* Adds what the part says. It takes any part, and passes over those that are not ours. */
void mcx_body_reader_add_data(McxBodyReader *reader, const McxPart *part, McxBodyData *bodies);
