#include "output/outcome.h"

#include "base/list.h"
#include "output/format.h"

void mcx_outcome_count(McxOutcome *outcome, const McxResult *result)
{
    const McxTimeSpan *span = result->coverage;
    if (result->kind == MCX_RESULT_FINDING) {
        outcome->by_rule[result->finding->rule]++;
        outcome->by_severity[mcx_finding_severity(result->finding)]++;
    } else if (result->kind == MCX_RESULT_CAPTURE && span->last.frame) {
        outcome->first = outcome->has_frames ? MIN(outcome->first, span->first.time) : span->first.time;
        outcome->last = MAX(outcome->last, span->last.time);
        outcome->has_frames = TRUE;
    } else if (result->kind == MCX_RESULT_GAP) {
        outcome->gaps++;
        outcome->gap_time += span->last.time - span->first.time;
    }
}

gboolean mcx_outcome_fails(const McxOutcome *outcome)
{
    for (McxSeverity severity = outcome->options->fail_on; severity < MCX_SEVERITY_COUNT; severity++)
        if (outcome->by_severity[severity])
            return TRUE;
    return FALSE;
}

static guint64 count_of(const McxOutcome *outcome, const char *rule_id)
{
    return outcome->by_rule[mcx_rule_from_id(rule_id)];
}

static gboolean checked_nothing(const McxOutcome *outcome)
{
    /* A new capture without an MC message may still settle what the case left open. */
    return outcome->user_absent || count_of(outcome, "nothing-to-check") ||
           (outcome->summary.counters.mc_messages == 0 && !outcome->options->new_only);
}

static gboolean left_something_unchecked(const McxOutcome *outcome)
{
    const McxCounters *counters = &outcome->summary.counters;
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++)
        if (counters->unreadable[reason])
            return TRUE;
    return counters->encrypted_messages || outcome->failures->len || count_of(outcome, "undecided") ||
           count_of(outcome, "body-unreadable") || count_of(outcome, "capture-damaged");
}

McxVerdict mcx_outcome_verdict(const McxOutcome *outcome)
{
    if (outcome->by_severity[MCX_SEVERITY_ERROR])
        return MCX_VERDICT_ERRORS;
    if (outcome->by_severity[MCX_SEVERITY_WARNING])
        return MCX_VERDICT_WARNINGS;
    return checked_nothing(outcome) || left_something_unchecked(outcome) ? MCX_VERDICT_INCOMPLETE
                                                                         : MCX_VERDICT_CLEAN;
}

const char *mcx_verdict_name(McxVerdict verdict)
{
    static const char *const names[MCX_VERDICT_COUNT] = {
        [MCX_VERDICT_CLEAN] = "clean",
        [MCX_VERDICT_INCOMPLETE] = "incomplete",
        [MCX_VERDICT_WARNINGS] = "warnings",
        [MCX_VERDICT_ERRORS] = "errors",
    };
    return names[verdict];
}

static void append_totals(GString *out, const McxOutcome *outcome)
{
    const char *separator = ": ";
    for (int severity = MCX_SEVERITY_ERROR; severity >= MCX_SEVERITY_NOTE; severity--) {
        if (!outcome->by_severity[severity])
            continue;
        mcx_append_count(g_string_append(out, separator), outcome->by_severity[severity],
                         mcx_severity_name(severity));
        separator = ", ";
    }
}

static const char *headline(const McxOutcome *outcome)
{
    gboolean new_only = outcome->options->new_only;
    switch (mcx_outcome_verdict(outcome)) {
    case MCX_VERDICT_ERRORS:
        return new_only ? "New faults found" : "Faults found";
    case MCX_VERDICT_WARNINGS:
        return new_only ? "New probable faults found" : "Probable faults found";
    case MCX_VERDICT_INCOMPLETE:
        if (checked_nothing(outcome))
            return "Nothing was checked";
        return new_only ? "No new faults in what could be checked" : "No faults in what could be checked";
    default:
        return new_only ? "No new faults found" : "No faults found";
    }
}

void mcx_outcome_append_verdict(GString *out, const McxOutcome *outcome)
{
    g_string_append(out, headline(outcome));
    if (outcome->options->user)
        mcx_append_safe(out, " for %s", outcome->options->user);
    append_totals(out, outcome);
}

