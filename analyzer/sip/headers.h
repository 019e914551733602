/* The header block of a SIP message or a MIME part, read in one pass and without allocating. */
#pragma once

#include "base/slice.h"

/* The headers that something reads. */
typedef enum {
    MCX_HEADER_OTHER,
    MCX_HEADER_ACCEPT_CONTACT,
    MCX_HEADER_ASSERTED_IDENTITY,
    MCX_HEADER_ASSERTED_SERVICE,
    MCX_HEADER_ASSERTED_SERVICE_ID,
    MCX_HEADER_ASSOCIATED_URI,
    MCX_HEADER_CALL_ID,
    MCX_HEADER_CALLED_PARTY,
    MCX_HEADER_CONTACT,
    MCX_HEADER_CONTENT_ENCODING,
    MCX_HEADER_CONTENT_LENGTH,
    MCX_HEADER_CONTENT_TYPE,
    MCX_HEADER_CSEQ,
    MCX_HEADER_ETAG,
    MCX_HEADER_EVENT,
    MCX_HEADER_EXPIRES,
    MCX_HEADER_FROM,
    MCX_HEADER_IF_MATCH,
    MCX_HEADER_PREFERRED_IDENTITY,
    MCX_HEADER_PREFERRED_SERVICE,
    MCX_HEADER_SERVER,
    MCX_HEADER_TO,
    MCX_HEADER_TRANSFER_ENCODING,
    MCX_HEADER_USER_AGENT,
    MCX_HEADER_VIA,
    MCX_HEADER_WARNING,
    MCX_HEADER_COUNT,
} McxHeaderId;

typedef struct {
    McxSlice first[MCX_HEADER_COUNT];   /* each header's first value, trimmed but still folded */
    const char *last[MCX_HEADER_COUNT]; /* where the last of several ends; NULL for a single one */
    const char *end;                    /* of the block, with its empty line */
    gboolean complete;                  /* the block's end was seen */
    gboolean too_many;                  /* repeats beyond MCX_MAX_HEADERS were passed over */
} McxHeaders;

/* When `text` is `cut`, a header that reaches its end may be incomplete and is left out. */
void mcx_headers_read(McxHeaders *headers, McxSlice text, gboolean cut);

/* Pops one line with its continuation lines off `text`. FALSE when it is no header. */
gboolean mcx_headers_pop_line(McxSlice *text, McxSlice *name, McxSlice *value);

/* Steps through the values of one header, whether they stand on several lines or in comma lists. */
typedef struct {
    McxHeaderId id;
    McxSlice list;
    McxSlice later_lines;
} McxHeaderValues;

McxHeaderValues mcx_headers_values(const McxHeaders *headers, McxHeaderId id);
gboolean mcx_headers_next_value(McxHeaderValues *values, McxSlice *value);

/* All of a header's values joined by commas, as a new string. NULL when it is absent. */
char *mcx_headers_join(const McxHeaders *headers, McxHeaderId id);
/* The same for any header, known here or not, by a search of a message's `head`. */
char *mcx_headers_search(McxSlice head, const char *name);
