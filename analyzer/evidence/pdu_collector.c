#include "evidence/pdu_collector.h"

#include "base/hash.h"
#include "evidence/pcapng_io.h"

typedef struct {
    McxPduCollector *dossier;
    GHashTable *chosen;
} Gathering;

static void free_exhibit(gpointer data)
{
    McxExportPdu *exhibit = data;
    g_free((gpointer)exhibit->packet.data);
    g_free((gpointer)exhibit->packet.source);
    g_free((gpointer)exhibit->packet.destination);
    g_array_unref(exhibit->frames);
    g_free(exhibit);
}

/* The analysis has reported it. What has failed since shows as missing frames. */
static void ignore_failure(const char *name G_GNUC_UNUSED, const char *cause G_GNUC_UNUSED,
                           gpointer data G_GNUC_UNUSED)
{
}

static McxReadOptions quiet_options(const McxReadOptions *options)
{
    McxReadOptions quiet = *options;
    quiet.keep_text = FALSE;
    quiet.on_failure = ignore_failure;
    quiet.on_progress = NULL;
    return quiet;
}

McxPduCollector *mcx_pdu_collector_new(McxFindingIndex *ledger, const McxReadOptions *options)
{
    McxPduCollector *dossier = g_new(McxPduCollector, 1);
    *dossier = (McxPduCollector){ledger, quiet_options(options), g_ptr_array_new_with_free_func(free_exhibit),
                                 g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free)};
    return dossier;
}

void mcx_pdu_collector_free(McxPduCollector *dossier)
{
    g_ptr_array_unref(dossier->exhibits);
    g_hash_table_unref(dossier->first_heard);
    g_free(dossier);
}

static void survey(McxPduCollector *dossier, McxDepKey frame, const McxSipPdu *packet)
{
    for (guint i = 0; i < packet->piece_count; i++)
        mcx_frame_deps_join(dossier->ledger->ties, mcx_finding_index_key(dossier->ledger, &packet->pieces[i]),
                            frame);
    if (!g_hash_table_contains(dossier->first_heard, packet->destination))
        g_hash_table_insert(dossier->first_heard, g_strdup(packet->destination),
                            g_memdup2(&frame, sizeof frame));
}

static McxExportPdu *exhibit_of(const McxFindingIndex *ledger, const McxFrameRef *at, const McxSipPdu *packet)
{
    McxExportPdu exhibit = {
        {g_memdup2(packet->data, packet->size), packet->size, packet->cut, g_strdup(packet->source),
         g_strdup(packet->destination), packet->source_port, packet->destination_port},
        mcx_finding_index_key(ledger, at),
        at->time,
        g_array_new(FALSE, FALSE, sizeof(McxDepKey)),
    };
    for (guint i = 0; i < packet->piece_count; i++) {
        McxDepKey piece = mcx_finding_index_key(ledger, &packet->pieces[i]);
        g_array_append_val(exhibit.frames, piece);
    }
    g_array_append_val(exhibit.frames, exhibit.frame);
    return g_memdup2(&exhibit, sizeof exhibit);
}

static void take_message(const McxFrameRef *at, const McxSipPdu *packet, gpointer data)
{
    const Gathering *gathering = data;
    McxPduCollector *dossier = gathering->dossier;
    McxDepKey frame = mcx_finding_index_key(dossier->ledger, at);
    if (!dossier->surveyed)
        survey(dossier, frame, packet);
    if (mcx_keys_get(gathering->chosen, frame))
        g_ptr_array_add(dossier->exhibits, exhibit_of(dossier->ledger, at, packet));
}

static void ignore_event(const McxInputEvent *event G_GNUC_UNUSED, gpointer data G_GNUC_UNUSED)
{
}

void mcx_pdu_collector_gather(McxPduCollector *dossier, GHashTable *chosen)
{
    g_ptr_array_set_size(dossier->exhibits, 0);
    if (!g_hash_table_size(chosen))
        return;
    McxReadOptions options = dossier->options;
    options.on_sip = take_message;
    options.data = &(Gathering){dossier, chosen};
    const GArray *inputs = dossier->ledger->inputs;
    mcx_reader_read((const McxInput *)inputs->data, inputs->len, &options, ignore_event, NULL, NULL);
    dossier->surveyed = TRUE;
}

GHashTable *mcx_pdu_collector_load_frames(const McxPduCollector *dossier, GHashTable *wanted)
{
    const GArray *inputs = dossier->ledger->inputs;
    guint32 *last = g_new0(guint32, inputs->len);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, wanted);
    for (gpointer each; g_hash_table_iter_next(&iterator, &each, NULL);) {
        McxDepKey key = *(McxDepKey *)each;
        if (mcx_key_is_frame(key))
            last[mcx_key_input(key)] = MAX(last[mcx_key_input(key)], mcx_key_number(key));
    }
    GHashTable *frames = mcx_keys_new((GDestroyNotify)mcx_export_frame_free);
    for (guint i = 0; i < inputs->len; i++)
        if (last[i])
            mcx_pcapng_load(&g_array_index(inputs, McxInput, i), i, wanted, last[i], frames);
    g_free(last);
    return frames;
}
