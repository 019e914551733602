/* The parts of a TCP stream that are still of use: bytes that are held, and gaps that may yet be filled. */
#pragma once

#include "replay/probe.h"

/* A frame's share of a stream. Positions are sequence numbers that do not wrap. */
typedef struct {
    guint64 start;
    guint64 end;
    McxPlace at;
} McxShare;

typedef struct {
    guint64 start;
    guint64 end;
    GByteArray *bytes; /* NULL in a gap */
    GArray *shares;    /* McxShare; NULL in a gap */
    gboolean harmless; /* by itself, it hides no message */
    gboolean leading;  /* a gap before the first bytes that were captured */
    gsize needed;      /* the length of the message that the bytes begin, once it is known */
    gboolean in_headers;
    McxPlace since;
    McxTime clock;
    McxDoubt *doubt;
} McxSpan;

/* A list of spans is a GQueue in the order of the stream. These add one, dated at the probe's latest frame.
 */
McxSpan *mcx_spans_add_gap(GQueue *spans, const McxProbe *probe, guint64 start, guint64 end);
McxSpan *mcx_spans_add_bytes(GQueue *spans, const McxProbe *probe, guint64 start, const guint8 *data,
                             gsize size, const GArray *shares);

void mcx_span_append(McxSpan *span, const guint8 *data, gsize size, const GArray *shares);

/* Takes a part out of a gap, which shrinks, splits or goes. */
void mcx_spans_fill(GQueue *spans, McxSpan *gap, guint64 start, guint64 end);

/* NULL when there is none. */
McxSpan *mcx_spans_holding(const GQueue *spans, guint64 position);
McxSpan *mcx_spans_next_gap(const GQueue *spans, guint64 position);

/* Its doubt is abandoned, unless the caller has settled it. */
void mcx_spans_remove(GQueue *spans, McxSpan *span);
void mcx_spans_clear(GQueue *spans);

/* Appends to `places` the frames, less `except`, that have a share between `start` and `end`. */
void mcx_shares_list(const GArray *shares, guint64 start, guint64 end, McxPlace except, GArray *places);
