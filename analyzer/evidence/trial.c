#include "evidence/trial.h"

typedef struct {
    McxTrial *trial;
    const McxLedger *ledger;
    const GPtrArray *frames;
} Hearing;

static McxKey origin_of(const Hearing *hearing, const McxPlace *place)
{
    if (!place->frame || place->frame > hearing->frames->len)
        return 0;
    return ((const McxClip *)hearing->frames->pdata[place->frame - 1])->key;
}

static void take_finding(const McxRecord *record, gpointer data)
{
    const Hearing *hearing = data;
    McxVerdict found = {record->finding->rule, origin_of(hearing, &record->at)};
    if (!found.frame || !mcx_rule_accuses(found.rule))
        return;
    McxKey verdict = mcx_ledger_verdict(found.rule, found.frame);
    if (mcx_keys_add(hearing->trial->accusations, verdict) &&
        !mcx_keys_get(hearing->ledger->accusations, verdict))
        g_array_append_val(hearing->trial->invented, found);
}

static void count_message(const McxPlace *at, const McxPacket *packet G_GNUC_UNUSED, gpointer data)
{
    const Hearing *hearing = data;
    McxKey frame = origin_of(hearing, at);
    guint count = GPOINTER_TO_UINT(mcx_keys_get(hearing->trial->messages, frame));
    mcx_keys_put(hearing->trial->messages, frame, GUINT_TO_POINTER(count + 1));
}

static void feed(const McxEvent *event, gpointer engine)
{
    mcx_engine_feed(engine, event);
}

McxTrial *mcx_trial_new(const McxDossier *dossier, const McxSettings *settings, const char *path,
                        const GPtrArray *frames)
{
    McxTrial *trial = g_new(McxTrial, 1);
    *trial =
        (McxTrial){mcx_keys_new(NULL), g_array_new(FALSE, FALSE, sizeof(McxVerdict)), mcx_keys_new(NULL)};
    Hearing hearing = {trial, dossier->ledger, frames};
    McxReadOptions options = dossier->options;
    options.on_sip = count_message;
    options.data = &hearing;

    g_autoptr(McxEngine) engine = mcx_engine_new(settings);
    mcx_engine_set_sink(engine, &(McxSink){take_finding, &hearing, MCX_WANTS(MCX_RECORD_FINDING)});
    mcx_reader_read(&(McxInput){path}, 1, &options, feed, engine, NULL);
    mcx_engine_finish(engine);
    return trial;
}

void mcx_trial_free(McxTrial *trial)
{
    if (!trial)
        return;
    g_hash_table_unref(trial->accusations);
    g_array_unref(trial->invented);
    g_hash_table_unref(trial->messages);
    g_free(trial);
}
