/* Turns what one capture shows, frame by frame, into its events. The command and the plugin both use it. */
#pragma once

#include "replay/digest.h"
#include "replay/event.h"

typedef struct McxProbe McxProbe;

/* The digester is borrowed, and may serve many probes. */
McxProbe *mcx_probe_new(const char *capture, McxDigester *digester, McxEventFunc emit, gpointer data);
void mcx_probe_free(McxProbe *probe);

typedef void (*McxSipFunc)(const McxPlace *at, const McxPacket *packet, gpointer data);

/* Shows `func` the bytes of every SIP message. */
void mcx_probe_watch_sip(McxProbe *probe, McxSipFunc func, gpointer data);

/* The clock that the next frame would get, for merging captures before their frames are dissected. */
McxTime mcx_probe_clock_for(const McxProbe *probe, McxTime time);

McxTime mcx_probe_clock(const McxProbe *probe);
McxPlace mcx_probe_place(const McxProbe *probe);

/* A digest that was made ahead of time, of a whole packet with no pieces. */
typedef struct {
    const guint8 *data; /* NULL when there is none */
    gsize size;
    McxDigestResult result;
    McxMessage *message;
} McxForecast;

/* Call it for every frame, first. The calls below are about the latest frame. */
void mcx_probe_frame(McxProbe *probe, guint32 number, McxTime time);
/* If a forecast is given and is of this very packet, its message is taken and used. */
void mcx_probe_sip(McxProbe *probe, const McxPacket *packet, McxForecast *forecast);
void mcx_probe_opaque(McxProbe *probe, McxOpacity opacity, const char *sender);
void mcx_probe_damage(McxProbe *probe, const char *detail);

/* A live stream has been silent for this long since its latest frame. */
void mcx_probe_silence(McxProbe *probe, McxTime span);

/* It changes nothing, so more frames may follow. */
void mcx_probe_end(McxProbe *probe);

/*
 * Something is missing that may yet come, out of order or in the next file. Unless the doubt is settled
 * within a second, or by the end, it becomes an OPAQUE event whose place is `since`. The caller settles or
 * abandons it; both accept NULL.
 */
typedef struct McxDoubt McxDoubt;
McxDoubt *mcx_probe_doubt(McxProbe *probe, McxOpacity opacity, const char *sender, McxPlace since);
void mcx_doubt_settle(McxDoubt *doubt);
void mcx_doubt_abandon(McxDoubt *doubt);

/* Frames were left out of this capture on purpose: no doubt becomes an event. */
void mcx_probe_expect_holes(McxProbe *probe);
gboolean mcx_probe_expects_holes(const McxProbe *probe);

/* For merging captures: the clock at which the next doubt falls due, or G_MAXINT64, and a way to get there.
 */
McxTime mcx_probe_next_due(McxProbe *probe);
void mcx_probe_report_due(McxProbe *probe, McxTime clock);

/* Before mcx_probe_end: the open doubts pass to a capture that continues this one from `clock` on. */
void mcx_probe_bequeath(McxProbe *probe, McxProbe *heir, McxTime clock);