void mcx_outcome_append_input(GString *out, const McxOutcome *outcome)
{
    const McxSummary *summary = &outcome->summary;
    if (outcome->options->new_only && summary->captures == 0) {
        g_string_append(out, "Nothing was read that is new to the case.");
        return;
    }
    mcx_append_count(g_string_append(out, "Read "), summary->captures,
                     outcome->options->new_only ? "new capture" : "capture");
    mcx_append_count(g_string_append(out, ": "), summary->counters.frames, "frame");
    mcx_append_count(g_string_append(out, ", "), summary->counters.sip_messages, "SIP message");
    mcx_append_count(g_string_append(out, ", "), summary->counters.mc_messages, "MC message");
    mcx_append_count(g_string_append(out, ", "), summary->users, "user");
    if (outcome->has_frames) {
        mcx_append_safe(out, ", over %s from ", mcx_span_text(outcome->last - outcome->first).text);
        mcx_append_time(out, outcome->first);
        g_string_append(out, " UTC");
    }
    g_string_append_c(out, '.');
}

static void add_sentence(GPtrArray *caveats, GString *sentence)
{
    if (!g_str_has_suffix(sentence->str, "."))
        g_string_append_c(sentence, '.');
    g_ptr_array_add(caveats, g_strdup(sentence->str));
    g_string_truncate(sentence, 0);
}

static void add_unread(GPtrArray *caveats, const McxOutcome *outcome)
{
    g_autoptr(GString) sentence = g_string_new(NULL);
    MCX_FOREACH (const McxFailure, failure, outcome->failures) {
        mcx_append_safe(sentence, "Could not read %s: %s", failure->name, failure->cause);
        add_sentence(caveats, sentence);
    }
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++) {
        g_autofree char *advice = mcx_loss_advice(&outcome->summary.counters, reason);
        if (advice)
            add_sentence(caveats, g_string_append(sentence, advice));
    }
    mcx_sentences_add_count(
        caveats, outcome->summary.counters.encrypted_messages, "MC message",
        " had encrypted values, which no option opens; the rules that need them stayed silent.");
    if (count_of(outcome, "capture-damaged"))
        g_ptr_array_add(caveats,
                        g_strdup("A capture is cut short or its clock is off: see capture-damaged."));
}

static void add_passed_over(GPtrArray *caveats, const GPtrArray *paths)
{
    const guint most_named = 5;
    g_autoptr(GString) sentence = g_string_new(NULL);
    for (guint i = 0; i < MIN(mcx_list_length(paths), most_named); i++)
        mcx_append_safe(sentence, "%s%s", i ? ", " : "Passed over as no capture: ", (char *)paths->pdata[i]);
    if (mcx_list_length(paths) > most_named)
        mcx_append_count(g_string_append(sentence, " and "), paths->len - most_named, "more file");
    if (sentence->len)
        add_sentence(caveats, sentence);
}

static void add_ignored(GPtrArray *caveats, const McxReportOptions *options)
{
    g_autoptr(GString) sentence = g_string_new(NULL);
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        if (options->ignored[rule])
            mcx_append_safe(sentence, "%s%s",
                            sentence->len ? ", " : "Left out by --ignore: ", mcx_rule_info(rule)->id);
    if (sentence->len)
        add_sentence(caveats, sentence);
}

GPtrArray *mcx_outcome_caveats(const McxOutcome *outcome)
{
    GPtrArray *caveats = g_ptr_array_new_with_free_func(g_free);
    if (checked_nothing(outcome))
        g_ptr_array_add(caveats,
                        g_strdup(outcome->user_absent ? "The input holds no MC message from or for that user."
                                                      : "The input holds no MC message."));
    add_unread(caveats, outcome);

    g_autofree char *gaps = g_strdup_printf(" between captures, %s in all: what happened then is unknown.",
                                            mcx_span_text(outcome->gap_time).text);
    mcx_sentences_add_count(caveats, outcome->gaps, "gap", gaps);
    mcx_sentences_add_count(caveats, count_of(outcome, "undecided"), "check",
                            " stayed undecided, since the captures do not show whether what was due came.");
    mcx_sentences_add_count(caveats, count_of(outcome, "limit-exceeded"), "time",
                            " a limit was hit, and what lay beyond it was not checked.");
    add_passed_over(caveats, outcome->options->passed_over);
    add_ignored(caveats, outcome->options);
    return caveats;
}
