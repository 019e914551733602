/* The report's opening, as plain HTML that needs no script. */
#include "output/html.h"

#include "base/hash.h"
#include "base/list.h"
#include "output/format.h"

enum {
    NAMED = 3 /* users, nodes and clauses that are named before "and so many more" */
};

/* Distinct texts, and how often each came. */
typedef GHashTable Counts;

/* One rule's findings. */
typedef struct {
    const McxHistoryEntry *first;
    McxTime last;
    Counts *users;
    Counts *suspects;
    Counts *clauses;
} RuleSummary;

static Counts *new_counts(void)
{
    return g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
}

static guint count_of(Counts *counts, const char *text)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(counts, text));
}

static void count(Counts *counts, const char *text)
{
    if (text)
        g_hash_table_insert(counts, g_strdup(text), GUINT_TO_POINTER(count_of(counts, text) + 1));
}

static int compare_counts(gconstpointer a, gconstpointer b, gpointer counts)
{
    guint left = count_of(counts, a);
    guint right = count_of(counts, b);
    return left != right ? (left < right) - (left > right) : g_strcmp0(a, b);
}

static void add_finding(RuleSummary *summary, const McxHistory *history, const McxHistoryEntry *entry)
{
    const McxFinding *finding = entry->finding.details;
    if (!summary->first)
        *summary = (RuleSummary){entry, entry->at.time, new_counts(), new_counts(), new_counts()};
    if (mcx_frame_ref_order(&entry->at, &summary->first->at) < 0)
        summary->first = entry;
    summary->last = MAX(summary->last, entry->at.time);

    g_autoptr(GString) suspect = g_string_new(NULL);
    mcx_append_suspect(suspect, finding);
    count(summary->suspects, suspect->str);
    count(summary->users, history->user);
    count(summary->clauses, mcx_clause_text(finding->clause, entry->service));
}

/* Names the commonest. */
static void append_commonest(GString *out, const char *label, Counts *counts, const char *more)
{
    guint size = g_hash_table_size(counts);
    if (!size)
        return;
    mcx_html_printf(out, "<dt>%s</dt><dd>", label);
    gsize start = out->len;
    g_autoptr(GList) texts = g_list_sort_with_data(g_hash_table_get_keys(counts), compare_counts, counts);
    const GList *link = texts;
    for (guint i = 0; link && i < NAMED; i++, link = link->next)
        mcx_append_safe(out, "%s%s", i ? ", " : "", (const char *)link->data);
    if (size > NAMED)
        mcx_append_count(g_string_append(out, " and "), size - NAMED, more);
    mcx_html_escape_from(out, start);
    g_string_append(out, "</dd>");
}

static void append_since(GString *out, const RuleSummary *summary)
{
    const McxFrameRef *at = &summary->first->at;
    if (!at->frame)
        return;
    gsize start = g_string_append(out, "<dt>Since</dt><dd>")->len;
    mcx_append_time(out, at->time);
    mcx_append_safe(out, " UTC (frame %u of %s)", at->frame, at->capture ? at->capture : "the input");
    if (summary->last > at->time) {
        mcx_append_time(g_string_append(out, ", last at "), summary->last);
        g_string_append(out, " UTC");
    }
    mcx_html_escape_from(out, start);
    g_string_append(out, "</dd>");
}

static void append_fault(GString *out, const RuleSummary *summary, guint64 total)
{
    const McxFinding *finding = summary->first->finding.details;
    const McxRuleInfo *info = mcx_rule_info(finding->rule);
    const char *severity = mcx_severity_name(info->severity);
    mcx_html_printf(out, "<article class=\"fault %s\"><div><h2>%s <span class=\"badge %s\">", severity,
                    info->title, severity);
    mcx_append_count(out, total, severity);
    gsize start = g_string_append(out, "</span></h2><p>")->len;
    mcx_append_safe(out, "%s%s", total > 1 ? "The first: " : "", finding->message);
    mcx_html_escape_from(out, start);
    mcx_html_printf(out, " <a href=\"#rule-%s\">%s</a></p></div><dl>", info->id, info->id);
    append_commonest(out, "For", summary->users, "more user");
    append_since(out, summary);
    append_commonest(out, "Look at", summary->suspects, "more node");
    append_commonest(out, "Clause", summary->clauses, "more clause");
    g_string_append(out, "</dl></article>\n");
}

/* The earliest comes first, since later faults often follow from it. */
static int compare_summaries(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = (*(RuleSummary *const *)a)->first;
    const McxHistoryEntry *right = (*(RuleSummary *const *)b)->first;
    int order =
        (int)mcx_finding_severity(right->finding.details) - (int)mcx_finding_severity(left->finding.details);
    return order ? order : mcx_frame_ref_order(&left->at, &right->at);
}

