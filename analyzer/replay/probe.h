/* Turns what one capture shows, frame by frame, into its events. The command and the plugin both use it. */
#pragma once

#include "replay/digest.h"
#include "replay/event.h"

typedef struct McxProbe McxProbe;

/* The digester is borrowed, and may serve many probes. */
McxProbe *mcx_probe_new(const char *capture, McxDigester *digester, McxEventFunc emit, gpointer data);
void mcx_probe_free(McxProbe *probe);

/* The clock that the next frame would get, for merging captures before their frames are dissected. */
McxTime mcx_probe_clock_for(const McxProbe *probe, McxTime time);

/* Call it for every frame, first. The calls below are about the latest frame. */
void mcx_probe_frame(McxProbe *probe, guint32 number, McxTime time);
McxDigestResult mcx_probe_sip(McxProbe *probe, const McxPacket *packet);
void mcx_probe_opaque(McxProbe *probe, McxOpacity opacity, const char *sender);
void mcx_probe_damage(McxProbe *probe, const char *detail);

/* A live stream has been silent for this long since its latest frame. */
void mcx_probe_silence(McxProbe *probe, McxTime span);

void mcx_probe_end(McxProbe *probe);
