#include "cli/case_command.h"

#include "cli/terminal.h"
#include "output/user_filter.h"
#include "store/case_run.h"
#include "store/import.h"

/* Seconds. A stream cannot be read again, so it is worth a long wait for a busy case. */
#define STREAM_BUSY_TIMEOUT 600
/* A stream whose first frame is this fresh is no piped file: somebody waits for its findings. */
#define RECENT (60 * MCX_SECOND)

typedef struct {
    const McxOptions *options;
    const McxInput *inputs;
    guint count;
    McxCase *file;
    McxImport *import;
    McxCaseRun *report;
    McxUserFilter *withdrawn;
    /* A stream that follows on from all that the case holds is judged as it comes. */
    McxAnalyzer *live;
    McxCaseCapture live_capture;
} Run;

static void run_clear(Run *run)
{
    g_clear_pointer(&run->report, mcx_case_run_free);
    g_clear_pointer(&run->withdrawn, mcx_user_filter_free);
    g_clear_pointer(&run->import, mcx_import_free);
    g_clear_pointer(&run->file, mcx_case_close);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static void tell_withdrawn(const McxResult *result, gpointer data)
{
    const McxReportOptions *report = data;
    const McxRuleInfo *rule = mcx_rule_info(result->finding->rule);
    if (rule->severity != MCX_SEVERITY_NOTE && !report->ignored[result->finding->rule])
        mcx_terminal_say("%s:%u: the new captures withdraw this %s [%s]", result->at.capture,
                         result->at.frame, mcx_severity_name(rule->severity), rule->id);
}

static void report_only_changes(Run *run, McxTime clock)
{
    const McxReportOptions *options = &run->options->report;
    McxSink terminal = {tell_withdrawn, (gpointer)options, MCX_WANTS(MCX_RESULT_FINDING)};
    run->withdrawn = mcx_user_filter_new(options->user, TRUE, &terminal);
    McxSink withdrawn = mcx_user_filter_sink(run->withdrawn);
    mcx_case_run_only_changes(run->report, clock, &withdrawn);
}

static void try_going_live(Run *run, const McxInputEvent *begin)
{
    McxCaseCapture capture = {.began = begin->clock, .shift = run->inputs->shift};
    McxTime clock = mcx_case_capture_start(&capture);
    mcx_case_begin_reading(run->file);
    g_autoptr(GArray) same_start = mcx_case_capture_beginning_at(run->file, capture.began);
    /* Where it overlaps the case, it may yet prove to be a capture that is known. */
    if (same_start->len == 0 && clock > mcx_case_capture_last_clock(run->file)) {
        if (run->options->report.new_only)
            report_only_changes(run, clock);
        capture.name = mcx_case_capture_unused_name(run->file, begin->at.capture);
        run->live_capture = capture;
        run->live = mcx_case_run_catch_up(run->report);
    } else if (ABS(g_get_real_time() - begin->clock) < RECENT) {
        mcx_terminal_say(
            "%s: the case reaches beyond this stream's first frame, so findings come when it ends",
            begin->at.capture);
    }
    mcx_case_commit(run->file, NULL);
}

/* As a replay of the case would give it. */
static void feed_live(const Run *run, McxInputEvent event)
{
    const McxCaseCapture *capture = &run->live_capture;
    McxSipPdu pdu = event.pdu ? *event.pdu : (McxSipPdu){0};
    McxFrameRef *pieces = g_new(McxFrameRef, pdu.piece_count);
    for (guint i = 0; i < pdu.piece_count; i++)
        pieces[i] =
            mcx_case_capture_frame(capture, (McxFrameRef){NULL, pdu.pieces[i].frame, pdu.pieces[i].time});
    pdu.pieces = pieces;
    event.pdu = event.pdu ? &pdu : NULL;
    event.at = mcx_case_capture_frame(capture, (McxFrameRef){NULL, event.at.frame, event.at.time});
    event.clock = mcx_case_capture_time(capture, event.clock);
    mcx_analyzer_feed(run->live, &event);
    g_free(pieces);
}

static void on_event(const McxInputEvent *event, gpointer data)
{
    Run *run = data;
    if (event->kind == MCX_EVENT_BEGIN && run->options->report.live && run->count == 1)
        try_going_live(run, event);
    mcx_import_add_event(run->import, event);

    if (!mcx_case_check(run->file, NULL))
        *run->options->read.stop = 1;
    else if (run->live)
        feed_live(run, *event);
}

/* Even --shift NAME=0 is a choice: it undoes the shift that the case remembers. */
static gboolean is_shifted(const McxOptions *options, const McxInput *input)
{
    g_autofree char *prefix = g_strconcat(input->name, "=", NULL);
    for (char **shift = options->shifts; shift && *shift; shift++)
        if (g_str_has_prefix(*shift, prefix))
            return TRUE;
    return input->shift != 0;
}

static gboolean read_inputs(Run *run, GError **error)
{
    g_autofree McxInput *unshifted = g_new0(McxInput, run->count);
    for (guint i = 0; i < run->count; i++) {
        const McxInput *input = &run->inputs[i];
        unshifted[i].name = input->name;
        mcx_import_expect(run->import, input->name, is_shifted(run->options, input) ? &input->shift : NULL);
    }
    if (run->options->report.live)
        mcx_case_set_busy_timeout(run->file, STREAM_BUSY_TIMEOUT);

    g_autoptr(GError) refusal = NULL;
    if (!mcx_reader_read(unshifted, run->count, &run->options->read, on_event, run, &refusal))
        return mcx_wrong_call(error, "%s", refusal->message);
    if (!mcx_case_check(run->file, error))
        return FALSE;
    if (run->options->report.live || !*run->options->read.stop)
        return TRUE;
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INTR, "%s: interrupted; nothing was added",
                run->options->case_file);
    return FALSE;
}