static void append_note(GString *out, const RuleSummary *summary, guint64 total)
{
    const McxFinding *finding = summary->first->finding.details;
    const McxRuleInfo *info = mcx_rule_info(finding->rule);
    g_string_append(out, "<p class=\"aside\"><span class=\"badge note\">");
    mcx_append_count(out, total, "note");
    gsize start = g_string_append(out, "</span> ")->len;
    mcx_append_safe(out, total > 1 ? "%s." : "%s", total > 1 ? info->title : finding->message);
    mcx_html_escape_from(out, start);
    mcx_html_printf(out, " <a href=\"#rule-%s\">%s</a></p>\n", info->id, info->id);
}

static void append_summaries(GString *out, const McxUserHistories *all, const McxOutcome *outcome)
{
    RuleSummary *summaries = g_new0(RuleSummary, mcx_rule_count());
    MCX_FOREACH (const McxHistory, history, all->histories) {
        for (guint i = 0; i < history->entries->len; i++) {
            const McxHistoryEntry *entry = mcx_history_entry(history, i);
            if (entry->kind == MCX_ENTRY_FINDING)
                add_finding(&summaries[entry->finding.details->rule], history, entry);
        }
    }
    g_autoptr(GPtrArray) raised = g_ptr_array_new();
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        if (summaries[rule].first)
            g_ptr_array_add(raised, &summaries[rule]);
    g_ptr_array_sort(raised, compare_summaries);

    MCX_FOREACH (RuleSummary, summary, raised) {
        const McxFinding *finding = summary->first->finding.details;
        if (mcx_finding_severity(finding) == MCX_SEVERITY_NOTE)
            append_note(out, summary, outcome->by_rule[finding->rule]);
        else
            append_fault(out, summary, outcome->by_rule[finding->rule]);
        g_hash_table_unref(summary->users);
        g_hash_table_unref(summary->suspects);
        g_hash_table_unref(summary->clauses);
    }
    g_free(summaries);
}

void mcx_html_append_remarks(GString *out, const char *id, const char *heading, const GPtrArray *sentences)
{
    if (!sentences->len)
        return;
    mcx_html_printf(out, "<section id=\"%s\" class=\"remarks\"><h2>%s</h2><ul>", id, heading);
    MCX_FOREACH (const char, sentence, sentences)
        mcx_html_printf(out, "<li>%s</li>", sentence);
    g_string_append(out, "</ul></section>\n");
}

static void append_headline(GString *out, const McxOutcome *outcome)
{
    static const char *const signs[MCX_VERDICT_COUNT] = {
        [MCX_VERDICT_CLEAN] = "M7 12.5l3.5 3.5L17 9",
        [MCX_VERDICT_INCOMPLETE] = "M9.2 9.4a2.9 2.9 0 1 1 4.4 2.4c-1 .6-1.6 1-1.6 2M12 17v.1",
        [MCX_VERDICT_WARNINGS] = "M12 7v6M12 17v.1",
        [MCX_VERDICT_ERRORS] = "M8.5 8.5l7 7M15.5 8.5l-7 7",
    };
    McxVerdict verdict = mcx_outcome_verdict(outcome);
    mcx_html_printf(
        out,
        "<header class=\"%s\"><svg viewBox=\"0 0 24 24\" width=\"44\" height=\"44\" aria-hidden=\"true\" "
        "fill=\"none\" stroke=\"currentColor\" stroke-width=\"2\" stroke-linecap=\"round\">"
        "<circle cx=\"12\" cy=\"12\" r=\"10.5\"/><path d=\"%s\"/></svg><div><h1>",
        mcx_verdict_name(verdict), signs[verdict]);
    gsize start = out->len;
    mcx_outcome_append_verdict(out, outcome);
    mcx_html_escape_from(out, start);
    start = g_string_append(out, "</h1><p>")->len;
    mcx_outcome_append_input(out, outcome);
    mcx_html_escape_from(out, start);
    g_string_append(out, "</p></div></header>\n");
}

void mcx_html_verdict_append(GString *out, const McxUserHistories *all, const McxOutcome *outcome)
{
    append_headline(out, outcome);
    append_summaries(out, all, outcome);
    g_autoptr(GPtrArray) caveats = mcx_outcome_caveats(outcome);
    if (!caveats->len)
        g_ptr_array_add(caveats, g_strdup("Nothing was hidden, cut off or left undecided."));
    if (!outcome->options->settings->areas)
        g_ptr_array_add(caveats,
                        g_strdup("Positions were not compared with area borders, which the signalling "
                                 "does not carry. --areas gives them."));
    mcx_html_append_remarks(out, "caveats", "What the captures could not show", caveats);
}
