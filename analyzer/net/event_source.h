/* Turns what one capture shows, frame by frame, into its events. The command and the plugin both use it. */
#pragma once

#include "mcx/event.h"
#include "mcx/message.h"

typedef struct McxEventSource McxEventSource;

McxEventSource *mcx_event_source_new(const char *capture, McxEventFunc emit, gpointer data);
void mcx_event_source_free(McxEventSource *probe);

typedef void (*McxSipFunc)(const McxFrameRef *at, const McxSipPdu *packet, gpointer data);

/* Shows `func` the bytes of every SIP message. */
void mcx_event_source_watch_sip(McxEventSource *probe, McxSipFunc func, gpointer data);

/* The clock that the next frame would get, for merging captures before their frames are dissected. */
McxTime mcx_event_source_clock_for(const McxEventSource *probe, McxTime time);

McxTime mcx_event_source_clock(const McxEventSource *probe);
McxFrameRef mcx_event_source_place(const McxEventSource *probe);

/* A digest that was made ahead of time, of a whole packet with no pieces. */
typedef struct {
    const guint8 *data; /* NULL when there is none */
    gsize size;
    McxMessage *message;
} McxPreparsed;

/* Call it for every frame, first. The calls below are about the latest frame. */
void mcx_event_source_frame(McxEventSource *probe, guint32 number, McxTime time);
/* If a forecast is given and is of this very packet, its message is taken and used. */
void mcx_event_source_sip(McxEventSource *probe, const McxSipPdu *packet, const McxPreparsed *forecast);
void mcx_event_source_gap(McxEventSource *probe, McxLossReason reason, const char *sender);
void mcx_event_source_damage(McxEventSource *probe, const char *detail);

/* A live stream has been silent for this long since its latest frame. */
void mcx_event_source_silence(McxEventSource *probe, McxTime span);

/* It changes nothing, so more frames may follow. */
void mcx_event_source_end(McxEventSource *probe);

/*
 * Something is missing that may yet come, out of order or in the next file. Unless the doubt is settled
 * within a second, or by the end, it becomes an OPAQUE event whose place is `since`. The caller settles or
 * abandons it; both accept NULL.
 */
typedef struct McxPendingGap McxPendingGap;
McxPendingGap *mcx_event_source_add_pending_gap(McxEventSource *probe, McxLossReason reason,
                                                const char *sender, McxFrameRef since);
void mcx_pending_gap_cancel(McxPendingGap *doubt);
void mcx_pending_gap_unref(McxPendingGap *doubt);

/* Frames were left out of this capture on purpose: no doubt becomes an event. */
void mcx_event_source_expect_holes(McxEventSource *probe);
gboolean mcx_event_source_expects_holes(const McxEventSource *probe);

/* For merging captures: the clock at which the next doubt falls due, or G_MAXINT64, and a way to get there.
 */
McxTime mcx_event_source_next_due(McxEventSource *probe);
void mcx_event_source_report_due(McxEventSource *probe, McxTime clock);

/* Before mcx_event_source_end: the open doubts pass to a capture that continues this one from `clock` on. */
void mcx_event_source_bequeath(McxEventSource *probe, McxEventSource *heir, McxTime clock);
