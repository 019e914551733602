#include "evidence/pdu_collector.h"

#include "base/hash.h"

static void free_pdu(gpointer data)
{
    McxExportPdu *pdu = data;
    g_free((gpointer)pdu->sip.data);
    g_free((gpointer)pdu->sip.source);
    g_free((gpointer)pdu->sip.destination);
    g_array_unref(pdu->frames);
    g_free(pdu);
}

McxPduCollector mcx_pdu_collector_of(McxFindingIndex *index, const McxReadOptions *options)
{
    /* The analysis has reported each failure. What has failed since shows as missing frames. */
    McxReadOptions quiet = {options->preferences, options->decode_as, options->no_shortcuts,
                            .stop = options->stop};
    return (McxPduCollector){index, quiet, g_ptr_array_new_with_free_func(free_pdu),
                             g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free)};
}

void mcx_pdu_collector_clear(McxPduCollector *collector)
{
    g_ptr_array_unref(collector->pdus);
    g_hash_table_unref(collector->first_received);
}

static void index_pdu(McxPduCollector *collector, McxDepKey frame, const McxSipPdu *sip)
{
    for (guint i = 0; i < sip->piece_count; i++)
        mcx_frame_deps_join(&collector->index->deps, mcx_finding_index_key(collector->index, &sip->pieces[i]),
                            frame);
    if (!g_hash_table_contains(collector->first_received, sip->destination))
        g_hash_table_insert(collector->first_received, g_strdup(sip->destination),
                            g_memdup2(&frame, sizeof frame));
}

static McxExportPdu *copy_pdu(const McxFindingIndex *index, const McxFrameRef *at, const McxSipPdu *sip)
{
    McxExportPdu pdu = {
        {g_memdup2(sip->data, sip->size), sip->size, sip->cut, g_strdup(sip->source),
         g_strdup(sip->destination), sip->source_port, sip->destination_port},
        mcx_finding_index_key(index, at),
        at->time,
        g_array_new(FALSE, FALSE, sizeof(McxDepKey)),
    };
    for (guint i = 0; i < sip->piece_count; i++) {
        McxDepKey part = mcx_finding_index_key(index, &sip->pieces[i]);
        g_array_append_val(pdu.frames, part);
    }
    g_array_append_val(pdu.frames, pdu.frame);
    return g_memdup2(&pdu, sizeof pdu);
}

static void on_event(const McxInputEvent *event, gpointer data)
{
    if (event->kind != MCX_EVENT_MESSAGE)
        return;
    McxPduCollector *collector = data;
    McxDepKey frame = mcx_finding_index_key(collector->index, &event->at);
    if (!collector->has_indexed)
        index_pdu(collector, frame, event->pdu);
    if (mcx_keys_get(collector->chosen, frame))
        g_ptr_array_add(collector->pdus, copy_pdu(collector->index, &event->at, event->pdu));
}

void mcx_pdu_collector_gather(McxPduCollector *collector, GHashTable *chosen)
{
    g_ptr_array_set_size(collector->pdus, 0);
    if (!g_hash_table_size(chosen))
        return;
    collector->chosen = chosen;
    const GArray *inputs = collector->index->inputs;
    mcx_reader_read((const McxInput *)inputs->data, inputs->len, &collector->options, on_event, collector,
                    NULL);
    collector->has_indexed = TRUE;
}

/* Puts into `frames` each wanted frame of the input, as far as it can be read, up to `last`. */
static void load_frames(const McxInput *input, guint number, GHashTable *wanted, guint32 last,
                        GHashTable *frames)
{
    McxCaptureFile *file = mcx_capture_file_open(input->name, NULL);
    if (!file)
        return;
    McxMergeKey order = {.capture = input->name};
    const McxFrame *frame;
    for (guint32 count = 0; count < last && (frame = mcx_capture_file_read(file, NULL)); count++) {
        McxDepKey key = mcx_key_of_frame(number, count + 1);
        McxTime time = CLAMP(frame->time + input->shift, 0, MCX_LATEST_TIME);
        order.clock = MAX(order.clock, time);
        order.began = count ? order.began : time;
        if (mcx_keys_get(wanted, key))
            mcx_keys_put(frames, key,
                         g_memdup2(&(McxExportFrame){mcx_pcapng_frame_of(frame, time), key, order},
                                   sizeof(McxExportFrame)));
    }
    mcx_capture_file_close(file);
}

GHashTable *mcx_pdu_collector_load_frames(const McxPduCollector *collector, GHashTable *wanted)
{
    const GArray *inputs = collector->index->inputs;
    guint32 *last = g_new0(guint32, inputs->len);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, wanted);
    for (gpointer each; g_hash_table_iter_next(&iterator, &each, NULL);) {
        McxDepKey key = *(McxDepKey *)each;
        if (mcx_key_is_frame(key))
            last[mcx_key_input(key)] = MAX(last[mcx_key_input(key)], mcx_key_number(key));
    }
    GHashTable *frames = mcx_keys_new(mcx_export_frame_free);
    for (guint i = 0; i < inputs->len; i++)
        if (last[i])
            load_frames(&g_array_index(inputs, McxInput, i), i, wanted, last[i], frames);
    g_free(last);
    return frames;
}
