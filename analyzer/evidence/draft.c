#include "evidence/draft.h"

#include "base/hash.h"
#include "base/list.h"

/* TRUE when any was new. */
static gboolean add_all(GHashTable *set, const GArray *keys, GHashTable *barred)
{
    gboolean grew = FALSE;
    for (guint i = 0; i < keys->len; i++)
        if (!mcx_keys_get(barred, g_array_index(keys, McxKey, i)))
            grew |= mcx_keys_add(set, g_array_index(keys, McxKey, i));
    return grew;
}

/* An unanswered request proves something only if its sender is seen to receive SIP at all. */
static gboolean add_signs_of_hearing(const McxDossier *dossier, GHashTable *chosen, GHashTable *barred)
{
    g_autoptr(GHashTable) unanswered = mcx_keys_new(NULL);
    MCX_FOREACH (const McxClaim, claim, dossier->ledger->claims)
        if (claim->rule == MCX_RULE_ACK_MISSING)
            mcx_keys_add(unanswered, claim->frame);

    gboolean grew = FALSE;
    g_autoptr(GHashTable) heard = g_hash_table_new(mcx_hash_string, g_str_equal);
    MCX_FOREACH (const McxExhibit, exhibit, dossier->exhibits) {
        const McxKey *first = g_hash_table_lookup(dossier->first_heard, exhibit->packet.source);
        if (first && mcx_keys_get(unanswered, exhibit->frame) && !mcx_keys_get(barred, *first) &&
            !g_hash_table_contains(heard, exhibit->packet.source))
            grew |= mcx_keys_add(chosen, *first);
        g_hash_table_add(heard, (gpointer)exhibit->packet.destination);
    }
    return grew;
}

static void choose(McxDossier *dossier, const McxLessons *lessons, const McxChoice *choice)
{
    MCX_FOREACH (const McxClaim, claim, dossier->ledger->claims) {
        if (mcx_keys_get(lessons->barred, claim->frame))
            continue;
        add_all(choice->chosen, claim->needs, lessons->barred);
        add_all(choice->witnesses, claim->witnesses, lessons->barred);
    }
    mcx_keys_add_all(choice->chosen, lessons->added);
    mcx_ties_complete(dossier->ledger->ties, choice->chosen, lessons->barred);
    mcx_dossier_gather(dossier, choice->chosen);

    /* The first reading also tells which segments and fragments belong together. */
    gboolean grew = add_signs_of_hearing(dossier, choice->chosen, lessons->barred);
    if (mcx_ties_complete(dossier->ledger->ties, choice->chosen, lessons->barred) || grew)
        mcx_dossier_gather(dossier, choice->chosen);
}

static void add_findings(const McxLedger *ledger, const GPtrArray *frames)
{
    g_autoptr(GHashTable) claims = mcx_keys_new((GDestroyNotify)g_ptr_array_unref);
    MCX_FOREACH (McxClaim, claim, ledger->claims) {
        if (!mcx_keys_get(claims, claim->frame))
            mcx_keys_put(claims, claim->frame, g_ptr_array_new());
        g_ptr_array_add(mcx_keys_get(claims, claim->frame), claim);
    }
    MCX_FOREACH (McxClip, frame, frames) {
        const GPtrArray *own = mcx_keys_get(claims, frame->key);
        MCX_FOREACH (const McxClaim, claim, own)
            /* Another time means that the file was overwritten, as a ring buffer's are. */
            if (claim->time == frame->time)
                g_ptr_array_insert(frame->comments, (int)frame->comments->len - 1, g_strdup(claim->comment));
    }
}

GPtrArray *mcx_draft_frames(McxDossier *dossier, const McxLessons *lessons)
{
    g_autoptr(GHashTable) chosen = mcx_keys_new(NULL);
    g_autoptr(GHashTable) witnesses = mcx_keys_new(NULL);
    McxChoice choice = {chosen, witnesses, lessons->unread};
    choose(dossier, lessons, &choice);
    GPtrArray *frames = mcx_layout_frames(dossier, &choice);
    add_findings(dossier->ledger, frames);
    return frames;
}

gboolean mcx_draft_lacks(const McxTrial *trial, const McxClaim *claim)
{
    return mcx_rule_is_error(claim->rule) &&
           !mcx_keys_get(trial->accusations, mcx_ledger_verdict(claim->rule, claim->frame));
}

/* Some frames mean nothing without others, such as a handshake, that are not there. */
static gboolean learn_unread(const McxDossier *dossier, const McxTrial *trial, McxLessons *lessons)
{
    gboolean learnt = FALSE;
    McxKey previous = 0;
    guint count = 0;
    MCX_FOREACH (const McxExhibit, exhibit, dossier->exhibits) {
        count = exhibit->frame == previous ? count + 1 : 1;
        previous = exhibit->frame;
        if (exhibit->fate == MCX_FATE_KEPT &&
            GPOINTER_TO_UINT(mcx_keys_get(trial->messages, exhibit->frame)) < count)
            learnt |= mcx_keys_add(lessons->unread, exhibit->frame);
    }
    return learnt;
}

/* Where the captures had a gap or were blind, this one file seems to show that nothing came. */
static gboolean bar_inventions(const McxLedger *ledger, const McxTrial *trial, gboolean only_doubtful,
                               McxLessons *lessons)
{
    g_autoptr(GHashTable) needed = mcx_keys_new(NULL);
    MCX_FOREACH (const McxClaim, claim, ledger->claims)
        if (mcx_rule_is_error(claim->rule))
            add_all(needed, claim->needs, lessons->barred);

    gboolean learnt = FALSE;
    for (guint i = 0; i < trial->invented->len; i++) {
        McxVerdict invented = g_array_index(trial->invented, McxVerdict, i);
        gboolean due = only_doubtful ? mcx_keys_get(ledger->doubtful, invented.frame) != NULL
                                     : mcx_rule_is_error(invented.rule);
        if (due && !mcx_keys_get(needed, invented.frame))
            learnt |= mcx_keys_add(lessons->barred, invented.frame);
    }
    if (learnt)
        mcx_ties_add_exchanges(ledger->ties, lessons->barred);
    return learnt;
}

static gboolean widen(const McxLedger *ledger, const McxTrial *trial, McxLessons *lessons)
{
    g_autoptr(GHashTable) invented = mcx_keys_new(NULL);
    for (guint i = 0; i < trial->invented->len; i++)
        mcx_keys_add(invented, g_array_index(trial->invented, McxVerdict, i).frame);
    mcx_ties_add_exchanges(ledger->ties, invented);
    gboolean learnt = mcx_ties_add_users(ledger->ties, invented, lessons->added);
    MCX_FOREACH (const McxClaim, claim, ledger->claims)
        if (mcx_draft_lacks(trial, claim))
            learnt |= add_all(lessons->added, claim->names, lessons->barred);
    return learnt;
}

gboolean mcx_draft_learn(const McxDossier *dossier, const McxTrial *trial, McxLessons *lessons)
{
    const McxLedger *ledger = dossier->ledger;
    return learn_unread(dossier, trial, lessons) || bar_inventions(ledger, trial, TRUE, lessons) ||
           widen(ledger, trial, lessons) || bar_inventions(ledger, trial, FALSE, lessons);
}
