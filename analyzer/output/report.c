#include "output/report.h"

#include "output/user_filter.h"
#include "output/writer.h"

static const McxWriter *const writers[MCX_FORMAT_COUNT] = {
    [MCX_FORMAT_TEXT] = &mcx_text_writer,       [MCX_FORMAT_JSONL] = &mcx_jsonl_writer,
    [MCX_FORMAT_JUNIT] = &mcx_junit_writer,     [MCX_FORMAT_HTML] = &mcx_html_writer,
    [MCX_FORMAT_GEOJSON] = &mcx_geojson_writer,
};

struct McxReport {
    McxReportOptions options;
    McxOutcome outcome;
    const McxWriter *writer;
    McxSink writer_sink;
    McxSink chosen;        /* receives the results that pass --user */
    McxUserFilter *filter; /* NULL when it would change nothing */
};

McxFormat mcx_format_from_name(const char *name)
{
    McxFormat format = 0;
    while (format < MCX_FORMAT_COUNT && g_strcmp0(writers[format]->name, name) != 0)
        format++;
    return format;
}

static void receive(const McxResult *result, gpointer data)
{
    McxReport *report = data;
    if (result->finding && report->options.ignored[result->finding->rule])
        return;
    if (result->finding)
        mcx_sink_send(&report->options.tee, result);
    mcx_outcome_count(&report->outcome, result);
    mcx_sink_send(&report->writer_sink, result);
}

McxReport *mcx_report_new(const McxReportOptions *options)
{
    McxReport *report = g_new0(McxReport, 1);
    report->options = *options;
    report->outcome.options = &report->options;
    report->outcome.by_rule = g_new0(guint64, mcx_rule_count());
    report->outcome.failures = g_ptr_array_new_with_free_func(g_free);
    report->writer = writers[options->format];
    report->writer_sink = report->writer->begin(&report->options);

    guint counted = MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_CAPTURE) | MCX_WANTS(MCX_RESULT_GAP);
    report->chosen = (McxSink){receive, report, report->writer_sink.wants | counted};
    /* JSON lines never wait for a later MC ID. A writer that wants the identities has an index of its own. */
    gboolean at_once = options->live || options->format == MCX_FORMAT_JSONL;
    if (options->user || !(at_once || report->chosen.wants & MCX_WANTS(MCX_RESULT_IDENTITY)))
        report->filter = mcx_user_filter_new(options->user, options->live, &report->chosen);
    return report;
}

void mcx_report_free(McxReport *report)
{
    g_clear_pointer(&report->filter, mcx_user_filter_free);
    if (report->writer->free)
        report->writer->free(report->writer_sink.data);
    g_ptr_array_unref(report->outcome.failures);
    g_free(report->outcome.by_rule);
    g_free(report);
}

McxSink mcx_report_sink(McxReport *report)
{
    return report->filter ? mcx_user_filter_sink(report->filter) : report->chosen;
}

void mcx_report_add_failure(McxReport *report, const char *name, const char *cause)
{
    McxFailure failure = {g_intern_string(name), g_intern_string(cause)};
    g_ptr_array_add(report->outcome.failures, g_memdup2(&failure, sizeof failure));
}

static void report_absent_user(McxReport *report)
{
    g_autofree char *message = g_strdup_printf("No MC message is from or for %s, so nothing was checked. "
                                               "--user takes an MC ID or a public user identity.",
                                               report->options.user);
    McxFinding finding = {.rule = mcx_rule_from_id("nothing-to-check"), .message = message};
    report->outcome.user_absent = TRUE;
    receive(&(McxResult){.kind = MCX_RESULT_FINDING, .finding = &finding}, report);
}

gboolean mcx_report_finish(McxReport *report, const McxSummary *summary)
{
    gboolean complete = !report->filter || mcx_user_filter_finish(report->filter);
    if (!complete)
        mcx_report_add_failure(report, "a temporary file", "some of the results are missing");
    gboolean had_nothing_new = report->options.new_only && summary->captures == 0;
    if (report->options.user && !had_nothing_new && !mcx_user_filter_saw_user(report->filter))
        report_absent_user(report);

    report->outcome.summary = *summary;
    report->writer->finish(report->writer_sink.data, &report->outcome);
    return !complete || mcx_outcome_fails(&report->outcome);
}
