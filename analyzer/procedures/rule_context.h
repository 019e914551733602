/* What the rules have in hand while they judge one request, and how they raise findings. */
#pragma once

#include "base/list.h"
#include "core/emit.h"
#include "core/expectations.h"
#include "core/identities.h"
#include "core/state.h"

typedef struct {
    McxAnalyzer *analyzer;
    McxExchange *request;
    const McxClassification *reading;
    const McxMessage *message; /* the copy nearest the sender */
    const McxInfo *info;       /* empty when there is none */
    const McxServiceNames *service;
    McxUser *user; /* may be NULL */
} McxRuleCtx;

McxRuleCtx mcx_rule_ctx(McxAnalyzer *analyzer, McxExchange *request);

/*
 * A finding on the request's frame against its sender, under its procedure's clause. The request holds it
 * until it is settled; the caller may add to it. `mark` is McxFinding.mark.
 */
McxResult *mcx_finding_add(const McxRuleCtx *matter, McxRule rule, const char *mark, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* The same, but the caller owns it. */
McxResult *mcx_accusation_new(const McxRuleCtx *matter, McxRule rule, const char *mark, const char *message);

/* Has the request hold a finding that rests on the state it found, and so is not judged again on a nearer
 * copy. */
void mcx_finding_add_sticky(const McxRuleCtx *matter, McxResult *record);

/* A passing phrase that cites a frame, as seen from the request's. */
const char *mcx_ctx_frame_text(const McxRuleCtx *matter, const McxFrameRef *place);

/* A finding on the frame that made a wait due, against its client. Send it with mcx_send_finding. */
McxResult *mcx_wait_finding(McxAnalyzer *analyzer, const McxExpectation *wait, McxRule rule, McxClause clause,
                            const char *format, ...) G_GNUC_PRINTF(5, 6);

/*
 * Whether the captures show that what an expired wait was for did not come. If they cannot, and `what` is
 * not NULL, raises `undecided` about it.
 */
gboolean mcx_wait_is_missed(McxAnalyzer *analyzer, const McxExpectation *wait, McxClause clause,
                            const char *what);

/* Relates the frame that shows how far the captures went when a deadline passed. */
void mcx_finding_relate_coverage(McxAnalyzer *analyzer, McxResult *record, McxTime start, McxTime deadline);
