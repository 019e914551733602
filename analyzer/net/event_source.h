/* Turns what one capture shows, frame by frame, into its events. The command and the plugin both use it. */
#pragma once

#include "mcx/event.h"
#include "net/address.h"

typedef struct McxEventSource McxEventSource;

McxEventSource *mcx_event_source_new(const char *capture, McxEventFunc emit, gpointer data);
void mcx_event_source_free(McxEventSource *source);

/* The clock that the next frame would get, for merging captures before their frames are dissected. */
McxTime mcx_event_source_clock_for(const McxEventSource *source, McxTime time);

McxTime mcx_event_source_clock(const McxEventSource *source);
McxFrameRef mcx_event_source_frame_ref(const McxEventSource *source);

/* Call it for every frame, first. Returns its clock. The calls below are about the latest frame. */
McxTime mcx_event_source_frame(McxEventSource *source, guint32 number, McxTime time);
void mcx_event_source_sip(McxEventSource *source, const McxSipPdu *pdu);
void mcx_event_source_gap(McxEventSource *source, McxLossReason reason, const char *sender);
void mcx_event_source_damage(McxEventSource *source, const char *detail);

/* Says, once for each `things`, that there are more than `limit` of them. Both texts are literals. */
void mcx_event_source_limit(McxEventSource *source, guint limit, const char *things, const char *effect);

/* A live stream has been silent for this long since its latest frame. */
void mcx_event_source_silence(McxEventSource *source, McxTime span);

/* It changes nothing, so more frames may follow. */
void mcx_event_source_end(McxEventSource *source);

/*
 * Something is missing that may yet come, out of order or in the next file. Unless it is cancelled
 * within a second, or by the end, it becomes a GAP event at `since`. The caller cancels or unrefs it; both
 * accept NULL.
 */
typedef struct McxPendingGap McxPendingGap;
McxPendingGap *mcx_event_source_add_pending_gap(McxEventSource *source, McxLossReason reason,
                                                const McxAddress *sender, McxFrameRef since);
void mcx_pending_gap_cancel(McxPendingGap *gap);
void mcx_pending_gap_unref(McxPendingGap *gap);

/* While every frame so far is evidence, the others were left out on purpose: no pending gap is reported. */
void mcx_event_source_expect_holes(McxEventSource *source, gboolean is_evidence);
gboolean mcx_event_source_expects_holes(const McxEventSource *source);

/* For merging captures: the clock at which the next pending gap is due, or G_MAXINT64; and a way there. */
McxTime mcx_event_source_next_due(McxEventSource *source);
void mcx_event_source_report_due(McxEventSource *source, McxTime clock);

/* Before mcx_event_source_end: the pending gaps pass to a capture that continues this one from `clock`
 * on. */
void mcx_event_source_hand_over(McxEventSource *source, McxEventSource *next, McxTime clock);
