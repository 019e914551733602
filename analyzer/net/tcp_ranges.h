/* The parts of a TCP stream that are still of use: bytes that are held, and gaps that may yet be filled. */
#pragma once

#include "net/event_source.h"

/* The part of a stream that a frame holds. Positions are sequence numbers that do not wrap. */
typedef struct {
    guint64 start;
    guint64 end;
    McxFrameRef at;
} McxSegmentOrigin;

typedef struct {
    guint64 start;
    guint64 end;
    GByteArray *bytes; /* NULL in a gap */
    GArray *origins;   /* McxSegmentOrigin; NULL in a gap */
    gboolean harmless; /* by itself, it hides no message */
    gboolean leading;  /* a gap before the first bytes that were captured */
    gsize needed;      /* the length of the message that the bytes begin, once it is known */
    gboolean in_headers;
    McxFrameRef since;
    McxTime clock;
    McxPendingGap *pending;
} McxTcpRange;

/* A list of ranges is a GQueue in the order of the stream. These add one, dated at the latest frame. */
McxTcpRange *mcx_tcp_ranges_add_gap(GQueue *ranges, const McxEventSource *events, guint64 start, guint64 end);
McxTcpRange *mcx_tcp_ranges_add_bytes(GQueue *ranges, const McxEventSource *events, guint64 start,
                                      const guint8 *data, gsize size, const GArray *origins);

void mcx_tcp_range_append(McxTcpRange *range, const guint8 *data, gsize size, const GArray *origins);

/* Takes a part out of a gap, which shrinks, splits or goes. */
void mcx_tcp_ranges_fill(GQueue *ranges, McxTcpRange *gap, guint64 start, guint64 end);

/* NULL when there is none. */
McxTcpRange *mcx_tcp_ranges_holding(const GQueue *ranges, guint64 position);
McxTcpRange *mcx_tcp_ranges_next_gap(const GQueue *ranges, guint64 position);

/* Its pending gap will be reported, unless the caller has cancelled it. */
void mcx_tcp_ranges_remove(GQueue *ranges, McxTcpRange *range);
void mcx_tcp_ranges_clear(GQueue *ranges);
