#include "evidence/verify.h"

typedef struct {
    McxVerification *verification;
    const McxFindingIndex *index;
    const GPtrArray *frames;
    McxAnalyzer *analyzer;
} VerifyCtx;

static McxDepKey origin_of(const VerifyCtx *ctx, const McxFrameRef *ref)
{
    if (!ref->frame || ref->frame > ctx->frames->len)
        return 0;
    return ((const McxExportFrame *)ctx->frames->pdata[ref->frame - 1])->key;
}

static void on_finding(const McxResult *result, gpointer data)
{
    const VerifyCtx *ctx = data;
    McxRuleOnFrame found = {result->finding->rule, origin_of(ctx, &result->at)};
    if (!found.frame || mcx_finding_severity(result->finding) == MCX_SEVERITY_NOTE)
        return;
    McxDepKey key = mcx_key_of_finding(found.rule, found.frame);
    if (mcx_keys_add(ctx->verification->faults, key) && !mcx_keys_get(ctx->index->faults, key))
        g_array_append_val(ctx->verification->spurious, found);
}

static void on_event(const McxInputEvent *event, gpointer data)
{
    const VerifyCtx *ctx = data;
    mcx_analyzer_feed(ctx->analyzer, event);
    if (event->kind != MCX_EVENT_MESSAGE)
        return;
    McxDepKey frame = origin_of(ctx, &event->at);
    guint count = GPOINTER_TO_UINT(mcx_keys_get(ctx->verification->messages, frame));
    mcx_keys_put(ctx->verification->messages, frame, GUINT_TO_POINTER(count + 1));
}

McxVerification *mcx_verification_new(const McxPduCollector *collector, const McxSettings *settings,
                                      const char *path, const GPtrArray *frames)
{
    McxVerification *verification = g_new(McxVerification, 1);
    *verification = (McxVerification){mcx_keys_new(NULL), g_array_new(FALSE, FALSE, sizeof(McxRuleOnFrame)),
                                      mcx_keys_new(NULL)};
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(settings);
    VerifyCtx ctx = {verification, collector->index, frames, analyzer};
    mcx_analyzer_set_sink(analyzer, &(McxSink){on_finding, &ctx, MCX_WANTS(MCX_RESULT_FINDING)});
    mcx_reader_read(&(McxInput){path}, 1, &collector->options, on_event, &ctx, NULL);
    mcx_analyzer_finish(analyzer);
    return verification;
}

void mcx_verification_free(McxVerification *verification)
{
    g_hash_table_unref(verification->faults);
    g_array_unref(verification->spurious);
    g_hash_table_unref(verification->messages);
    g_free(verification);
}
