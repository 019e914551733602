#include "evidence/finding_index.h"

#include "base/list.h"
#include "base/text.h"

/* A pcapng option holds 65,535 bytes. */
enum {
    LONGEST_COMMENT = 8000
};

static void free_finding(gpointer data)
{
    McxFindingRef *finding = data;
    g_free(finding->comment);
    g_array_unref(finding->needs);
    g_array_unref(finding->timing);
    g_free(finding);
}

McxFindingIndex mcx_finding_index_of(const McxInput *inputs, guint count)
{
    McxFindingIndex index = {
        .inputs = g_array_new(FALSE, FALSE, sizeof(McxInput)),
        .numbers = g_hash_table_new(NULL, NULL),
        .deps = {g_array_new(FALSE, FALSE, sizeof(McxDepEdge)),
                 g_array_new(FALSE, FALSE, sizeof(McxDepEdge))},
        .users = mcx_result_index_new(),
        .merges = mcx_keys_new(g_free),
        .exchanges = g_array_new(FALSE, FALSE, sizeof(McxUserExchange)),
        .findings = g_ptr_array_new_with_free_func(free_finding),
        .faults = mcx_keys_new(NULL),
        .undecided = mcx_keys_new(NULL),
        .lost = g_ptr_array_new(),
    };
    for (guint i = 0; i < count; i++) {
        gpointer name = (gpointer)g_intern_string(inputs[i].name);
        if (mcx_reader_is_stream(name) || g_hash_table_contains(index.numbers, name))
            continue;
        g_array_append_val(index.inputs, inputs[i]);
        g_hash_table_insert(index.numbers, name, GUINT_TO_POINTER(index.inputs->len));
    }
    return index;
}

void mcx_finding_index_clear(McxFindingIndex *index)
{
    g_array_unref(index->inputs);
    g_hash_table_unref(index->numbers);
    g_array_unref(index->deps.mutual);
    g_array_unref(index->deps.needs);
    mcx_result_index_free(index->users);
    g_hash_table_unref(index->merges);
    g_array_unref(index->exchanges);
    g_ptr_array_unref(index->findings);
    g_hash_table_unref(index->faults);
    g_hash_table_unref(index->undecided);
    g_ptr_array_unref(index->lost);
}

McxDepKey mcx_finding_index_key(const McxFindingIndex *index, const McxFrameRef *ref)
{
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(index->numbers, ref->capture));
    return number && ref->frame ? mcx_key_of_frame(number - 1, ref->frame) : 0;
}

const char *mcx_finding_index_capture(const McxFindingIndex *index, McxDepKey frame)
{
    return g_array_index(index->inputs, McxInput, mcx_key_input(frame)).name;
}

static void note_message(McxFindingIndex *index, const McxResult *result, McxDepKey frame)
{
    McxDepKey exchange = mcx_key_of_exchange(result->exchange);
    mcx_frame_deps_join(&index->deps, frame, exchange);
    if (result->user_id && result->sip->kind == MCX_MESSAGE_REQUEST)
        g_array_append_vals(index->exchanges, &(McxUserExchange){result->user_id, exchange}, 1);
}

static void note_link(McxFindingIndex *index, const McxRelated *link, McxDepKey frame)
{
    McxDepKey earlier = mcx_finding_index_key(index, &link->at);
    if (!earlier)
        return;
    /* Without its reaction a request would look ignored. Links to the state before would lead through all of
     * a user's history, and a finding that rests on that state names it. */
    if (link->relation == MCX_RELATION_REQUEST)
        mcx_frame_deps_join(&index->deps, earlier, frame);
    else if (link->relation != MCX_RELATION_STATE)
        mcx_frame_deps_add_need(&index->deps, frame, earlier);
}

static void note_finding(McxFindingIndex *index, McxRule rule, McxDepKey frame)
{
    if (mcx_rule_info(rule)->severity > MCX_SEVERITY_NOTE)
        mcx_keys_add(index->faults, mcx_key_of_finding(rule, frame));
    if (mcx_rule_is(rule, "undecided") || mcx_rule_is(rule, "ack-unseen"))
        mcx_keys_add(index->undecided, frame);
}

void mcx_finding_index_on_result(const McxResult *result, gpointer data)
{
    McxFindingIndex *index = data;
    McxDepKey frame = mcx_finding_index_key(index, &result->at);
    mcx_result_index_add(index->users, result);
    if (frame && result->merged_id)
        mcx_keys_put(index->merges, result->merged_id, g_memdup2(&result->at, sizeof result->at));
    else if (frame && result->kind == MCX_RESULT_MESSAGE && result->exchange)
        note_message(index, result, frame);
    else if (frame && result->kind == MCX_RESULT_LINK)
        note_link(index, result->link, frame);
    else if (frame && result->kind == MCX_RESULT_FINDING)
        note_finding(index, result->finding->rule, frame);
}

static char *comment_for(const McxResult *result)
{
    const McxRuleInfo *rule = mcx_rule_info(result->finding->rule);
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%s: ", mcx_severity_name(rule->severity));
    mcx_text_append_printable(out, result->finding->message);
    if (out->len > LONGEST_COMMENT)
        g_string_truncate(out,
                          (gsize)(g_utf8_find_prev_char(out->str, out->str + LONGEST_COMMENT) - out->str));
    const char *clause = mcx_clause_text(result->finding->clause, result->service);
    if (clause)
        g_string_append_printf(out, " (%s)", clause);
    g_string_append_printf(out, " [%s]", rule->id);
    return g_string_free(out, FALSE);
}

/* Like mcx_finding_index_key, for a frame that a finding needs. */
static McxDepKey needed_key(McxFindingIndex *index, const McxFrameRef *ref)
{
    McxDepKey key = mcx_finding_index_key(index, ref);
    if (!key && ref->frame && !g_ptr_array_find(index->lost, ref->capture, NULL))
        g_ptr_array_add(index->lost, (gpointer)ref->capture);
    return key;
}

static void add_key(GArray *keys, McxDepKey key)
{
    if (key)
        g_array_append_val(keys, key);
}

static GArray *new_keys(void)
{
    return g_array_new(FALSE, FALSE, sizeof(McxDepKey));
}

void mcx_finding_index_on_finding(const McxResult *result, gpointer data)
{
    McxFindingIndex *index = data;
    McxRule rule = result->finding->rule;
    McxDepKey frame = needed_key(index, &result->at);
    if (!frame || (!mcx_rule_is_error(rule) && ++index->lesser_findings > MCX_EVIDENCE_LESSER_FINDINGS))
        return;
    note_finding(index, rule, frame);

    McxFindingRef finding = {
        rule,       frame,      result->at.time, comment_for(result),
        new_keys(), new_keys(), result->user_id, mcx_user_id(result->service, result->identity)};
    /* Damage is about the file, and a limit may be: their frames need not carry SIP. */
    gboolean is_damage = mcx_rule_is(rule, "capture-damaged");
    add_key(finding.timing, is_damage || mcx_rule_is(rule, "limit-exceeded") ? frame : 0);
    add_key(finding.needs, is_damage ? 0 : frame);
    add_key(finding.needs, mcx_key_of_exchange(result->exchange));
    MCX_FOREACH (const McxRelated, related, result->finding->related)
        add_key(related->relation == MCX_RELATION_COVERAGE ? finding.timing : finding.needs,
                needed_key(index, &related->at));
    g_ptr_array_add(index->findings, g_memdup2(&finding, sizeof finding));
}
