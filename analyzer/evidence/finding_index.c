#include "evidence/finding_index.h"

#include "base/list.h"
#include "base/text.h"

/* A pcapng option holds 65,535 bytes. */
enum {
    LONGEST_COMMENT = 8000
};

static void free_claim(gpointer data)
{
    McxFindingRef *claim = data;
    g_free(claim->comment);
    g_array_unref(claim->needs);
    g_array_unref(claim->witnesses);
    g_array_unref(claim->names);
    g_free(claim);
}

McxFindingIndex *mcx_finding_index_new(const McxInput *inputs, guint count)
{
    McxFindingIndex *ledger = g_new(McxFindingIndex, 1);
    *ledger = (McxFindingIndex){
        .inputs = g_array_new(FALSE, FALSE, sizeof(McxInput)),
        .numbers = g_hash_table_new(NULL, NULL),
        .ties = mcx_frame_deps_new(),
        .claims = g_ptr_array_new_with_free_func(free_claim),
        .accusations = mcx_keys_new(NULL),
        .doubtful = mcx_keys_new(NULL),
        .lost = g_ptr_array_new(),
    };
    for (guint i = 0; i < count; i++) {
        gpointer name = (gpointer)g_intern_string(inputs[i].name);
        if (mcx_reader_is_stream(name) || g_hash_table_contains(ledger->numbers, name))
            continue;
        g_array_append_val(ledger->inputs, inputs[i]);
        g_hash_table_insert(ledger->numbers, name, GUINT_TO_POINTER(ledger->inputs->len));
    }
    return ledger;
}

void mcx_finding_index_free(McxFindingIndex *ledger)
{
    g_array_unref(ledger->inputs);
    g_hash_table_unref(ledger->numbers);
    mcx_frame_deps_free(ledger->ties);
    g_ptr_array_unref(ledger->claims);
    g_hash_table_unref(ledger->accusations);
    g_hash_table_unref(ledger->doubtful);
    g_ptr_array_unref(ledger->lost);
    g_free(ledger);
}

McxDepKey mcx_finding_index_key(const McxFindingIndex *ledger, const McxFrameRef *place)
{
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(ledger->numbers, place->capture));
    return number && place->frame ? mcx_key_of_frame(number - 1, place->frame) : 0;
}

const char *mcx_finding_index_capture(const McxFindingIndex *ledger, McxDepKey frame)
{
    return g_array_index(ledger->inputs, McxInput, mcx_key_input(frame)).name;
}

McxDepKey mcx_finding_index_verdict(McxRule rule, McxDepKey frame)
{
    return frame * mcx_rule_count() + rule;
}

static void note_step(McxFindingIndex *ledger, const McxResult *record, McxDepKey frame)
{
    McxDepKey exchange = mcx_key_of_exchange(record->exchange);
    mcx_frame_deps_join(ledger->ties, frame, exchange);
    const char *name = record->user ? record->user : record->identity;
    if (name && record->step->kind == MCX_MESSAGE_REQUEST)
        mcx_frame_deps_add_need(ledger->ties, mcx_key_of_name(name), exchange);
}

static void note_link(McxFindingIndex *ledger, const McxRelated *link, McxDepKey frame)
{
    McxDepKey earlier = mcx_finding_index_key(ledger, &link->place);
    if (!earlier)
        return;
    /* Without its reaction a request would look ignored. Links to the state before would lead through all of
     * a user's history, and a finding that rests on that state names it. */
    if (link->relation == MCX_RELATION_REQUEST)
        mcx_frame_deps_join(ledger->ties, earlier, frame);
    else if (link->relation != MCX_RELATION_STATE)
        mcx_frame_deps_add_need(ledger->ties, frame, earlier);
}

static void note_finding(McxFindingIndex *ledger, McxRule rule, McxDepKey frame)
{
    if (mcx_rule_accuses(rule))
        mcx_keys_add(ledger->accusations, mcx_finding_index_verdict(rule, frame));
    if (mcx_rule_is(rule, "undecided") || mcx_rule_is(rule, "ack-unseen"))
        mcx_keys_add(ledger->doubtful, frame);
}

void mcx_finding_index_take_context(const McxResult *record, gpointer data)
{
    McxFindingIndex *ledger = data;
    McxDepKey frame = mcx_finding_index_key(ledger, &record->at);
    if (record->kind == MCX_RESULT_IDENTITY && record->user && record->identity)
        mcx_frame_deps_join(ledger->ties, mcx_key_of_name(record->user), mcx_key_of_name(record->identity));
    else if (frame && record->kind == MCX_RESULT_MESSAGE && record->exchange)
        note_step(ledger, record, frame);
    else if (frame && record->kind == MCX_RESULT_LINK)
        note_link(ledger, record->link, frame);
    else if (frame && record->kind == MCX_RESULT_FINDING)
        note_finding(ledger, record->finding->rule, frame);
}

static char *comment_for(const McxResult *record)
{
    const McxRuleInfo *rule = mcx_rule_info(record->finding->rule);
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%s: ", mcx_severity_name(rule->severity));
    mcx_text_append_printable(out, record->finding->message);
    if (out->len > LONGEST_COMMENT)
        g_string_truncate(out,
                          (gsize)(g_utf8_find_prev_char(out->str, out->str + LONGEST_COMMENT) - out->str));
    const char *clause = mcx_clause_text(record->finding->clause, record->service);
    if (clause)
        g_string_append_printf(out, " (%s)", clause);
    g_string_append_printf(out, " [%s]", rule->id);
    return g_string_free(out, FALSE);
}

/* Like mcx_finding_index_key, for a place that a finding needs. */
static McxDepKey needed_key(McxFindingIndex *ledger, const McxFrameRef *place)
{
    McxDepKey key = mcx_finding_index_key(ledger, place);
    if (!key && place->frame && !g_ptr_array_find(ledger->lost, place->capture, NULL))
        g_ptr_array_add(ledger->lost, (gpointer)place->capture);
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

void mcx_finding_index_take_finding(const McxResult *record, gpointer data)
{
    McxFindingIndex *ledger = data;
    McxRule rule = record->finding->rule;
    McxDepKey frame = needed_key(ledger, &record->at);
    if (!frame || (!mcx_rule_is_error(rule) && ++ledger->lesser_findings > MCX_EVIDENCE_LESSER_FINDINGS))
        return;
    note_finding(ledger, rule, frame);

    McxFindingRef claim = {rule,       frame,      record->at.time, comment_for(record),
                           new_keys(), new_keys(), new_keys()};
    /* Damage is about the file, and not about what the frame carries. */
    add_key(mcx_rule_is(rule, "capture-damaged") ? claim.witnesses : claim.needs, frame);
    add_key(claim.needs, record->exchange ? mcx_key_of_exchange(record->exchange) : 0);
    MCX_FOREACH (const McxRelated, related, record->finding->related)
        add_key(related->relation == MCX_RELATION_COVERAGE ? claim.witnesses : claim.needs,
                needed_key(ledger, &related->place));
    add_key(claim.names, record->user ? mcx_key_of_name(record->user) : 0);
    add_key(claim.names, record->identity ? mcx_key_of_name(record->identity) : 0);
    g_ptr_array_add(ledger->claims, g_memdup2(&claim, sizeof claim));
}
