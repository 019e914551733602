/* Which frames a draft needs, and what the next should do better. */
#include "evidence/draft.h"

#include "base/hash.h"
#include "base/list.h"

static void add_all(GHashTable *set, const GArray *keys, GHashTable *excluded)
{
    for (guint i = 0; i < keys->len; i++)
        if (!mcx_keys_get(excluded, g_array_index(keys, McxDepKey, i)))
            mcx_keys_add(set, g_array_index(keys, McxDepKey, i));
}

/* An unanswered request proves something only if its sender is seen to receive SIP at all. */
static gboolean add_received_sip(const McxPduCollector *collector, GHashTable *chosen, GHashTable *excluded)
{
    g_autoptr(GHashTable) unanswered = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, finding, collector->index->findings)
        if (mcx_rule_is(finding->rule, "ack-missing"))
            mcx_keys_add(unanswered, finding->frame);

    gboolean grew = FALSE;
    g_autoptr(GHashTable) receivers = g_hash_table_new(mcx_hash_string, g_str_equal);
    MCX_FOREACH (const McxExportPdu, pdu, collector->pdus) {
        const McxDepKey *first = g_hash_table_lookup(collector->first_received, pdu->sip.source);
        if (first && mcx_keys_get(unanswered, pdu->frame) && !mcx_keys_get(excluded, *first) &&
            !g_hash_table_contains(receivers, pdu->sip.source))
            grew |= mcx_keys_add(chosen, *first);
        g_hash_table_add(receivers, (gpointer)pdu->sip.destination);
    }
    return grew;
}

static void choose(McxDraft *draft, GHashTable *chosen, GHashTable *timing)
{
    McxPduCollector *collector = &draft->collector;
    MCX_FOREACH (const McxFindingRef, finding, collector->index->findings) {
        if (mcx_keys_get(draft->excluded, finding->frame))
            continue;
        add_all(chosen, finding->needs, draft->excluded);
        /* The finding is listed under an MC ID that only a later frame shows. */
        const McxFrameRef *merge = mcx_keys_get(collector->index->merges, finding->identity_id);
        McxDepKey later =
            merge && merge->time > finding->time ? mcx_finding_index_key(collector->index, merge) : 0;
        if (later && !mcx_keys_get(draft->excluded, later))
            mcx_keys_add(chosen, later);
        add_all(timing, finding->timing, draft->excluded);
    }
    mcx_keys_add_all(chosen, draft->added);
    mcx_frame_deps_complete(&collector->index->deps, chosen, draft->excluded);
    mcx_pdu_collector_gather(collector, chosen);

    /* The first reading also tells which segments and fragments belong together. */
    gboolean grew = add_received_sip(collector, chosen, draft->excluded);
    if (mcx_frame_deps_complete(&collector->index->deps, chosen, draft->excluded) || grew)
        mcx_pdu_collector_gather(collector, chosen);
}

static void add_findings(const McxFindingIndex *index, const GPtrArray *frames)
{
    g_autoptr(GHashTable) findings = mcx_keys_new((GDestroyNotify)g_ptr_array_unref);
    MCX_FOREACH (McxFindingRef, finding, index->findings) {
        if (!mcx_keys_get(findings, finding->frame))
            mcx_keys_put(findings, finding->frame, g_ptr_array_new());
        g_ptr_array_add(mcx_keys_get(findings, finding->frame), finding);
    }
    MCX_FOREACH (McxExportFrame, frame, frames) {
        const GPtrArray *own = mcx_keys_get(findings, frame->key);
        MCX_FOREACH (const McxFindingRef, finding, own)
            /* Another time means that the file was overwritten, as a ring buffer's are. */
            if (finding->time == frame->out.time)
                g_ptr_array_insert(frame->out.comments, (int)frame->out.comments->len - 1,
                                   g_strdup(finding->comment));
    }
}

