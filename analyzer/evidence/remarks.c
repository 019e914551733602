/* Tells the user what the evidence file lacks. */
#include "evidence/draft.h"

#include "base/list.h"

enum {
    MOST_NAMED = 5
};

/* One remark about any number of frames. */
typedef struct {
    const McxFindingIndex *index;
    GString *names;
    guint count;
} Listing;

static void list(Listing *listing, McxDepKey frame, const char *rule)
{
    if (++listing->count > MOST_NAMED)
        return;
    g_string_append_printf(listing->names, "%s%s:%u", listing->count > 1 ? ", " : "",
                           mcx_finding_index_capture(listing->index, frame), mcx_key_number(frame));
    if (rule)
        g_string_append_printf(listing->names, " [%s]", rule);
}

static void end_listing(Listing *listing, GPtrArray *remarks, const char *text)
{
    if (listing->count > MOST_NAMED)
        g_string_append_printf(listing->names, " and %u more", listing->count - MOST_NAMED);
    if (listing->count)
        g_ptr_array_add(remarks, g_strdup_printf("%s: %s", text, listing->names->str));
    g_string_truncate(listing->names, 0);
    listing->count = 0;
}

static void list_mode(Listing *listing, const McxPduCollector *collector, McxExportMode mode)
{
    MCX_FOREACH (const McxExportPdu, pdu, collector->pdus)
        if (pdu->mode == mode)
            list(listing, pdu->frame, NULL);
}

static void add_lost_captures(const McxDraft *draft, GPtrArray *remarks)
{
    const McxFindingIndex *index = draft->collector.index;
    MCX_FOREACH (const char, name, index->lost)
        g_ptr_array_add(remarks,
                        mcx_reader_is_stream(name)
                            ? g_strdup_printf("left out the frames of %s: a stream cannot be read again. "
                                              "Save it to a file first",
                                              g_str_equal(name, "-") ? "standard input" : name)
                            : g_strdup_printf("left out the frames of %s: name that capture on the "
                                              "command line, as the case file holds no frames",
                                              name));

    g_autoptr(GHashTable) found = mcx_keys_new(NULL);
    MCX_FOREACH (McxExportFrame, frame, draft->frames)
        mcx_keys_put(found, frame->key, &frame->out.time);
    MCX_FOREACH (McxExportPdu, pdu, draft->collector.pdus)
        mcx_keys_put(found, pdu->frame, &pdu->time);
    g_autoptr(GHashTable) reported = mcx_keys_new(NULL);
    MCX_FOREACH (const McxFindingRef, finding, index->findings) {
        const McxTime *time = mcx_keys_get(found, finding->frame);
        if ((!time || *time != finding->time) && !mcx_keys_get(draft->excluded, finding->frame) &&
            mcx_keys_add(reported, mcx_key_input(finding->frame)))
            g_ptr_array_add(remarks, g_strdup_printf("left out findings of %s: it is gone or has changed",
                                                     mcx_finding_index_capture(index, finding->frame)));
    }
}

void mcx_draft_add_remarks(const McxDraft *draft, GPtrArray *remarks)
{
    const McxFindingIndex *index = draft->collector.index;
    add_lost_captures(draft, remarks);
    if (!index->findings->len && !index->lost->len)
        g_ptr_array_add(remarks, g_strdup("has no frames, since no finding is about one"));
    if (index->lesser_findings > MCX_EVIDENCE_LESSER_FINDINGS)
        g_ptr_array_add(remarks,
                        g_strdup_printf("shows all errors, but only the first %d of %u warnings and notes",
                                        MCX_EVIDENCE_LESSER_FINDINGS, index->lesser_findings));

    g_autoptr(GString) names = g_string_new(NULL);
    Listing listing = {index, names};
    list_mode(&listing, &draft->collector, MCX_EXPORT_WITHHELD);
    end_listing(
        &listing, remarks,
        "left out messages with a token or key that cannot be replaced, in a compressed or encoded body");
    list_mode(&listing, &draft->collector, MCX_EXPORT_EXPORTED);
    end_listing(
        &listing, remarks,
        "left out frames that are encrypted, masked, in a rare link or tunnel, or unreadable alone, and "
        "gives their SIP messages in clear text instead");
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_keys_get(draft->excluded, finding->frame))
            list(&listing, finding->frame, mcx_rule_info(finding->rule)->id);
    end_listing(&listing, remarks,
                "left out findings that would look like faults without the rest of the captures");
    MCX_FOREACH (const McxFindingRef, finding, index->findings)
        if (mcx_draft_lacks(draft, finding))
            list(&listing, finding->frame, mcx_rule_info(finding->rule)->id);
    end_listing(&listing, remarks, "analysed alone, it does not give these errors");
    MCX_FOREACH (const McxRuleOnFrame, spurious, draft->spurious)
        list(&listing, spurious->frame, mcx_rule_info(spurious->rule)->id);
    end_listing(&listing, remarks,
                "analysed alone, it gives findings that the whole captures do not bear out");
}
