#include "evidence/remarks.h"

#include "base/list.h"

enum {
    MOST_NAMED = 5
};

/* One remark about any number of frames. */
typedef struct {
    const McxFindingIndex *ledger;
    GString *names;
    guint count;
} Listing;

static void list(Listing *listing, McxDepKey frame, const char *rule)
{
    if (++listing->count > MOST_NAMED)
        return;
    g_string_append_printf(listing->names, "%s%s:%u", listing->count > 1 ? ", " : "",
                           mcx_finding_index_capture(listing->ledger, frame), mcx_key_number(frame));
    if (rule)
        g_string_append_printf(listing->names, " [%s]", rule);
}

static void conclude(Listing *listing, GPtrArray *remarks, const char *text)
{
    if (listing->count > MOST_NAMED)
        g_string_append_printf(listing->names, " and %u more", listing->count - MOST_NAMED);
    if (listing->count)
        g_ptr_array_add(remarks, g_strdup_printf("%s: %s", text, listing->names->str));
    g_string_truncate(listing->names, 0);
    listing->count = 0;
}

static void list_fate(Listing *listing, const McxPduCollector *dossier, McxExportMode fate)
{
    MCX_FOREACH (const McxExportPdu, exhibit, dossier->exhibits)
        if (exhibit->fate == fate)
            list(listing, exhibit->frame, NULL);
}

static void add_lost_captures(const McxFindingIndex *ledger, const McxAdjustments *lessons,
                              const McxPduCollector *dossier, const GPtrArray *frames, GPtrArray *remarks)
{
    MCX_FOREACH (const char, name, ledger->lost)
        g_ptr_array_add(remarks,
                        mcx_reader_is_stream(name)
                            ? g_strdup_printf("left out the frames of %s: a stream cannot be read again. "
                                              "Save it to a file first",
                                              g_str_equal(name, "-") ? "standard input" : name)
                            : g_strdup_printf("left out the frames of %s: name that capture on the "
                                              "command line, as the case file holds no frames",
                                              name));

    g_autoptr(GHashTable) found = mcx_keys_new(NULL);
    MCX_FOREACH (McxExportFrame, frame, frames)
        mcx_keys_put(found, frame->key, &frame->time);
    MCX_FOREACH (McxExportPdu, exhibit, dossier->exhibits)
        mcx_keys_put(found, exhibit->frame, &exhibit->time);
    g_autoptr(GHashTable) reported = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, claim, ledger->claims) {
        const McxTime *time = mcx_keys_get(found, claim->frame);
        if ((!time || *time != claim->time) && !mcx_keys_get(lessons->barred, claim->frame) &&
            mcx_keys_add(reported, mcx_key_input(claim->frame)))
            g_ptr_array_add(remarks, g_strdup_printf("left out findings of %s: it is gone or has changed",
                                                     mcx_finding_index_capture(ledger, claim->frame)));
    }
}

void mcx_remarks_add(const McxPduCollector *dossier, const McxAdjustments *lessons,
                     const McxVerification *trial, const GPtrArray *frames, GPtrArray *remarks)
{
    const McxFindingIndex *ledger = dossier->ledger;
    add_lost_captures(ledger, lessons, dossier, frames, remarks);
    if (!ledger->claims->len && !ledger->lost->len)
        g_ptr_array_add(remarks, g_strdup("has no frames, since no finding is about one"));
    if (ledger->lesser_findings > MCX_EVIDENCE_LESSER_FINDINGS)
        g_ptr_array_add(remarks,
                        g_strdup_printf("shows all errors, but only the first %d of %u warnings and notes",
                                        MCX_EVIDENCE_LESSER_FINDINGS, ledger->lesser_findings));

    g_autoptr(GString) names = g_string_new(NULL);
    Listing listing = {ledger, names};
    list_fate(&listing, dossier, MCX_EXPORT_WITHHELD);
    conclude(
        &listing, remarks,
        "left out messages with a token or key that cannot be replaced, in a compressed or encoded body");
    list_fate(&listing, dossier, MCX_EXPORT_EXPORTED);
    conclude(
        &listing, remarks,
        "left out frames that are encrypted, masked or unreadable alone, and gives their SIP messages in "
        "clear text instead");
    MCX_FOREACH (const McxFindingRef, claim, ledger->claims)
        if (mcx_keys_get(lessons->barred, claim->frame))
            list(&listing, claim->frame, mcx_rule_info(claim->rule)->id);
    conclude(&listing, remarks,
             "left out findings that would look like faults without the rest of the captures");
    MCX_FOREACH (const McxFindingRef, claim, ledger->claims)
        if (mcx_select_lacks(trial, claim))
            list(&listing, claim->frame, mcx_rule_info(claim->rule)->id);
    conclude(&listing, remarks, "analysed alone, it does not give these errors");
    for (guint i = 0; i < trial->invented->len; i++) {
        const McxRuleOnFrame *invented = &g_array_index(trial->invented, McxRuleOnFrame, i);
        list(&listing, invented->frame, mcx_rule_info(invented->rule)->id);
    }
    conclude(&listing, remarks, "analysed alone, it gives findings that the whole captures do not bear out");
}
