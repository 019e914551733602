#include "evidence/evidence.h"

#include <glib/gstdio.h>

#include "evidence/remarks.h"

/* Each reads the captures again. Nearly always the first is right. */
enum {
    MOST_DRAFTS = 8
};

static const char file_comment[] =
    "The frames behind the findings of mcxcheck " MCX_VERSION ", each finding a packet comment. Frame "
    "numbers in the findings are those of the original captures, which every frame's last comment gives. "
    "Other frames were left out. Access tokens keep only the MC IDs, and keys and binary parts are blank.";

struct McxEvidence {
    McxFindingIndex *index;
    const McxReadOptions *read_options;
    const McxSettings *settings;
};

/* The file while it is being made. */
typedef struct {
    McxOutputFile *file;
    char *scratch; /* written in place of a pipe or device, which cannot be read back */
    McxPduCollector *collector;
    McxAdjustments adjustments;
    GPtrArray *frames;
    McxVerification *verification;
} Work;

McxEvidence *mcx_evidence_new(const McxInput *inputs, guint count, const McxReadOptions *read_options,
                              const McxSettings *settings)
{
    McxEvidence *evidence = g_new(McxEvidence, 1);
    *evidence = (McxEvidence){mcx_finding_index_new(inputs, count), read_options, settings};
    return evidence;
}

void mcx_evidence_free(McxEvidence *evidence)
{
    if (!evidence)
        return;
    mcx_finding_index_free(evidence->index);
    g_free(evidence);
}

McxSink mcx_evidence_context_sink(McxEvidence *evidence)
{
    return (McxSink){mcx_finding_index_on_result, evidence->index,
                     MCX_WANTS(MCX_RESULT_MESSAGE) | MCX_WANTS(MCX_RESULT_LINK) |
                         MCX_WANTS(MCX_RESULT_IDENTITY) | MCX_WANTS(MCX_RESULT_FINDING)};
}

McxSink mcx_evidence_finding_sink(McxEvidence *evidence)
{
    return (McxSink){mcx_finding_index_on_finding, evidence->index, MCX_WANTS(MCX_RESULT_FINDING)};
}

static void discard_draft(Work *work)
{
    g_clear_pointer(&work->frames, g_ptr_array_unref);
    g_clear_pointer(&work->verification, mcx_verification_free);
}

static void work_clear(Work *work)
{
    discard_draft(work);
    g_hash_table_unref(work->adjustments.added);
    g_hash_table_unref(work->adjustments.excluded);
    g_hash_table_unref(work->adjustments.unread);
    mcx_pdu_collector_free(work->collector);
    if (work->scratch)
        g_remove(work->scratch);
    g_free(work->scratch);
    mcx_output_file_free(work->file);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Work, work_clear)

static gboolean open_files(Work *work, const char *path, GError **error)
{
    work->file = mcx_output_file_begin(path, error);
    if (!work->file || !work->file->in_place)
        return work->file != NULL;
    int descriptor = g_file_open_tmp("mcxcheck-XXXXXX", &work->scratch, error);
    return descriptor >= 0 && g_close(descriptor, error);
}

static gboolean try_draft(Work *work, const McxSettings *settings, GError **error)
{
    const char *path = work->scratch ? work->scratch : work->file->temp_path;
    discard_draft(work);
    work->frames = mcx_select_frames(work->collector, &work->adjustments);
    if (!mcx_pcapng_write(path, work->frames, file_comment, work->file, error))
        return FALSE;
    work->verification = mcx_verification_new(work->collector, settings, path, work->frames);

    const volatile sig_atomic_t *stop = work->collector->options.stop;
    if (!stop || !*stop)
        return TRUE;
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INTR, "cannot write %s: interrupted", work->file->name);
    return FALSE;
}

gboolean mcx_evidence_write(McxEvidence *evidence, const char *path, GPtrArray *remarks, GError **error)
{
    g_auto(Work) work = {.collector = mcx_pdu_collector_new(evidence->index, evidence->read_options),
                         .adjustments = {mcx_keys_new(NULL), mcx_keys_new(NULL), mcx_keys_new(NULL)}};
    if (!open_files(&work, path, error))
        return FALSE;
    guint drafts = 0;
    do {
        if (!try_draft(&work, evidence->settings, error))
            return FALSE;
    } while (++drafts < MOST_DRAFTS &&
             mcx_select_adjust(work.collector, work.verification, &work.adjustments));

    if (work.scratch && !mcx_pcapng_write(work.file->temp_path, work.frames, file_comment, work.file, error))
        return FALSE;
    mcx_remarks_add(work.collector, &work.adjustments, work.verification, work.frames, remarks);
    return mcx_output_file_commit(work.file, error);
}
