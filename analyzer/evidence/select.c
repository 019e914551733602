#include "evidence/select.h"

#include "base/hash.h"
#include "base/list.h"

/* TRUE when any was new. */
static gboolean add_all(GHashTable *set, const GArray *keys, GHashTable *barred)
{
    gboolean grew = FALSE;
    for (guint i = 0; i < keys->len; i++)
        if (!mcx_keys_get(barred, g_array_index(keys, McxDepKey, i)))
            grew |= mcx_keys_add(set, g_array_index(keys, McxDepKey, i));
    return grew;
}

/* An unanswered request proves something only if its sender is seen to receive SIP at all. */
static gboolean add_signs_of_hearing(const McxPduCollector *dossier, GHashTable *chosen, GHashTable *barred)
{
    g_autoptr(GHashTable) unanswered = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, claim, dossier->ledger->claims)
        if (mcx_rule_is(claim->rule, "ack-missing"))
            mcx_keys_add(unanswered, claim->frame);

    gboolean grew = FALSE;
    g_autoptr(GHashTable) heard = g_hash_table_new(mcx_hash_string, g_str_equal);
    MCX_FOREACH (const McxExportPdu, exhibit, dossier->exhibits) {
        const McxDepKey *first = g_hash_table_lookup(dossier->first_heard, exhibit->packet.source);
        if (first && mcx_keys_get(unanswered, exhibit->frame) && !mcx_keys_get(barred, *first) &&
            !g_hash_table_contains(heard, exhibit->packet.source))
            grew |= mcx_keys_add(chosen, *first);
        g_hash_table_add(heard, (gpointer)exhibit->packet.destination);
    }
    return grew;
}

static void choose(McxPduCollector *dossier, const McxAdjustments *lessons, const McxChoice *choice)
{
    MCX_FOREACH (const McxFindingRef, claim, dossier->ledger->claims) {
        if (mcx_keys_get(lessons->barred, claim->frame))
            continue;
        add_all(choice->chosen, claim->needs, lessons->barred);
        add_all(choice->witnesses, claim->witnesses, lessons->barred);
    }
    mcx_keys_add_all(choice->chosen, lessons->added);
    mcx_frame_deps_complete(dossier->ledger->ties, choice->chosen, lessons->barred);
    mcx_pdu_collector_gather(dossier, choice->chosen);

    /* The first reading also tells which segments and fragments belong together. */
    gboolean grew = add_signs_of_hearing(dossier, choice->chosen, lessons->barred);
    if (mcx_frame_deps_complete(dossier->ledger->ties, choice->chosen, lessons->barred) || grew)
        mcx_pdu_collector_gather(dossier, choice->chosen);
}

static void add_findings(const McxFindingIndex *ledger, const GPtrArray *frames)
{
    g_autoptr(GHashTable) claims = mcx_keys_new((GDestroyNotify)g_ptr_array_unref);
    MCX_FOREACH (McxFindingRef, claim, ledger->claims) {
        if (!mcx_keys_get(claims, claim->frame))
            mcx_keys_put(claims, claim->frame, g_ptr_array_new());
        g_ptr_array_add(mcx_keys_get(claims, claim->frame), claim);
    }
    MCX_FOREACH (McxExportFrame, frame, frames) {
        const GPtrArray *own = mcx_keys_get(claims, frame->key);
        MCX_FOREACH (const McxFindingRef, claim, own)
            /* Another time means that the file was overwritten, as a ring buffer's are. */
            if (claim->time == frame->time)
                g_ptr_array_insert(frame->comments, (int)frame->comments->len - 1, g_strdup(claim->comment));
    }
}

GPtrArray *mcx_select_frames(McxPduCollector *dossier, const McxAdjustments *lessons)
{
    g_autoptr(GHashTable) chosen = mcx_keys_new(NULL);
    g_autoptr(GHashTable) witnesses = mcx_keys_new(NULL);
    McxChoice choice = {chosen, witnesses, lessons->unread};
    choose(dossier, lessons, &choice);
    GPtrArray *frames = mcx_layout_frames(dossier, &choice);
    add_findings(dossier->ledger, frames);
    return frames;
}

gboolean mcx_select_lacks(const McxVerification *trial, const McxFindingRef *claim)
{
    return mcx_rule_is_error(claim->rule) &&
           !mcx_keys_get(trial->accusations, mcx_finding_index_verdict(claim->rule, claim->frame));
}

/* Some frames mean nothing without others, such as a handshake, that are not there. */
static gboolean learn_unread(const McxPduCollector *dossier, const McxVerification *trial,
                             McxAdjustments *lessons)
{
    gboolean learnt = FALSE;
    McxDepKey previous = 0;
    guint count = 0;
    MCX_FOREACH (const McxExportPdu, exhibit, dossier->exhibits) {
        count = exhibit->frame == previous ? count + 1 : 1;
        previous = exhibit->frame;
        if (exhibit->fate == MCX_EXPORT_KEPT &&
            GPOINTER_TO_UINT(mcx_keys_get(trial->messages, exhibit->frame)) < count)
            learnt |= mcx_keys_add(lessons->unread, exhibit->frame);
    }
    return learnt;
}

/* Where the captures had a gap or were blind, this one file seems to show that nothing came. */
static gboolean bar_inventions(const McxFindingIndex *ledger, const McxVerification *trial,
                               gboolean only_doubtful, McxAdjustments *lessons)
{
    g_autoptr(GHashTable) needed = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, claim, ledger->claims)
        if (mcx_rule_is_error(claim->rule))
            add_all(needed, claim->needs, lessons->barred);

    gboolean learnt = FALSE;
    for (guint i = 0; i < trial->invented->len; i++) {
        McxRuleOnFrame invented = g_array_index(trial->invented, McxRuleOnFrame, i);
        gboolean due = only_doubtful ? mcx_keys_get(ledger->doubtful, invented.frame) != NULL
                                     : mcx_rule_is_error(invented.rule);
        if (due && !mcx_keys_get(needed, invented.frame))
            learnt |= mcx_keys_add(lessons->barred, invented.frame);
    }
    if (learnt)
        mcx_frame_deps_add_exchanges(ledger->ties, lessons->barred);
    return learnt;
}

static gboolean widen(const McxFindingIndex *ledger, const McxVerification *trial, McxAdjustments *lessons)
{
    g_autoptr(GHashTable) invented = mcx_keys_new(NULL);
    for (guint i = 0; i < trial->invented->len; i++)
        mcx_keys_add(invented, g_array_index(trial->invented, McxRuleOnFrame, i).frame);
    mcx_frame_deps_add_exchanges(ledger->ties, invented);
    gboolean learnt = mcx_frame_deps_add_users(ledger->ties, invented, lessons->added);
    MCX_FOREACH (const McxFindingRef, claim, ledger->claims)
        if (mcx_select_lacks(trial, claim))
            learnt |= add_all(lessons->added, claim->names, lessons->barred);
    return learnt;
}

gboolean mcx_select_learn(const McxPduCollector *dossier, const McxVerification *trial,
                          McxAdjustments *lessons)
{
    const McxFindingIndex *ledger = dossier->ledger;
    return learn_unread(dossier, trial, lessons) || bar_inventions(ledger, trial, TRUE, lessons) ||
           widen(ledger, trial, lessons) || bar_inventions(ledger, trial, FALSE, lessons);
}
