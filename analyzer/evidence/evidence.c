#include "evidence/evidence.h"

#include <glib/gstdio.h>

#include "evidence/draft.h"

/* Each reads the captures again. Nearly always the first is right. */
enum {
    MOST_DRAFTS = 8
};

static const char file_comment[] =
    "The frames behind the findings of mcxcheck " MCX_VERSION ", each finding a packet comment. Frame "
    "numbers in the findings are those of the original captures, which every frame's last comment gives. "
    "Other frames were left out. Access tokens keep only the MC IDs, and keys and binary parts are blank.";

struct McxEvidence {
    McxFindingIndex index;
    const McxReadOptions *read_options;
    const McxSettings *settings;
};

/* The file while it is being made. */
typedef struct {
    McxOutputFile *file;
    char *scratch; /* written in place of a pipe or device, which cannot be read back */
    McxDraft draft;
} Work;

McxEvidence *mcx_evidence_new(const McxInput *inputs, guint count, const McxReadOptions *read_options,
                              const McxSettings *settings)
{
    return g_memdup2(&(McxEvidence){mcx_finding_index_of(inputs, count), read_options, settings},
                     sizeof(McxEvidence));
}

void mcx_evidence_free(McxEvidence *evidence)
{
    mcx_finding_index_clear(&evidence->index);
    g_free(evidence);
}

McxSink mcx_evidence_context_sink(McxEvidence *evidence)
{
    return (McxSink){mcx_finding_index_on_result, &evidence->index,
                     MCX_WANTS(MCX_RESULT_MESSAGE) | MCX_WANTS(MCX_RESULT_LINK) |
                         MCX_WANTS(MCX_RESULT_IDENTITY) | MCX_WANTS(MCX_RESULT_FINDING)};
}

McxSink mcx_evidence_finding_sink(McxEvidence *evidence)
{
    return (McxSink){mcx_finding_index_on_finding, &evidence->index, MCX_WANTS(MCX_RESULT_FINDING)};
}

static void work_clear(Work *work)
{
    mcx_pdu_collector_clear(&work->draft.collector);
    g_ptr_array_unref(work->draft.frames);
    g_hash_table_unref(work->draft.faults);
    g_ptr_array_unref(work->draft.spurious);
    g_hash_table_unref(work->draft.messages);
    g_hash_table_unref(work->draft.added);
    g_hash_table_unref(work->draft.excluded);
    g_hash_table_unref(work->draft.unread);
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
    mcx_draft_select(&work->draft);
    if (!mcx_pcapng_write(path, work->draft.frames, file_comment, work->file, error))
        return FALSE;
    mcx_draft_verify(&work->draft, settings, path);

    const volatile sig_atomic_t *stop = work->draft.collector.options.stop;
    if (!stop || !*stop)
        return TRUE;
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INTR, "cannot write %s: interrupted", work->file->name);
    return FALSE;
}

gboolean mcx_evidence_write(McxEvidence *evidence, const char *path, GPtrArray *remarks, GError **error)
{
    g_auto(Work) work = {0};
    work.draft = (McxDraft){.collector = mcx_pdu_collector_of(&evidence->index, evidence->read_options),
                            .frames = g_ptr_array_new_with_free_func(mcx_export_frame_free),
                            .faults = mcx_keys_new(NULL),
                            .spurious = g_ptr_array_new_with_free_func(g_free),
                            .messages = mcx_keys_new(NULL),
                            .added = mcx_keys_new(NULL),
                            .excluded = mcx_keys_new(NULL),
                            .unread = mcx_keys_new(NULL)};
    if (!open_files(&work, path, error))
        return FALSE;
    guint drafts = 0;
    do {
        if (!try_draft(&work, evidence->settings, error))
            return FALSE;
    } while (++drafts < MOST_DRAFTS && mcx_draft_adjust(&work.draft));

    if (work.scratch &&
        !mcx_pcapng_write(work.file->temp_path, work.draft.frames, file_comment, work.file, error))
        return FALSE;
    mcx_draft_add_remarks(&work.draft, remarks);
    return mcx_output_file_commit(work.file, error);
}
