/*
 * The engine's input. A capture is a run of events from BEGIN to END, and the analysis is a pure function
 * of all captures' events merged by mcx_event_compare. So a case file need only keep events.
 */
#pragma once

#include "replay/message.h"

/* Stored in case files: only append. */
typedef enum {
    MCX_EVENT_BEGIN,   /* at the first frame; at frame 0 in a capture that has none */
    MCX_EVENT_END,     /* at the last frame */
    MCX_EVENT_MESSAGE, /* message */
    MCX_EVENT_HEARD,   /* address: the first SIP that this capture shows it receiving */
    MCX_EVENT_OPAQUE,  /* address, opacity: it sent something that could not be read */
    MCX_EVENT_DAMAGE,  /* detail */
    MCX_EVENT_TICK,    /* time has passed, in a capture or on a silent live stream */
    MCX_EVENT_KIND_COUNT,
} McxEventKind;

/* Stored in case files: only append. */
typedef enum {
    MCX_OPAQUE_ESP,
    MCX_OPAQUE_TLS,
    MCX_OPAQUE_TCP_HOLE,
    MCX_OPAQUE_FRAGMENT,
    MCX_OPAQUE_CUT,
    MCX_OPAQUE_COUNT,
} McxOpacity;

/* One OPAQUE event stands for an address's unreadable packets of up to this long. */
#define MCX_OPAQUE_INTERVAL (MCX_SECOND / 10)

typedef struct {
    guint64 frames;
    guint64 sip_messages;
    guint64 mc_messages;
    guint64 opaque[MCX_OPAQUE_COUNT]; /* packets */
    guint64 encrypted_messages;       /* with encrypted values in an MC body */
} McxTally;

typedef struct {
    McxEventKind kind;
    McxPlace at;
    /* at.time, mended so that it never runs backwards within a capture. All waits are measured on it. */
    McxTime clock;
    McxMessage *message;
    char *address;
    McxOpacity opacity;
    char *detail;    /* whole sentences: the finding's message */
    McxTally *tally; /* END: the whole capture's */
} McxEvent;

extern const McxSchema mcx_tally_schema;
extern const McxSchema mcx_event_schema;

/* The event is borrowed: copy it with its schema to keep it. */
typedef void (*McxEventFunc)(const McxEvent *event, gpointer data);

/* Where a capture's next event stands in the merge. */
typedef struct {
    McxTime clock;
    McxTime began; /* the clock of its BEGIN */
    const char *capture;
} McxMergeKey;

/* Ties go to the capture that began first and then by name, so the order of naming them never matters. */
int mcx_event_compare(const McxMergeKey *a, const McxMergeKey *b);
