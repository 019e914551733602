#include "evidence/select.h"

#include "base/hash.h"
#include "base/list.h"

/* TRUE when any was new. */
static gboolean add_all(GHashTable *set, const GArray *keys, GHashTable *excluded)
{
    gboolean grew = FALSE;
    for (guint i = 0; i < keys->len; i++)
        if (!mcx_keys_get(excluded, g_array_index(keys, McxDepKey, i)))
            grew |= mcx_keys_add(set, g_array_index(keys, McxDepKey, i));
    return grew;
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

static void choose(McxPduCollector *collector, const McxAdjustments *adjustments, const McxChoice *choice)
{
    MCX_FOREACH (const McxFindingRef, finding, collector->index->findings) {
        if (mcx_keys_get(adjustments->excluded, finding->frame))
            continue;
        add_all(choice->chosen, finding->needs, adjustments->excluded);
        /* The finding is listed under an MC ID that only a later frame shows. */
        const McxFrameRef *merge = mcx_keys_get(collector->index->merges, finding->identity_id);
        McxDepKey later =
            merge && merge->time > finding->time ? mcx_finding_index_key(collector->index, merge) : 0;
        if (later && !mcx_keys_get(adjustments->excluded, later))
            mcx_keys_add(choice->chosen, later);
        add_all(choice->timing, finding->timing, adjustments->excluded);
    }
    mcx_keys_add_all(choice->chosen, adjustments->added);
    mcx_frame_deps_complete(collector->index->deps, choice->chosen, adjustments->excluded);
    mcx_pdu_collector_gather(collector, choice->chosen);

    /* The first reading also tells which segments and fragments belong together. */
    gboolean grew = add_received_sip(collector, choice->chosen, adjustments->excluded);
    if (mcx_frame_deps_complete(collector->index->deps, choice->chosen, adjustments->excluded) || grew)
        mcx_pdu_collector_gather(collector, choice->chosen);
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

GPtrArray *mcx_select_frames(McxPduCollector *collector, const McxAdjustments *adjustments)
{
    g_autoptr(GHashTable) chosen = mcx_keys_new(NULL);
    g_autoptr(GHashTable) timing = mcx_keys_new(NULL);
    McxChoice choice = {chosen, timing, adjustments->unread};
    choose(collector, adjustments, &choice);
    GPtrArray *frames = mcx_layout_frames(collector, &choice);
    add_findings(collector->index, frames);
    return frames;
}

gboolean mcx_select_lacks(const McxVerification *verification, const McxFindingRef *finding)
{
    return mcx_rule_is_error(finding->rule) &&
           !mcx_keys_get(verification->faults, mcx_key_of_finding(finding->rule, finding->frame));
}

/* Some frames mean nothing without others, such as a handshake, that are not there. */
static gboolean note_unread(const McxPduCollector *collector, const McxVerification *verification,
                            McxAdjustments *adjustments)
{
    gboolean changed = FALSE;
    McxDepKey previous = 0;
    guint count = 0;
    MCX_FOREACH (const McxExportPdu, pdu, collector->pdus) {
        count = pdu->frame == previous ? count + 1 : 1;
        previous = pdu->frame;
        if (pdu->mode == MCX_EXPORT_KEPT &&
            GPOINTER_TO_UINT(mcx_keys_get(verification->messages, pdu->frame)) < count)
            changed |= mcx_keys_add(adjustments->unread, pdu->frame);
    }
    return changed;
}

/* Where the captures had a gap or could not be read, this one file seems to show that nothing came. */
static gboolean exclude_spurious(const McxFindingIndex *index, const McxVerification *verification,
                                 gboolean only_undecided, McxAdjustments *adjustments)
{
    g_autoptr(GHashTable) needed = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_rule_is_error(finding->rule))
            add_all(needed, finding->needs, adjustments->excluded);

    gboolean changed = FALSE;
    for (guint i = 0; i < verification->spurious->len; i++) {
        McxRuleOnFrame spurious = g_array_index(verification->spurious, McxRuleOnFrame, i);
        gboolean due = only_undecided ? mcx_keys_get(index->undecided, spurious.frame) != NULL
                                      : mcx_rule_is_error(spurious.rule);
        if (due && !mcx_keys_get(needed, spurious.frame))
            changed |= mcx_keys_add(adjustments->excluded, spurious.frame);
    }
    if (changed)
        mcx_frame_deps_add_exchanges(index->deps, adjustments->excluded);
    return changed;
}

static guint64 resolve_user(const McxFindingIndex *index, guint64 id)
{
    const McxKnownUser *user = mcx_result_index_user(index->users, id);
    return user ? user->id : id;
}

/* Adds all exchanges of the users whose findings the draft got wrong. */
static gboolean widen(const McxFindingIndex *index, const McxVerification *verification,
                      McxAdjustments *adjustments)
{
    g_autoptr(GHashTable) wrong = mcx_keys_new(NULL);
    for (guint i = 0; i < verification->spurious->len; i++)
        mcx_keys_add(wrong, g_array_index(verification->spurious, McxRuleOnFrame, i).frame);
    mcx_frame_deps_add_exchanges(index->deps, wrong);

    g_autoptr(GHashTable) users = mcx_keys_new(NULL);
    const McxUserExchange *all = (const McxUserExchange *)index->exchanges->data;
    for (guint i = 0; i < index->exchanges->len; i++)
        if (mcx_keys_get(wrong, all[i].exchange))
            mcx_keys_add(users, resolve_user(index, all[i].user_id));
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_select_lacks(verification, finding))
            mcx_keys_add(users, resolve_user(index, finding->user_id));

    gboolean changed = FALSE;
    for (guint i = 0; i < index->exchanges->len; i++)
        if (mcx_keys_get(users, resolve_user(index, all[i].user_id)) &&
            !mcx_keys_get(adjustments->excluded, all[i].exchange))
            changed |= mcx_keys_add(adjustments->added, all[i].exchange);
    return changed;
}

gboolean mcx_select_adjust(const McxPduCollector *collector, const McxVerification *verification,
                           McxAdjustments *adjustments)
{
    const McxFindingIndex *index = collector->index;
    return note_unread(collector, verification, adjustments) ||
           exclude_spurious(index, verification, TRUE, adjustments) ||
           widen(index, verification, adjustments) ||
           exclude_spurious(index, verification, FALSE, adjustments);
}
