/* --format junit: a test case for each rule, and one for each input that could not be read. */
#include "base/list.h"
#include "base/text.h"
#include "output/ansi.h"
#include "output/repeats.h"
#include "output/writer.h"

/* CI servers refuse huge files and text nodes. */
enum {
    MAX_LISTED_PER_RULE = 500
};

typedef struct {
    GString *cases;
    guint failed;
    guint skipped;
} Suite;

static void append_findings(GString *out, const GPtrArray *repeats, McxRule rule)
{
    gsize start = out->len;
    guint listed = 0;
    guint64 left_out = 0;
    MCX_FOREACH (const McxRepeatedFinding, repeated, repeats) {
        if (repeated->first.finding->rule != rule)
            continue;
        if (listed++ >= MAX_LISTED_PER_RULE) {
            left_out += 1 + repeated->repeats;
            continue;
        }
        mcx_ansi_finding(out, &repeated->first, FALSE);
        mcx_ansi_rule(out, rule, FALSE);
        mcx_repeats_append_details(out, repeated);
    }
    if (left_out) {
        mcx_append_count(out, left_out, "more finding");
        g_string_append(out, " left out: --format jsonl lists them all.\n");
    }
    mcx_html_escape_from(out, start);
}

static void append_failure(GString *out, const McxOutcome *outcome, const GPtrArray *repeats, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    g_autoptr(GString) count = g_string_new(NULL);
    mcx_append_count(count, outcome->by_rule[rule], mcx_severity_name(info->severity));
    mcx_html_printf(out, "<failure type=\"%s\" message=\"%s (%s)\">", mcx_severity_name(info->severity),
                    info->title, count->str);
    append_findings(out, repeats, rule);
    g_string_append(out, "</failure>");
}

/* NULL when the rule did judge something. */
static const char *reason_to_skip(const McxOutcome *outcome, McxRule rule)
{
    if (outcome->options->ignored[rule])
        return "Left out by --ignore";
    const gboolean *checked = outcome->summary.checked;
    if (outcome->by_rule[rule] || (checked && checked[rule] && !outcome->user_absent))
        return NULL;
    return "Nothing in the input exercised this rule";
}

static void add_rule(Suite *suite, const McxOutcome *outcome, const GPtrArray *repeats, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    const char *skip = reason_to_skip(outcome, rule);
    GString *out = suite->cases;
    mcx_html_printf(out, "    <testcase classname=\"mcxcheck.%s\" name=\"%s\" time=\"0\">", info->topic,
                    info->id);
    if (skip) {
        suite->skipped++;
        mcx_html_printf(out, "<skipped message=\"%s\"/>", skip);
    } else if (outcome->by_rule[rule] && info->severity >= outcome->options->fail_on) {
        suite->failed++;
        append_failure(out, outcome, repeats, rule);
    } else if (outcome->by_rule[rule]) {
        append_findings(g_string_append(out, "<system-out>"), repeats, rule);
        g_string_append(out, "</system-out>");
    }
    g_string_append(out, "</testcase>\n");
}

static void add_unread_input(Suite *suite, const McxFailure *failure)
{
    g_autofree char *name = mcx_text_printable(failure->name);
    g_autofree char *cause = mcx_text_printable(failure->cause);
    mcx_html_printf(suite->cases,
                    "    <testcase classname=\"mcxcheck.Inputs\" name=\"%s\" time=\"0\">"
                    "<error type=\"unreadable\" message=\"%s\"/></testcase>\n",
                    name, cause);
}

static void append_summary(GString *out, const McxOutcome *outcome)
{
    gsize start = g_string_append(out, "    <system-out>")->len;
    mcx_outcome_append_verdict(out, outcome);
    mcx_outcome_append_input(g_string_append(out, ".\n"), outcome);
    g_autoptr(GPtrArray) caveats = mcx_outcome_caveats(outcome);
    MCX_FOREACH (const char, caveat, caveats)
        g_string_append(g_string_append_c(out, '\n'), caveat);
    mcx_html_escape_from(out, start);
    g_string_append(out, "</system-out>\n");
}

static void finish(gpointer state, const McxOutcome *outcome)
{
    const GPtrArray *repeats = mcx_repeats_sorted(state);
    g_autoptr(GString) cases = g_string_new(NULL);
    Suite suite = {cases};
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        add_rule(&suite, outcome, repeats, rule);
    MCX_FOREACH (const McxFailure, failure, outcome->failures)
        add_unread_input(&suite, failure);
    append_summary(cases, outcome);

    guint unread = outcome->failures->len;
    g_autofree char *counts = g_strdup_printf("name=\"mcxcheck\" tests=\"%u\" failures=\"%u\" errors=\"%u\"",
                                              mcx_rule_count() + unread, suite.failed, unread);
    fprintf(outcome->options->out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n"
            "  <testsuite %s skipped=\"%u\" time=\"0\">\n%s  </testsuite>\n</testsuites>\n",
            counts, counts, suite.skipped, cases->str);
}

static void receive(const McxResult *result, gpointer data)
{
    mcx_repeats_add(data, result);
}

static McxSink begin(G_GNUC_UNUSED const McxReportOptions *options)
{
    return (McxSink){receive, mcx_repeats_new(), MCX_WANTS(MCX_RESULT_FINDING)};
}

const McxWriter mcx_junit_writer = {"junit", begin, finish, (GDestroyNotify)mcx_repeats_free};
