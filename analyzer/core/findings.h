/* What a rule has in hand while it looks at one request, and how it raises findings. */
#pragma once

#include "core/emit.h"
#include "core/expectations.h"

typedef struct {
    McxAnalyzer *analyzer;
    McxExchange *exchange;
    const McxClassification *request;
    const McxMessage *message; /* the copy nearest the sender */
    const McxInfo *info;       /* empty when there is none */
    const McxServiceNames *service;
    McxUser *user; /* may be NULL */
} McxRuleCtx;

McxRuleCtx mcx_rule_ctx(McxAnalyzer *analyzer, McxExchange *exchange);

/* Whether a known user's client sent it, and it may change that user's state. */
static inline gboolean mcx_ctx_is_from_client(const McxRuleCtx *ctx)
{
    return ctx->user && ctx->request->sender == MCX_ROLE_CLIENT && !ctx->request->malformed;
}

/*
 * Whether the request has a header, in check_request and on_request. `value`, if not NULL, gets all its
 * values as a temporary string, with any secret in it. UNREADABLE when the capture, or a case file of format
 * 1, may lack it.
 */
McxFlag mcx_ctx_header(const McxRuleCtx *ctx, const char *name, const char **value);
/* A temporary string that cites a frame, as seen from the request's. */
const char *mcx_ctx_frame_text(const McxRuleCtx *ctx, const McxFrameRef *frame);

/*
 * A finding on the request's frame against its sender, under its procedure's clause. The exchange holds it
 * until it is settled; the caller may add to it. `mark` is McxFinding.mark.
 */
McxResult *mcx_finding_add(const McxRuleCtx *ctx, const McxRuleInfo *rule, const char *mark,
                           const char *format, ...) G_GNUC_PRINTF(4, 5);
/* The same for one that rests on the state that the request found, and so is not checked again on a nearer
 * copy. */
McxResult *mcx_finding_add_sticky(const McxRuleCtx *ctx, const McxRuleInfo *rule, const char *mark,
                                  const char *format, ...) G_GNUC_PRINTF(4, 5);
/* Relates the frame that shows how far the captures went when a deadline passed. */
void mcx_finding_relate_coverage(McxAnalyzer *analyzer, McxResult *result, McxTime start, McxTime deadline);

/* A finding on the frame that made something due, against its client. Send it with mcx_emit_finding. */
McxResult *mcx_expectation_finding(McxAnalyzer *analyzer, const McxExpectation *expected,
                                   const McxRuleInfo *rule, const char *clause, const char *format, ...)
    G_GNUC_PRINTF(5, 6);
/*
 * Whether the captures show that what was expected did not come in time. If they cannot, and `what` is not
 * NULL, raises `undecided` about it.
 */
gboolean mcx_expectation_is_missed(McxAnalyzer *analyzer, const McxExpectation *expected, const char *clause,
                                   const char *what, ...) G_GNUC_PRINTF(4, 5);
