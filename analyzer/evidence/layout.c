/* Decides how each message is exported, and lays out the frames of the file. */
#include "evidence/draft.h"

#include "base/list.h"
#include "base/text.h"
#include "evidence/overwrite.h"
#include "sip/redaction.h"

typedef struct {
    McxDraft *draft;
    GHashTable *frames;   /* key to McxExportFrame, as loaded */
    GHashTable *unusable; /* frames that cannot be kept */
    GHashTable *present;  /* frames that the draft has something for */
} Layout;

static McxDepKey frame_at(const McxExportPdu *pdu, guint index)
{
    return g_array_index(pdu->frames, McxDepKey, index);
}

static guint8 *redact(const McxSipPdu *message)
{
    return mcx_redaction_new(mcx_slice_of(message->data, message->size), message->cut);
}

static McxExportMode overwrite(const Layout *layout, const McxExportPdu *pdu)
{
    g_autofree guint8 *redacted = redact(&pdu->sip);
    if (!redacted)
        return MCX_EXPORT_WITHHELD;
    g_autoptr(GPtrArray) frames = g_ptr_array_new();
    for (guint i = 0; i < pdu->frames->len; i++) {
        McxExportFrame *frame = mcx_keys_get(layout->frames, frame_at(pdu, i));
        if (!frame || mcx_keys_get(layout->draft->unread, frame->key))
            return MCX_EXPORT_EXPORTED;
        g_ptr_array_add(frames, frame);
    }
    return mcx_overwrite_message(frames, pdu->sip.data, redacted, pdu->sip.size) ? MCX_EXPORT_KEPT
                                                                                 : MCX_EXPORT_EXPORTED;
}

/* A message is kept only with all its frames, and a frame only with all its messages. TRUE on a change. */
static gboolean spread_unusable(const Layout *layout, McxExportPdu *pdu)
{
    for (guint i = 0; i < pdu->frames->len && pdu->mode == MCX_EXPORT_KEPT; i++) {
        McxDepKey key = frame_at(pdu, i);
        if (mcx_keys_get(layout->unusable, key) ||
            !mcx_overwrite_is_complete(mcx_keys_get(layout->frames, key)))
            pdu->mode = MCX_EXPORT_EXPORTED;
    }
    gboolean changed = FALSE;
    for (guint i = 0; i < pdu->frames->len && pdu->mode != MCX_EXPORT_KEPT; i++)
        changed |= mcx_keys_add(layout->unusable, frame_at(pdu, i));
    return changed;
}

static void choose_modes(const Layout *layout)
{
    const GPtrArray *pdus = layout->draft->collector.pdus;
    MCX_FOREACH (McxExportPdu, pdu, pdus)
        pdu->mode = overwrite(layout, pdu);
    for (gboolean changed = TRUE; changed;) {
        changed = FALSE;
        for (guint i = 0; i < pdus->len; i++) {
            changed |= spread_unusable(layout, pdus->pdata[i]);
            changed |= spread_unusable(layout, pdus->pdata[pdus->len - 1 - i]);
        }
    }
}

/* The findings' messages cite the original numbers. Only the file's name is given, not its folder.
 * Readers know an evidence file by this comment: see mcx_record_is_evidence. */
static void add_frame(const Layout *layout, McxExportFrame *frame, const char *remark)
{
    g_autofree char *base = g_path_get_basename(frame->order.capture);
    g_autofree char *name = mcx_text_printable(base);
    g_ptr_array_add(frame->out.comments,
                    g_strdup_printf("Frame %u of %s%s", mcx_key_number(frame->key), name, remark));
    mcx_keys_add(layout->present, frame->key);
    g_ptr_array_add(layout->draft->frames, frame);
}

static McxExportFrame *steal_frame(const Layout *layout, McxDepKey key)
{
    g_autofree gpointer stored_key = NULL;
    gpointer frame = NULL;
    g_hash_table_steal_extended(layout->frames, &key, &stored_key, &frame);
    return frame;
}

static void add_kept(const Layout *layout, const McxExportPdu *pdu)
{
    for (guint i = 0; i < pdu->frames->len; i++)
        if (!mcx_keys_get(layout->present, frame_at(pdu, i)))
            add_frame(layout, steal_frame(layout, frame_at(pdu, i)), "");
}

static void add_exported(const Layout *layout, const McxExportPdu *pdu)
{
    const McxExportFrame *original = mcx_keys_get(layout->frames, pdu->frame);
    if (!original)
        return;
    g_autofree guint8 *redacted = redact(&pdu->sip);
    McxSipPdu message = pdu->sip;
    message.data = redacted;
    McxExportFrame frame = {mcx_pcapng_frame_of_pdu(&original->out, &message), original->key,
                            original->order};
    add_frame(layout, g_memdup2(&frame, sizeof frame), ": its SIP message, without the transport");
}

static void add_timing_frame(gpointer key, gpointer value G_GNUC_UNUSED, gpointer data)
{
    const Layout *layout = data;
    McxExportFrame *loaded = mcx_keys_get(layout->frames, *(McxDepKey *)key);
    if (!loaded || mcx_keys_get(layout->present, loaded->key))
        return;
    loaded->out.size = mcx_export_frame_offsets(loaded).link_end;
    add_frame(layout, steal_frame(layout, loaded->key),
              ": it shows that the capture was running. Its content is left out");
}

/* As the analysis merges captures. */
static int compare_frames(gconstpointer a, gconstpointer b)
{
    const McxExportFrame *one = *(McxExportFrame *const *)a, *other = *(McxExportFrame *const *)b;
    if (mcx_key_input(one->key) == mcx_key_input(other->key))
        return (one->key > other->key) - (one->key < other->key);
    return mcx_event_compare(&one->order, &other->order);
}

void mcx_draft_lay_out(McxDraft *draft, GHashTable *chosen, GHashTable *timing)
{
    g_ptr_array_set_size(draft->frames, 0);
    g_autoptr(GHashTable) wanted = mcx_keys_new(NULL);
    mcx_keys_add_all(wanted, chosen);
    mcx_keys_add_all(wanted, timing);
    g_autoptr(GHashTable) frames = mcx_pdu_collector_load_frames(&draft->collector, wanted);
    g_autoptr(GHashTable) unusable = mcx_keys_new(NULL);
    g_autoptr(GHashTable) present = mcx_keys_new(NULL);
    Layout layout = {draft, frames, unusable, present};

    choose_modes(&layout);
    MCX_FOREACH (const McxExportPdu, pdu, draft->collector.pdus) {
        if (pdu->mode == MCX_EXPORT_KEPT)
            add_kept(&layout, pdu);
        else if (pdu->mode == MCX_EXPORT_EXPORTED)
            add_exported(&layout, pdu);
    }
    g_hash_table_foreach(timing, add_timing_frame, &layout);
    g_ptr_array_sort(draft->frames, compare_frames);
}
