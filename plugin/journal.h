/* The engine's records for one capture, kept by frame, so that frames can be shown in any order. */
#pragma once

#include "replay/record.h"

/* The name that the open capture has in the engine, which tells it from those of a case file. */
#define MCX_OPEN_CAPTURE "the open capture"

/* Shared by a user's exchanges, so that the earlier ones get the MC ID once it is learnt. */
typedef struct {
    const char *name;
} McxPerson;

/* A request with all its copies and answers. Strings, here and below, are printable. */
typedef struct {
    guint64 id;
    McxService service;
    McxProcedure procedure;
    const char *summary; /* of the request */
    McxPerson *user;
    const char *identity;
    const char *group;
    McxPlace request;
    McxPlace answer; /* the one that counts */
    guint status;
} McxExchangeNote;

typedef struct McxLinkNote {
    struct McxLinkNote *next;
    McxRelated to;
    gboolean forward; /* the other frame has this one as its relation */
} McxLinkNote;

typedef struct McxChangeNote {
    struct McxChangeNote *next;
    McxAspect aspect;
    const char *group;
    const char *from;
    const char *to;
} McxChangeNote;

/* What is known of one SIP message. */
typedef struct McxEntry {
    struct McxEntry *next; /* in the same frame */
    guint message;         /* its index, or MCX_HARVEST_UNSHOWN */
    guint source_port;
    McxTime time;
    McxExchangeNote *exchange;
    McxStepKind kind;
    const char *area_before;
    const char *area_after;
    McxChangeNote *changes, *last_change;
    McxLinkNote *links, *last_link;
    guint forward_links; /* also counts those beyond MCX_MAX_LINKS_SHOWN, which are not kept */
} McxEntry;

enum {
    MCX_MAX_LINKS_SHOWN = 100
};

typedef struct McxJournal McxJournal;

McxJournal *mcx_journal_new(void);
void mcx_journal_free(McxJournal *journal);

/* Keeps what it receives. */
McxSink mcx_journal_sink(McxJournal *journal);

/* Keeps findings until the next frame begins: those that would stand if the capture ended here. */
McxSink mcx_journal_provisional_sink(McxJournal *journal);

/* Call these before the engine is fed. `message` is the index of the event's message in its frame. */
void mcx_journal_begin_frame(McxJournal *journal, guint32 frame);
void mcx_journal_begin_event(McxJournal *journal, const McxEvent *event, guint message);

gboolean mcx_journal_is_here(const McxPlace *place);
gboolean mcx_journal_has_mc_traffic(const McxJournal *journal);

/* The first of a frame's MC messages, or NULL. */
const McxEntry *mcx_journal_entries(const McxJournal *journal, guint32 frame);

/* The public identities (const char *) of the user with this name, or NULL. */
const GPtrArray *mcx_journal_identities(const McxJournal *journal, const char *user);

/* Lists of FINDING records, with their strings as captured; NULL when empty. */
const GPtrArray *mcx_journal_findings(const McxJournal *journal);
const GPtrArray *mcx_journal_findings_citing(const McxJournal *journal, guint32 frame);

/* A finding about a case file's capture is on the frame at which it became known. */
const GPtrArray *mcx_journal_findings_on(const McxJournal *journal, guint32 frame);
