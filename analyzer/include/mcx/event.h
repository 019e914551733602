/*
 * The analyzer's input. A capture is a run of events from BEGIN to END, and the analysis is a pure function
 * of all captures' events merged by mcx_event_compare. So a case file need only keep events.
 */
#pragma once

#include "mcx/message.h"

/* Stored in case files: only append. */
typedef enum {
    MCX_EVENT_BEGIN,    /* at the first frame; at frame 0 in a capture that has none */
    MCX_EVENT_END,      /* at the last frame */
    MCX_EVENT_MESSAGE,  /* pdu: any SIP message */
    MCX_EVENT_RECEIVER, /* address: the first SIP that this capture shows it receiving */
    MCX_EVENT_GAP,      /* address, reason: it sent something that could not be read */
    MCX_EVENT_DAMAGE,   /* detail */
    MCX_EVENT_TICK,     /* time has passed, in a capture or on a silent live stream */
    MCX_EVENT_LIMIT,    /* detail: a table of reassembly is full. Once for each capture and limit */
    MCX_EVENT_KIND_COUNT,
} McxEventKind;

/* Stored in case files: only append. */
typedef enum {
    MCX_LOSS_ESP,
    MCX_LOSS_TLS,
    MCX_LOSS_TCP_HOLE,
    MCX_LOSS_FRAGMENT,
    MCX_LOSS_CUT,
    MCX_LOSS_COUNT,
} McxLossReason;

typedef enum {
    MCX_LOSS_IS_ENCODED, /* it is in the capture, but encrypted or compressed */
    MCX_LOSS_IS_CUT,
    MCX_LOSS_IS_MISSING, /* it may have been SIP, so each GAP event counts towards the capture's loss */
} McxLossKind;

typedef struct {
    const char *name; /* in JSON */
    McxLossKind kind;
    const char *thing; /* what is counted */
    const char *sent;  /* completes "10.0.0.1 sent" */
    const char *advice;
} McxLossInfo;

extern const McxLossInfo mcx_loss_infos[MCX_LOSS_COUNT];

/* One GAP event stands for an address's unreadable packets of up to this long. */
#define MCX_GAP_INTERVAL (MCX_SECOND / 10)

typedef struct {
    guint64 frames;
    guint64 sip_messages;
    guint64 unreadable[MCX_LOSS_COUNT]; /* packets */
    /* An analyzer counts these two itself, so a source may leave them 0. */
    guint64 mc_messages;
    guint64 encrypted_messages; /* with encrypted values in an MC body */
} McxCounters;

/* "12 ESP packets could not be read: ..." with the option that would open them. NULL when there were none. */
char *mcx_loss_advice(const McxCounters *counters, McxLossReason reason);

typedef struct {
    McxEventKind kind;
    McxFrameRef at;
    /* at.time, mended so that it never runs backwards within a capture. All waits are measured on it. */
    McxTime clock;
    const McxSipPdu *pdu; /* borrowed, and no part of a copy. NULL only where `message->lacks_bytes` */
    /* If the PDU was decoded ahead of time, `message` is the result: NULL for SIP that no rule needs. */
    gboolean is_decoded;
    McxMessage *message;
    char *address;
    McxLossReason reason;
    char *detail;          /* whole sentences: the finding's message */
    McxCounters *counters; /* END: the whole capture's */
} McxInputEvent;

extern const McxStructDesc mcx_counters_desc;
extern const McxStructDesc mcx_event_desc;

/* The event is borrowed: copy it with its descriptor to keep it. */
typedef void (*McxEventFunc)(const McxInputEvent *event, gpointer data);

/* Where a capture's next event stands in the merge. */
typedef struct {
    McxTime clock;
    McxTime began; /* the clock of its BEGIN */
    const char *capture;
} McxMergeKey;

/* Ties go to the capture that began first and then by name, so the order of naming them never matters. */
int mcx_event_compare(const McxMergeKey *a, const McxMergeKey *b);
