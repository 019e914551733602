/* Analyses a draft of the evidence file. */
#include "evidence/draft.h"

typedef struct {
    McxDraft *draft;
    McxAnalyzer *analyzer;
} VerifyCtx;

static McxDepKey origin_of(const McxDraft *draft, const McxFrameRef *ref)
{
    if (!ref->frame || ref->frame > draft->frames->len)
        return 0;
    return ((const McxExportFrame *)draft->frames->pdata[ref->frame - 1])->key;
}

static void on_finding(const McxResult *result, gpointer data)
{
    const McxDraft *draft = data;
    McxRuleOnFrame found = {result->finding->rule, origin_of(draft, &result->at)};
    if (!found.frame || mcx_finding_severity(result->finding) == MCX_SEVERITY_NOTE)
        return;
    McxDepKey key = mcx_key_of_finding(found.rule, found.frame);
    if (mcx_keys_add(draft->faults, key) && !mcx_keys_get(draft->collector.index->faults, key))
        g_ptr_array_add(draft->spurious, g_memdup2(&found, sizeof found));
}

static void on_event(const McxInputEvent *event, gpointer data)
{
    const VerifyCtx *ctx = data;
    mcx_analyzer_feed(ctx->analyzer, event);
    if (event->kind != MCX_EVENT_MESSAGE)
        return;
    McxDepKey frame = origin_of(ctx->draft, &event->at);
    guint count = GPOINTER_TO_UINT(mcx_keys_get(ctx->draft->messages, frame));
    mcx_keys_put(ctx->draft->messages, frame, GUINT_TO_POINTER(count + 1));
}

void mcx_draft_verify(McxDraft *draft, const McxSettings *settings, const char *path)
{
    g_hash_table_remove_all(draft->faults);
    g_ptr_array_set_size(draft->spurious, 0);
    g_hash_table_remove_all(draft->messages);
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(settings);
    mcx_analyzer_set_sink(analyzer, &(McxSink){on_finding, draft, MCX_WANTS(MCX_RESULT_FINDING)});
    mcx_reader_read(&(McxInput){path}, 1, &draft->collector.options, on_event, &(VerifyCtx){draft, analyzer},
                    NULL);
    mcx_analyzer_finish(analyzer);
}
