/* The command's main job: captures in, a report out. */
#include "cli/jobs.h"

#include <string.h>

#include "cli/case_command.h"
#include "cli/terminal.h"
#include "evidence/evidence.h"

typedef struct {
    McxOptions *options;
    GArray *inputs;
    GPtrArray *failures; /* name, cause, name, cause, ... */
    McxAreas *areas;
    McxEvidence *evidence;
    McxSink evidence_context;
    McxReport *report;
    McxSink report_sink;
    McxCase **case_file;
    gboolean *checked; /* the summary's, which outlives the analyzer */
} Analysis;

static void analysis_clear(Analysis *analysis)
{
    g_clear_pointer(&analysis->report, mcx_report_free);
    g_clear_pointer(&analysis->evidence, mcx_evidence_free);
    g_clear_pointer(&analysis->areas, mcx_areas_free);
    g_clear_pointer(&analysis->inputs, g_array_unref);
    g_ptr_array_unref(analysis->failures);
    g_free(analysis->checked);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Analysis, analysis_clear)

static void on_failure(const char *name, const char *cause, gpointer data)
{
    Analysis *analysis = data;
    mcx_terminal_say("%s: %s", name, cause);
    g_ptr_array_add(analysis->failures, g_strdup(name));
    g_ptr_array_add(analysis->failures, g_strdup(cause));
}

static void load_areas(Analysis *analysis)
{
    McxOptions *options = analysis->options;
    g_autoptr(GError) error = NULL;
    if (options->areas)
        options->settings.areas = analysis->areas = mcx_areas_load(options->areas, &error);
    if (!error)
        return;
    g_autofree char *prefix = g_strconcat(options->areas, ": ", NULL);
    const char *cause = error->message + (g_str_has_prefix(error->message, prefix) ? strlen(prefix) : 0);
    on_failure(options->areas, cause, analysis);
}

static gboolean has_stream(const GArray *inputs)
{
    for (guint i = 0; i < inputs->len; i++)
        if (mcx_reader_is_stream(g_array_index(inputs, McxInput, i).name))
            return TRUE;
    return FALSE;
}

static void prepare_outputs(Analysis *analysis, FILE *out)
{
    McxOptions *options = analysis->options;
    McxReportOptions *report = &options->report;
    report->out = out;
    report->colour = mcx_terminal_wants_colour(out);
    report->live = has_stream(analysis->inputs);
    options->settings.keep_text = options->read.keep_text = report->format == MCX_FORMAT_HTML;

    /* JSON lines flow while the captures are read, and would tear a bar on the same terminal. */
    gboolean flows = report->live || (report->format == MCX_FORMAT_JSONL && mcx_terminal_can_draw(out));
    if (!flows && mcx_terminal_can_draw(stderr))
        options->read.on_progress = mcx_terminal_show_progress;

    if (options->evidence) {
        analysis->evidence = mcx_evidence_new((const McxInput *)analysis->inputs->data, analysis->inputs->len,
                                              &options->read, &options->settings);
        analysis->evidence_context = mcx_evidence_context_sink(analysis->evidence);
        report->tee = mcx_evidence_finding_sink(analysis->evidence);
    }
    analysis->report = mcx_report_new(report);
    analysis->report_sink = mcx_report_sink(analysis->report);
}

static void distribute(const McxResult *result, gpointer data)
{
    const Analysis *analysis = data;
    mcx_sink_send(&analysis->evidence_context, result);
    mcx_sink_send(&analysis->report_sink, result);
    /* A stream never ends by itself, so notice when nobody reads the findings any more. */
    if (analysis->options->report.live && ferror(analysis->options->report.out))
        *analysis->options->read.stop = 1;
}

static void feed(const McxInputEvent *event, gpointer analyzer)
{
    mcx_analyzer_feed(analyzer, event);
}

static gboolean analyse(Analysis *analysis, McxSummary *summary, GError **error)
{
    const McxOptions *options = analysis->options;
    const McxInput *inputs = (const McxInput *)analysis->inputs->data;
    McxSink sink = {distribute, analysis, analysis->report_sink.wants | analysis->evidence_context.wants};
    if (options->case_file) {
        *analysis->case_file =
            mcx_case_command_run(options, inputs, analysis->inputs->len, &sink, summary, error);
        analysis->checked = (gboolean *)summary->checked;
        return *analysis->case_file != NULL;
    }

    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(&options->settings);
    g_autoptr(GError) refusal = NULL;
    mcx_analyzer_set_sink(analyzer, &sink);
    if (!mcx_reader_read(inputs, analysis->inputs->len, &options->read, feed, analyzer, &refusal))
        return mcx_wrong_call(error, "%s", refusal->message);
    mcx_analyzer_finish(analyzer);
    mcx_analyzer_report_states(analyzer, &sink);
    *summary = mcx_analyzer_summary(analyzer);
    summary->checked = analysis->checked = g_memdup2(summary->checked, mcx_rule_count() * sizeof(gboolean));
    return TRUE;
}

static gboolean write_evidence(const Analysis *analysis)
{
    g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    /* The signal that ended a stream must not cut the evidence short. */
    *analysis->options->read.stop = 0;
    gboolean written = mcx_evidence_write(analysis->evidence, analysis->options->evidence, remarks, &error);
    for (guint i = 0; i < remarks->len; i++)
        mcx_terminal_say("%s: %s", analysis->options->evidence, (const char *)remarks->pdata[i]);
    if (!written)
        mcx_terminal_say("%s", error->message);
    mcx_terminal_clear_progress();
    return written;
}

static McxExitStatus finish(Analysis *analysis, const McxSummary *summary)
{
    const McxOptions *options = analysis->options;
    gboolean interrupted = *options->read.stop && !options->report.live;
    if (interrupted)
        on_failure("the input", "interrupted before its end", analysis);
    for (guint i = 0; i < analysis->failures->len; i += 2)
        mcx_report_add_failure(analysis->report, analysis->failures->pdata[i],
                               analysis->failures->pdata[i + 1]);

    gboolean failed = mcx_report_finish(analysis->report, summary);
    if ((analysis->evidence && !interrupted && !write_evidence(analysis)) || analysis->failures->len)
        return MCX_EXIT_INPUT_OUTPUT;
    return failed ? MCX_EXIT_FINDINGS : MCX_EXIT_CLEAN;
}

McxExitStatus mcx_analysis_run(McxOptions *options, FILE *out, McxCase **case_file, GError **error)
{
    g_auto(Analysis)
        analysis = {options, .case_file = case_file, .failures = g_ptr_array_new_with_free_func(g_free)};
    options->read.on_failure = on_failure;
    options->read.data = &analysis;
    analysis.inputs = mcx_inputs_gather(options, error);
    if (!analysis.inputs)
        return MCX_EXIT_USAGE;

    load_areas(&analysis);
    prepare_outputs(&analysis, out);
    McxSummary summary = {0};
    gboolean analysed = analyse(&analysis, &summary, error);
    mcx_terminal_clear_progress();
    return analysed ? finish(&analysis, &summary) : MCX_EXIT_INPUT_OUTPUT;
}