static void drop(const Run *run)
{
    if (run->options->has_drop_before)
        mcx_case_drop_before(run->file, &run->options->settings, run->options->drop_before);
}

static McxSummary report_whole(Run *run, const McxImportPlan *plan)
{
    mcx_import_apply(run->import, &(McxSummary){0});
    drop(run);
    if (plan->captures && !run->live)
        mcx_case_run_save_checkpoints(run->report, plan->until);
    McxSummary summary = mcx_case_run_finish(run->report);
    mcx_case_commit(run->file, NULL);
    return summary;
}

static McxSummary report_new_only(Run *run, const McxImportPlan *plan)
{
    gboolean replays = plan->captures && !run->live;
    if (replays)
        report_only_changes(run, plan->from);
    McxSummary summary = {0};
    mcx_import_apply(run->import, &summary);
    if (replays)
        mcx_case_run_save_checkpoints(run->report, plan->until);
    if (replays || run->live)
        summary = mcx_case_run_finish_changes(run->report, &summary);

    /* Only now, so that what is both new and old enough to go has been reported. */
    drop(run);
    if (run->options->report.live)
        mcx_case_commit(run->file, NULL);
    else
        mcx_case_flush(run->file);
    return summary;
}

McxCase *mcx_case_command_run(const McxOptions *options, const McxInput *inputs, guint count,
                              const McxSink *sink, McxSummary *summary, GError **error)
{
    g_auto(Run) run = {options, inputs, count};
    run.file =
        mcx_case_open(options->case_file, options->captures[0] ? MCX_CASE_CREATE : MCX_CASE_UPDATE, error);
    if (!run.file)
        return NULL;
    run.import = mcx_import_new(run.file);
    run.report = mcx_case_run_new(run.file, &options->settings, sink);
    if (count && !read_inputs(&run, error))
        return NULL;

    if (count || options->has_drop_before)
        mcx_case_begin_writing(run.file);
    else
        mcx_case_begin_reading(run.file);
    McxImportPlan plan = mcx_import_plan(run.import, options->read.on_failure, options->read.data);
    *summary = options->report.new_only ? report_new_only(&run, &plan) : report_whole(&run, &plan);
    summary->checked = g_memdup2(summary->checked, mcx_rule_count() * sizeof(gboolean));
    return mcx_case_check(run.file, error) ? g_steal_pointer(&run.file) : NULL;
}
