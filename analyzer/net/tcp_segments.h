/* The parts of a TCP stream that are still of use: bytes that are held, and gaps that may yet be filled. */
#pragma once

#include "net/event_source.h"

/* A frame's share of a stream. Positions are sequence numbers that do not wrap. */
typedef struct {
    guint64 start;
    guint64 end;
    McxFrameRef at;
} McxSegmentOrigin;

typedef struct {
    guint64 start;
    guint64 end;
    GByteArray *bytes; /* NULL in a gap */
    GArray *shares;    /* McxSegmentOrigin; NULL in a gap */
    gboolean harmless; /* by itself, it hides no message */
    gboolean leading;  /* a gap before the first bytes that were captured */
    gsize needed;      /* the length of the message that the bytes begin, once it is known */
    gboolean in_headers;
    McxFrameRef since;
    McxTime clock;
    McxPendingGap *doubt;
} McxTcpRange;

/* A list of spans is a GQueue in the order of the stream. These add one, dated at the probe's latest frame.
 */
McxTcpRange *mcx_tcp_ranges_add_gap(GQueue *spans, const McxEventSource *probe, guint64 start, guint64 end);
McxTcpRange *mcx_tcp_ranges_add_bytes(GQueue *spans, const McxEventSource *probe, guint64 start,
                                      const guint8 *data, gsize size, const GArray *shares);

void mcx_tcp_range_append(McxTcpRange *span, const guint8 *data, gsize size, const GArray *shares);

/* Takes a part out of a gap, which shrinks, splits or goes. */
void mcx_tcp_ranges_fill(GQueue *spans, McxTcpRange *gap, guint64 start, guint64 end);

/* NULL when there is none. */
McxTcpRange *mcx_tcp_ranges_holding(const GQueue *spans, guint64 position);
McxTcpRange *mcx_tcp_ranges_next_gap(const GQueue *spans, guint64 position);

/* Its doubt is abandoned, unless the caller has settled it. */
void mcx_tcp_ranges_remove(GQueue *spans, McxTcpRange *span);
void mcx_tcp_ranges_clear(GQueue *spans);

/* Appends to `places` the frames, less `except`, that have a share between `start` and `end`. */
void mcx_segment_origins_list(const GArray *shares, guint64 start, guint64 end, McxFrameRef except,
                              GArray *places);
