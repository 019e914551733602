#include "output/html_verdict.h"

#include "base/hash.h"
#include "base/list.h"
#include "output/format.h"
#include "output/html_escape.h"

enum {
    NAMED = 3
}; /* users, nodes and clauses that are named before "and so many more" */

/* Distinct texts, and how often each came. */
typedef GHashTable Tally;

/* One rule's findings. */
typedef struct {
    const McxHistoryEntry *first;
    McxTime last;
    Tally *users;
    Tally *suspects;
    Tally *clauses;
} Fault;

static Tally *new_tally(void)
{
    return g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
}

static guint count_of(Tally *tally, const char *text)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(tally, text));
}

static void count(Tally *tally, const char *text)
{
    if (text)
        g_hash_table_insert(tally, g_strdup(text), GUINT_TO_POINTER(count_of(tally, text) + 1));
}

static int compare_counts(gconstpointer a, gconstpointer b, gpointer tally)
{
    guint left = count_of(tally, a);
    guint right = count_of(tally, b);
    return left != right ? (left < right) - (left > right) : g_strcmp0(a, b);
}

static void add_finding(Fault *fault, const McxHistory *history, const McxHistoryEntry *entry)
{
    const McxFinding *finding = entry->found.finding;
    if (!fault->first)
        *fault = (Fault){entry, entry->at.time, new_tally(), new_tally(), new_tally()};
    if (mcx_frame_ref_order(&entry->at, &fault->first->at) < 0)
        fault->first = entry;
    fault->last = MAX(fault->last, entry->at.time);

    g_autoptr(GString) suspect = g_string_new(NULL);
    mcx_append_suspect(suspect, finding);
    count(fault->suspects, suspect->str);
    count(fault->users, history->user);
    count(fault->clauses, mcx_clause_text(finding->clause, entry->service));
}

static void clear_fault(Fault *fault)
{
    g_clear_pointer(&fault->users, g_hash_table_unref);
    g_clear_pointer(&fault->suspects, g_hash_table_unref);
    g_clear_pointer(&fault->clauses, g_hash_table_unref);
}

/* Names the commonest. */
static void append_tally(GString *out, const char *label, Tally *tally, const char *more)
{
    guint size = g_hash_table_size(tally);
    if (!size)
        return;
    mcx_html_printf(out, "<dt>%s</dt><dd>", label);
    gsize start = out->len;
    g_autoptr(GList) texts = g_list_sort_with_data(g_hash_table_get_keys(tally), compare_counts, tally);
    const GList *link = texts;
    for (guint i = 0; link && i < NAMED; i++, link = link->next)
        mcx_append_safe(out, "%s%s", i ? ", " : "", (const char *)link->data);
    if (size > NAMED)
        mcx_append_count(g_string_append(out, " and "), size - NAMED, more);
    mcx_html_escape_from(out, start);
    g_string_append(out, "</dd>");
}

static void append_since(GString *out, const Fault *fault)
{
    const McxFrameRef *at = &fault->first->at;
    if (!at->frame)
        return;
    gsize start = g_string_append(out, "<dt>Since</dt><dd>")->len;
    mcx_append_time(out, at->time);
    mcx_append_safe(out, " UTC (frame %u of %s)", at->frame, at->capture ? at->capture : "the input");
    if (fault->last > at->time) {
        mcx_append_time(g_string_append(out, ", last at "), fault->last);
        g_string_append(out, " UTC");
    }
    mcx_html_escape_from(out, start);
    g_string_append(out, "</dd>");
}

static void append_fault(GString *out, const Fault *fault, guint64 total)
{
    const McxFinding *finding = fault->first->found.finding;
    const McxRuleInfo *info = mcx_rule_info(finding->rule);
    const char *severity = mcx_severity_name(info->severity);
    mcx_html_printf(out, "<article class=\"fault %s\"><div><h2>%s <span class=\"badge %s\">", severity,
                    info->title, severity);
    mcx_append_count(out, total, severity);
    gsize start = g_string_append(out, "</span></h2><p>")->len;
    mcx_append_safe(out, "%s%s", total > 1 ? "The first: " : "", finding->message);
    mcx_html_escape_from(out, start);
    mcx_html_printf(out, " <a href=\"#rule-%s\">%s</a></p></div><dl>", info->id, info->id);
    append_tally(out, "For", fault->users, "more user");
    append_since(out, fault);
    append_tally(out, "Look at", fault->suspects, "more node");
    append_tally(out, "Clause", fault->clauses, "more clause");
    g_string_append(out, "</dl></article>\n");
}

/* The earliest comes first, since later faults often follow from it. */
static int compare_faults(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = (*(Fault *const *)a)->first;
    const McxHistoryEntry *right = (*(Fault *const *)b)->first;
    int order =
        (int)mcx_finding_severity(right->found.finding) - (int)mcx_finding_severity(left->found.finding);
    return order ? order : mcx_frame_ref_order(&left->at, &right->at);
}

static void append_note(GString *out, const Fault *fault, guint64 total)
{
    const McxFinding *finding = fault->first->found.finding;
    const McxRuleInfo *info = mcx_rule_info(finding->rule);
    g_string_append(out, "<p class=\"aside\"><span class=\"badge note\">");
    mcx_append_count(out, total, "note");
    gsize start = g_string_append(out, "</span> ")->len;
    mcx_append_safe(out, total > 1 ? "%s." : "%s", total > 1 ? info->title : finding->message);
    mcx_html_escape_from(out, start);
    mcx_html_printf(out, " <a href=\"#rule-%s\">%s</a></p>\n", info->id, info->id);
}

static void append_faults(GString *out, const McxUserHistories *chronicle, const McxOutcome *outcome)
{
    g_autofree Fault *faults = g_new0(Fault, mcx_rule_count());
    MCX_FOREACH (const McxHistory, history, chronicle->histories) {
        for (guint i = 0; i < history->entries->len; i++) {
            const McxHistoryEntry *entry = mcx_history_entry(history, i);
            if (entry->kind == MCX_ENTRY_FINDING)
                add_finding(&faults[entry->found.finding->rule], history, entry);
        }
    }
    g_autoptr(GPtrArray) raised = g_ptr_array_new();
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        if (faults[rule].first)
            g_ptr_array_add(raised, &faults[rule]);
    g_ptr_array_sort(raised, compare_faults);

    MCX_FOREACH (Fault, fault, raised) {
        const McxFinding *finding = fault->first->found.finding;
        if (mcx_finding_severity(finding) == MCX_SEVERITY_NOTE)
            append_note(out, fault, outcome->by_rule[finding->rule]);
        else
            append_fault(out, fault, outcome->by_rule[finding->rule]);
        clear_fault(fault);
    }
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

void mcx_html_verdict_append(GString *out, const McxUserHistories *chronicle, const McxOutcome *outcome)
{
    append_headline(out, outcome);
    append_faults(out, chronicle, outcome);
    g_autoptr(GPtrArray) caveats = mcx_outcome_caveats(outcome);
    if (!caveats->len)
        g_ptr_array_add(caveats, g_strdup("Nothing was hidden, cut off or left undecided."));
    if (!mcx_outcome_areas(outcome))
        g_ptr_array_add(caveats,
                        g_strdup("Positions were not compared with area borders, which the signalling "
                                 "does not carry. --areas gives them."));
    mcx_html_append_remarks(out, "caveats", "What the captures could not show", caveats);
}
