/* The analyzer's results for one capture, kept by frame, so that frames can be shown in any order. */
#pragma once

#include "results/index.h"

/* The name that the open capture has in the analyzer, which tells it from those of a case file. */
#define MCX_OPEN_CAPTURE "the open capture"

/* A request with all its copies and answers. */
typedef struct {
    guint64 id;
    McxService service;
    const char *procedure;
    const char *summary; /* of the request */
    guint64 user_id;
    const char *listed_as; /* see mcx_frame_index_user_name */
    const char *identity;
    const char *group;
    McxFrameRef request;
    McxFrameRef response; /* the one that counts */
    guint status;
} McxIndexedExchange;

typedef struct McxIndexedLink {
    struct McxIndexedLink *next;
    McxRelated to;
    gboolean forward; /* the other frame has this one as its relation */
} McxIndexedLink;

typedef struct McxIndexedChange {
    struct McxIndexedChange *next;
    McxStateKind kind;
    const char *group;
    const char *from;
    const char *to;
} McxIndexedChange;

/* What is known of one SIP message. */
typedef struct McxIndexedMessage {
    struct McxIndexedMessage *next; /* in the same frame */
    guint position;                 /* as given to mcx_frame_index_begin_event */
    guint source_port;
    McxTime time;
    McxIndexedExchange *exchange;
    McxMessageKind kind;
    const char *area_before;
    const char *area_after;
    McxIndexedChange *changes, *last_change;
    McxIndexedLink *links, *last_link;
    guint forward_links; /* also counts those beyond MCX_MAX_LINKS_SHOWN, which are not kept */
} McxIndexedMessage;

enum {
    MCX_MAX_LINKS_SHOWN = 100
};

typedef struct {
    McxResultIndex *users;
    GPtrArray *findings; /* FINDING results, as they became known */

    /* Private. */
    GPtrArray *allocations;
    GHashTable *exchanges; /* id -> McxIndexedExchange */
    GHashTable *messages;  /* frame -> its first McxIndexedMessage */
    guint provisional;     /* how many at the end of `findings` */
    GHashTable *findings_on;
    GHashTable *findings_citing;

    guint32 frame;
    gboolean feeding; /* a message of that frame */
    guint position;
    McxIndexedMessage *current; /* that message's, once it has one */
    McxIndexedMessage *last;    /* that frame's */
} McxFrameIndex;

McxFrameIndex *mcx_frame_index_new(void);
void mcx_frame_index_free(McxFrameIndex *frames);

/* Keeps what it receives. */
McxSink mcx_frame_index_sink(McxFrameIndex *frames);

/* Keeps findings until the next frame begins: those that would stand if the capture ended here. */
McxSink mcx_frame_index_provisional_sink(McxFrameIndex *frames);

/* Call these before the analyzer is fed. `position` is the index of the event's message in its frame. */
void mcx_frame_index_begin_frame(McxFrameIndex *frames, guint32 frame);
void mcx_frame_index_begin_event(McxFrameIndex *frames, const McxInputEvent *event, guint position);

gboolean mcx_frame_index_is_here(const McxFrameRef *frame_ref);
gboolean mcx_frame_index_has_mc_traffic(const McxFrameIndex *frames);

/* The first of a frame's MC messages, or NULL. */
const McxIndexedMessage *mcx_frame_index_messages(const McxFrameIndex *frames, guint32 frame);

/* The MC ID as far as it is known by now, else the public identity, or NULL. Equal names are one pointer. */
const char *mcx_frame_index_user_name(const McxFrameIndex *frames, const McxIndexedExchange *exchange);

/* Lists of FINDING results; NULL when empty. */
const GPtrArray *mcx_frame_index_findings_citing(const McxFrameIndex *frames, guint32 frame);

/* A finding about a case file's capture is on the frame at which it became known. */
const GPtrArray *mcx_frame_index_findings_on(const McxFrameIndex *frames, guint32 frame);