void mcx_draft_select(McxDraft *draft)
{
    g_autoptr(GHashTable) chosen = mcx_keys_new(NULL);
    g_autoptr(GHashTable) timing = mcx_keys_new(NULL);
    choose(draft, chosen, timing);
    mcx_draft_lay_out(draft, chosen, timing);
    add_findings(draft->collector.index, draft->frames);
}

gboolean mcx_draft_lacks(const McxDraft *draft, const McxFindingRef *finding)
{
    return mcx_rule_is_error(finding->rule) &&
           !mcx_keys_get(draft->faults, mcx_key_of_finding(finding->rule, finding->frame));
}

/* Some frames mean nothing without others, such as a handshake, that are not there. */
static gboolean note_unread(McxDraft *draft)
{
    gboolean changed = FALSE;
    McxDepKey previous = 0;
    guint count = 0;
    MCX_FOREACH (const McxExportPdu, pdu, draft->collector.pdus) {
        count = pdu->frame == previous ? count + 1 : 1;
        previous = pdu->frame;
        if (pdu->mode == MCX_EXPORT_KEPT &&
            GPOINTER_TO_UINT(mcx_keys_get(draft->messages, pdu->frame)) < count)
            changed |= mcx_keys_add(draft->unread, pdu->frame);
    }
    return changed;
}

/* Where the captures had a gap or could not be read, this one file seems to show that nothing came. */
static gboolean exclude_spurious(McxDraft *draft, const McxFindingIndex *index, gboolean only_undecided)
{
    g_autoptr(GHashTable) needed = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_rule_is_error(finding->rule))
            add_all(needed, finding->needs, draft->excluded);

    gboolean changed = FALSE;
    MCX_FOREACH (const McxRuleOnFrame, spurious, draft->spurious) {
        gboolean due = only_undecided ? mcx_keys_get(index->undecided, spurious->frame) != NULL
                                      : mcx_rule_is_error(spurious->rule);
        if (due && !mcx_keys_get(needed, spurious->frame))
            changed |= mcx_keys_add(draft->excluded, spurious->frame);
    }
    if (changed)
        mcx_frame_deps_add_exchanges(&index->deps, draft->excluded);
    return changed;
}

static guint64 resolve_user(const McxFindingIndex *index, guint64 id)
{
    const McxKnownUser *user = mcx_result_index_user(index->users, id);
    return user ? user->id : id;
}

/* Adds all exchanges of the users whose findings the draft got wrong. */
static gboolean widen(McxDraft *draft, const McxFindingIndex *index)
{
    g_autoptr(GHashTable) wrong = mcx_keys_new(NULL);
    MCX_FOREACH (const McxRuleOnFrame, spurious, draft->spurious)
        mcx_keys_add(wrong, spurious->frame);
    mcx_frame_deps_add_exchanges(&index->deps, wrong);

    g_autoptr(GHashTable) users = mcx_keys_new(NULL);
    const McxUserExchange *all = (const McxUserExchange *)index->exchanges->data;
    for (guint i = 0; i < index->exchanges->len; i++)
        if (mcx_keys_get(wrong, all[i].exchange))
            mcx_keys_add(users, resolve_user(index, all[i].user_id));
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_draft_lacks(draft, finding))
            mcx_keys_add(users, resolve_user(index, finding->user_id));

    gboolean changed = FALSE;
    for (guint i = 0; i < index->exchanges->len; i++)
        if (mcx_keys_get(users, resolve_user(index, all[i].user_id)) &&
            !mcx_keys_get(draft->excluded, all[i].exchange))
            changed |= mcx_keys_add(draft->added, all[i].exchange);
    return changed;
}

gboolean mcx_draft_adjust(McxDraft *draft)
{
    const McxFindingIndex *index = draft->collector.index;
    return note_unread(draft) || exclude_spurious(draft, index, TRUE) || widen(draft, index) ||
           exclude_spurious(draft, index, FALSE);
}
