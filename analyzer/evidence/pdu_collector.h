/* Reads the captures again for the chosen frames, and for the SIP messages in them. */
#pragma once

#include "evidence/export_frame.h"
#include "evidence/finding_index.h"

typedef enum {
    MCX_EXPORT_KEPT,     /* in its own frames */
    MCX_EXPORT_EXPORTED, /* in a frame of its own making, since its frames cannot be kept */
    MCX_EXPORT_WITHHELD, /* it holds a secret that cannot be replaced */
} McxExportMode;

typedef struct {
    McxSipPdu sip;   /* owns its data and addresses */
    McxDepKey frame; /* that completes it */
    McxTime time;
    GArray *frames; /* McxDepKey: all that carry it, in order */
    McxExportMode mode;
} McxExportPdu;

typedef struct {
    McxFindingIndex *index;
    McxReadOptions options;     /* the user's, but showing and reporting nothing */
    GPtrArray *pdus;            /* McxExportPdu, in the order of the captures */
    GHashTable *first_received; /* address to McxDepKey *: the first SIP that it received */
    gboolean has_indexed;       /* the index knows each message's segments and fragments */
    GHashTable *chosen;         /* borrowed during a reading */
} McxPduCollector;

McxPduCollector mcx_pdu_collector_of(McxFindingIndex *index, const McxReadOptions *options);
void mcx_pdu_collector_clear(McxPduCollector *collector);

/* Replaces `pdus` by the messages that end in the chosen frames. */
void mcx_pdu_collector_gather(McxPduCollector *collector, GHashTable *chosen);

/* A new table from key to McxExportFrame, with those of the wanted frames that can still be read. */
GHashTable *mcx_pdu_collector_load_frames(const McxPduCollector *collector, GHashTable *wanted);
