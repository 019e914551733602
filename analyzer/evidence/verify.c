#include "evidence/verify.h"

typedef struct {
    McxVerification *trial;
    const McxFindingIndex *ledger;
    const GPtrArray *frames;
} Hearing;

static McxDepKey origin_of(const Hearing *hearing, const McxFrameRef *place)
{
    if (!place->frame || place->frame > hearing->frames->len)
        return 0;
    return ((const McxExportFrame *)hearing->frames->pdata[place->frame - 1])->key;
}

static void take_finding(const McxResult *record, gpointer data)
{
    const Hearing *hearing = data;
    McxRuleOnFrame found = {record->finding->rule, origin_of(hearing, &record->at)};
    if (!found.frame || !mcx_rule_accuses(found.rule))
        return;
    McxDepKey verdict = mcx_finding_index_verdict(found.rule, found.frame);
    if (mcx_keys_add(hearing->trial->accusations, verdict) &&
        !mcx_keys_get(hearing->ledger->accusations, verdict))
        g_array_append_val(hearing->trial->invented, found);
}

static void count_message(const McxFrameRef *at, const McxSipPdu *packet G_GNUC_UNUSED, gpointer data)
{
    const Hearing *hearing = data;
    McxDepKey frame = origin_of(hearing, at);
    guint count = GPOINTER_TO_UINT(mcx_keys_get(hearing->trial->messages, frame));
    mcx_keys_put(hearing->trial->messages, frame, GUINT_TO_POINTER(count + 1));
}

static void feed(const McxInputEvent *event, gpointer analyzer)
{
    mcx_analyzer_feed(analyzer, event);
}

McxVerification *mcx_verification_new(const McxPduCollector *dossier, const McxSettings *settings,
                                      const char *path, const GPtrArray *frames)
{
    McxVerification *trial = g_new(McxVerification, 1);
    *trial = (McxVerification){mcx_keys_new(NULL), g_array_new(FALSE, FALSE, sizeof(McxRuleOnFrame)),
                               mcx_keys_new(NULL)};
    Hearing hearing = {trial, dossier->ledger, frames};
    McxReadOptions options = dossier->options;
    options.on_sip = count_message;
    options.data = &hearing;

    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(settings);
    mcx_analyzer_set_sink(analyzer, &(McxSink){take_finding, &hearing, MCX_WANTS(MCX_RESULT_FINDING)});
    mcx_reader_read(&(McxInput){path}, 1, &options, feed, analyzer, NULL);
    mcx_analyzer_finish(analyzer);
    return trial;
}

void mcx_verification_free(McxVerification *trial)
{
    if (!trial)
        return;
    g_hash_table_unref(trial->accusations);
    g_array_unref(trial->invented);
    g_hash_table_unref(trial->messages);
    g_free(trial);
}
