/* What the rules have in hand while they judge one request, and how they raise findings. */
#pragma once

#include "base/list.h"
#include "replay/identities.h"
#include "replay/output.h"
#include "replay/state.h"
#include "replay/waits.h"

typedef struct {
    McxEngine *engine;
    McxRequest *request;
    const McxReading *reading;
    const McxMessage *message; /* the copy nearest the sender */
    const McxInfo *info;       /* empty when there is none */
    const McxServiceNames *service;
    McxUser *user; /* may be NULL */
} McxMatter;

McxMatter mcx_matter_of(McxEngine *engine, McxRequest *request);

/*
 * A finding on the request's frame against its sender, under its procedure's clause. The request holds it
 * until it is settled; the caller may add to it. `mark` is McxFinding.mark.
 */
McxRecord *mcx_accuse(const McxMatter *matter, McxRule rule, const char *mark, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* The same, but the caller owns it. */
McxRecord *mcx_accusation_new(const McxMatter *matter, McxRule rule, const char *mark, const char *message);

/* Has the request hold a finding that rests on the state it found, and so is not judged again on a nearer
 * copy. */
void mcx_accuse_once(const McxMatter *matter, McxRecord *record);

/* A passing phrase that cites a frame, as seen from the request's. */
const char *mcx_matter_cite(const McxMatter *matter, const McxPlace *place);

/* A finding on the frame that made a wait due, against its client. Send it with mcx_send_finding. */
McxRecord *mcx_wait_finding(McxEngine *engine, const McxWait *wait, McxRule rule, McxClause clause,
                            const char *format, ...) G_GNUC_PRINTF(5, 6);

/*
 * Whether the captures show that what an expired wait was for did not come. If they cannot, and `what` is
 * not NULL, raises `undecided` about it.
 */
gboolean mcx_wait_is_missed(McxEngine *engine, const McxWait *wait, McxClause clause, const char *what);

/* Relates the frame that shows how far the captures went when a deadline passed. */
void mcx_finding_relate_coverage(McxEngine *engine, McxRecord *record, McxTime start, McxTime deadline);
