/* The analyzer's records for one capture, kept by frame, so that frames can be shown in any order. */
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
    McxFrameRef answer; /* the one that counts */
    guint status;
} McxExchangeNote;

typedef struct McxLinkNote {
    struct McxLinkNote *next;
    McxRelated to;
    gboolean forward; /* the other frame has this one as its relation */
} McxLinkNote;

typedef struct McxChangeNote {
    struct McxChangeNote *next;
    McxStateKind aspect;
    const char *group;
    const char *from;
    const char *to;
} McxChangeNote;

/* What is known of one SIP message. */
typedef struct McxMessageNote {
    struct McxMessageNote *next; /* in the same frame */
    guint message;               /* as given to mcx_frame_index_begin_event */
    guint source_port;
    McxTime time;
    McxExchangeNote *exchange;
    McxMessageKind kind;
    const char *area_before;
    const char *area_after;
    McxChangeNote *changes, *last_change;
    McxLinkNote *links, *last_link;
    guint forward_links; /* also counts those beyond MCX_MAX_LINKS_SHOWN, which are not kept */
} McxMessageNote;

enum {
    MCX_MAX_LINKS_SHOWN = 100
};

typedef struct McxFrameIndex McxFrameIndex;

McxFrameIndex *mcx_frame_index_new(void);
void mcx_frame_index_free(McxFrameIndex *journal);

/* Keeps what it receives. */
McxSink mcx_frame_index_sink(McxFrameIndex *journal);

/* Keeps findings until the next frame begins: those that would stand if the capture ended here. */
McxSink mcx_frame_index_provisional_sink(McxFrameIndex *journal);

/* Call these before the analyzer is fed. `message` is the index of the event's message in its frame. */
void mcx_frame_index_begin_frame(McxFrameIndex *journal, guint32 frame);
void mcx_frame_index_begin_event(McxFrameIndex *journal, const McxInputEvent *event, guint message);

gboolean mcx_frame_index_is_here(const McxFrameRef *place);
gboolean mcx_frame_index_has_mc_traffic(const McxFrameIndex *journal);

/* The first of a frame's MC messages, or NULL. */
const McxMessageNote *mcx_frame_index_entries(const McxFrameIndex *journal, guint32 frame);

/* Whose its results are. */
const McxResultIndex *mcx_frame_index_users(const McxFrameIndex *journal);

/* The MC ID as far as it is known by now, else the public identity, or NULL. Equal names are one pointer. */
const char *mcx_frame_index_user_name(const McxFrameIndex *journal, const McxExchangeNote *exchange);

/* Lists of FINDING records; NULL when empty. */
const GPtrArray *mcx_frame_index_findings(const McxFrameIndex *journal);
const GPtrArray *mcx_frame_index_findings_citing(const McxFrameIndex *journal, guint32 frame);

/* A finding about a case file's capture is on the frame at which it became known. */
const GPtrArray *mcx_frame_index_findings_on(const McxFrameIndex *journal, guint32 frame);
