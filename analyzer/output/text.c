/* --format text: the findings or one user's timeline, then each user's areas, then a summary. */
#include "base/text.h"
#include "base/list.h"
#include "output/ansi.h"
#include "output/repeats.h"
#include "output/timeline.h"
#include "output/writer.h"

typedef struct {
    const McxReportOptions *options;
    GString *buffer;
    McxRepeats *repeats;
    McxTimeline *timeline; /* with --user, in place of the repeats */
    gboolean has_written;
    gboolean has_areas;
    char *area_user; /* whose areas were written last */
} Text;

static void drain(Text *text)
{
    text->has_written = text->has_written || text->buffer->len;
    mcx_writer_drain(text->buffer, text->options->out);
}

static void write_finding(Text *text, const McxRepeatedFinding *repeated)
{
    gboolean colour = text->options->colour;
    mcx_ansi_finding(text->buffer, &repeated->first, colour);
    mcx_ansi_rule(text->buffer, repeated->first.finding->rule, colour);
    mcx_repeats_append_details(text->buffer, repeated);
    drain(text);
}

/* Writes the findings or events held back so far. */
static void write_held(Text *text)
{
    if (text->timeline) {
        mcx_timeline_flush(text->timeline, text->buffer);
        drain(text);
        return;
    }
    const GPtrArray *repeats = mcx_repeats_sorted(text->repeats);
    MCX_FOREACH (const McxRepeatedFinding, repeated, repeats)
        write_finding(text, repeated);
    mcx_repeats_free(text->repeats);
    text->repeats = mcx_repeats_new();
}

static void write_heading(Text *text, const char *heading)
{
    gsize start = g_string_append(text->buffer, text->has_written ? "\n" : "")->len;
    mcx_ansi_style(g_string_append(text->buffer, heading), start, MCX_BOLD, text->options->colour);
    g_string_append_c(text->buffer, '\n');
}

static void write_area(Text *text, const McxResult *result)
{
    const McxChange *change = result->change;
    GString *out = text->buffer;
    if (!mcx_state_kind_is_area(change->kind) || !change->to)
        return;
    if (!text->has_areas) {
        write_held(text);
        write_heading(text, "Areas at the end");
        text->has_areas = TRUE;
    }
    if (g_strcmp0(result->user, text->area_user) != 0) {
        g_free(text->area_user);
        text->area_user = g_strdup(result->user);
        mcx_text_append_printable(g_string_append(out, "  "), result->user);
        g_string_append_c(out, '\n');
    }
    mcx_append_safe(out, "    %-8s", change->to);
    mcx_append_state_kind(out, result->service, change->kind, result->group);
    mcx_append_time(g_string_append(out, ", since "), result->at.time);
    mcx_append_frame_ref(g_string_append(out, " UTC ("), &result->at);
    g_string_append(out, ")\n");
    drain(text);
}

static void receive(const McxResult *result, gpointer data)
{
    Text *text = data;
    if (result->kind == MCX_RESULT_STATE) {
        write_area(text, result);
        return;
    }
    if (text->timeline)
        mcx_timeline_add(text->timeline, result);
    else
        mcx_repeats_add(text->repeats, result);
    if (text->options->live) {
        write_held(text);
        fflush(text->options->out);
    }
}

static void append_rule_counts(GString *out, const McxOutcome *outcome)
{
    for (int severity = MCX_SEVERITY_ERROR; severity >= MCX_SEVERITY_NOTE; severity--) {
        for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
            const McxRuleInfo *info = mcx_rule_info(rule);
            if (!outcome->by_rule[rule] || (int)info->severity != severity)
                continue;
            g_string_append_printf(out, "  %5" G_GUINT64_FORMAT " %s: %s\n", outcome->by_rule[rule], info->id,
                                   info->title);
        }
    }
}

static void write_summary(Text *text, const McxOutcome *outcome)
{
    static const char *const styles[MCX_VERDICT_COUNT] = {
        [MCX_VERDICT_CLEAN] = MCX_GREEN,
        [MCX_VERDICT_INCOMPLETE] = MCX_CYAN,
        [MCX_VERDICT_WARNINGS] = MCX_YELLOW,
        [MCX_VERDICT_ERRORS] = MCX_RED,
    };
    GString *out = text->buffer;
    write_heading(text, "Summary");
    mcx_outcome_append_input(g_string_append(out, "  "), outcome);
    g_string_append_c(out, '\n');
    g_autoptr(GPtrArray) caveats = mcx_outcome_caveats(outcome);
    MCX_FOREACH (const char, caveat, caveats)
        g_string_append_printf(out, "  %s\n", caveat);

    gsize start = g_string_append(out, "  ")->len;
    mcx_outcome_append_verdict(out, outcome);
    mcx_ansi_style(out, start, styles[mcx_outcome_verdict(outcome)], text->options->colour);
    append_rule_counts(g_string_append(out, ".\n"), outcome);
    drain(text);
}

static McxSink begin(const McxReportOptions *options)
{
    Text *text = g_new(Text, 1);
    *text = (Text){options, g_string_new(NULL), mcx_repeats_new(),
                   options->user ? mcx_timeline_new(options->colour) : NULL};
    guint wants = text->timeline ? MCX_TIMELINE_WANTS : MCX_WANTS(MCX_RESULT_FINDING);
    return (McxSink){receive, text, wants | MCX_WANTS(MCX_RESULT_STATE)};
}

static void finish(gpointer state, const McxOutcome *outcome)
{
    write_held(state);
    write_summary(state, outcome);
}

static void free_state(gpointer state)
{
    Text *text = state;
    g_string_free(text->buffer, TRUE);
    mcx_repeats_free(text->repeats);
    g_clear_pointer(&text->timeline, mcx_timeline_free);
    g_free(text->area_user);
    g_free(text);
}

const McxWriter mcx_text_writer = {"text", begin, finish, free_state};
