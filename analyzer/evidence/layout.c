#include "evidence/layout.h"

#include "base/list.h"
#include "base/text.h"
#include "evidence/header_offsets.h"
#include "evidence/overwrite.h"
#include "evidence/pcapng_io.h"
#include "sip/redaction.h"

typedef struct {
    const McxPduCollector *dossier;
    const McxChoice *choice;
    GHashTable *frames;  /* key to McxExportFrame, as loaded */
    GHashTable *spoilt;  /* frames that cannot be kept */
    GHashTable *present; /* frames that `out` has something for */
    GPtrArray *out;
} Layout;

static McxDepKey frame_at(const McxExportPdu *exhibit, guint index)
{
    return g_array_index(exhibit->frames, McxDepKey, index);
}

static guint8 *redact(const McxSipPdu *message)
{
    return mcx_redaction_new(mcx_slice_of(message->data, message->size), message->cut);
}

static McxExportMode overwrite(const Layout *layout, const McxExportPdu *exhibit)
{
    g_autofree guint8 *redacted = redact(&exhibit->packet);
    if (!redacted)
        return MCX_EXPORT_WITHHELD;
    g_autoptr(GPtrArray) frames = g_ptr_array_new();
    for (guint i = 0; i < exhibit->frames->len; i++) {
        McxExportFrame *frame = mcx_keys_get(layout->frames, frame_at(exhibit, i));
        if (!frame || mcx_keys_get(layout->choice->unread, frame->key))
            return MCX_EXPORT_EXPORTED;
        g_ptr_array_add(frames, frame);
    }
    return mcx_overwrite_message(frames, exhibit->packet.data, redacted, exhibit->packet.size)
               ? MCX_EXPORT_KEPT
               : MCX_EXPORT_EXPORTED;
}

/* A message is kept only with all its frames, and a frame only with all its messages. TRUE on a change. */
static gboolean spread_damage(const Layout *layout, McxExportPdu *exhibit)
{
    for (guint i = 0; i < exhibit->frames->len && exhibit->fate == MCX_EXPORT_KEPT; i++) {
        McxDepKey key = frame_at(exhibit, i);
        if (mcx_keys_get(layout->spoilt, key) ||
            !mcx_overwrite_is_complete(mcx_keys_get(layout->frames, key)))
            exhibit->fate = MCX_EXPORT_EXPORTED;
    }
    gboolean changed = FALSE;
    for (guint i = 0; i < exhibit->frames->len && exhibit->fate != MCX_EXPORT_KEPT; i++)
        changed |= mcx_keys_add(layout->spoilt, frame_at(exhibit, i));
    return changed;
}

static void decide_fates(const Layout *layout)
{
    const GPtrArray *exhibits = layout->dossier->exhibits;
    MCX_FOREACH (McxExportPdu, exhibit, exhibits)
        exhibit->fate = overwrite(layout, exhibit);
    for (gboolean changed = TRUE; changed;) {
        changed = FALSE;
        for (guint i = 0; i < exhibits->len; i++) {
            changed |= spread_damage(layout, exhibits->pdata[i]);
            changed |= spread_damage(layout, exhibits->pdata[exhibits->len - 1 - i]);
        }
    }
}

/* The findings' messages cite the original numbers. Only the file's name is given, not its folder. */
static void add_frame(const Layout *layout, McxExportFrame *frame, const char *remark)
{
    g_autofree char *base =
        g_path_get_basename(mcx_finding_index_capture(layout->dossier->ledger, frame->key));
    g_autofree char *name = mcx_text_printable(base);
    g_ptr_array_add(frame->comments,
                    g_strdup_printf("Frame %u of %s%s", mcx_key_number(frame->key), name, remark));
    mcx_keys_add(layout->present, frame->key);
    g_ptr_array_add(layout->out, frame);
}

/* Takes the bytes over from the loaded frame. */
static McxExportFrame *move_frame(McxExportFrame *loaded)
{
    McxExportFrame *frame = mcx_export_frame_new(*loaded);
    loaded->data = loaded->pseudo_header = NULL;
    return frame;
}

static void add_kept(const Layout *layout, const McxExportPdu *exhibit)
{
    for (guint i = 0; i < exhibit->frames->len; i++)
        if (!mcx_keys_get(layout->present, frame_at(exhibit, i)))
            add_frame(layout, move_frame(mcx_keys_get(layout->frames, frame_at(exhibit, i))), "");
}

static void add_exported(const Layout *layout, const McxExportPdu *exhibit)
{
    const McxExportFrame *original = mcx_keys_get(layout->frames, exhibit->frame);
    if (!original)
        return;
    g_autofree guint8 *redacted = redact(&exhibit->packet);
    McxSipPdu message = exhibit->packet;
    message.data = redacted;
    add_frame(layout, mcx_pcapng_export(original, &message), ": its SIP message, without the transport");
}

static void add_witness(gpointer key, gpointer value G_GNUC_UNUSED, gpointer data)
{
    const Layout *layout = data;
    McxExportFrame *loaded = mcx_keys_get(layout->frames, *(McxDepKey *)key);
    if (!loaded || mcx_keys_get(layout->present, loaded->key))
        return;
    loaded->size = mcx_header_offsets_of(loaded).link_end;
    add_frame(layout, move_frame(loaded), ": it shows that the capture was running. Its content is left out");
}

/* As the analysis merges captures. */
static int compare_frames(gconstpointer a, gconstpointer b, gpointer ledger)
{
    const McxExportFrame *one = *(McxExportFrame *const *)a, *other = *(McxExportFrame *const *)b;
    if (mcx_key_input(one->key) == mcx_key_input(other->key))
        return (one->key > other->key) - (one->key < other->key);
    return mcx_event_compare(
        &(McxMergeKey){one->clock, one->began, mcx_finding_index_capture(ledger, one->key)},
        &(McxMergeKey){other->clock, other->began, mcx_finding_index_capture(ledger, other->key)});
}

GPtrArray *mcx_layout_frames(const McxPduCollector *dossier, const McxChoice *choice)
{
    g_autoptr(GHashTable) wanted = mcx_keys_new(NULL);
    mcx_keys_add_all(wanted, choice->chosen);
    mcx_keys_add_all(wanted, choice->witnesses);
    g_autoptr(GHashTable) frames = mcx_pdu_collector_load_frames(dossier, wanted);
    g_autoptr(GHashTable) spoilt = mcx_keys_new(NULL);
    g_autoptr(GHashTable) present = mcx_keys_new(NULL);
    Layout layout = {dossier, choice,  frames,
                     spoilt,  present, g_ptr_array_new_with_free_func((GDestroyNotify)mcx_export_frame_free)};

    decide_fates(&layout);
    MCX_FOREACH (const McxExportPdu, exhibit, dossier->exhibits) {
        if (exhibit->fate == MCX_EXPORT_KEPT)
            add_kept(&layout, exhibit);
        else if (exhibit->fate == MCX_EXPORT_EXPORTED)
            add_exported(&layout, exhibit);
    }
    g_hash_table_foreach(choice->witnesses, add_witness, &layout);
    g_ptr_array_sort_with_data(layout.out, compare_frames, dossier->ledger);
    return layout.out;
}
