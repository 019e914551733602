#include "input/lookahead.h"

#include "net/pdu_sink.h"

enum {
    /* The main thread cannot take what more would bring. */
    MAX_WORKERS = 3,
    MAX_LOOKAHEADS = 4,
    BATCHES = 8,
    BATCH_FRAMES = 4096,
    BATCH_BYTES = 128 * 1024,
};

typedef struct {
    McxTime time;
    McxFrame *frame;   /* NULL when it was passed over */
    const guint8 *pdu; /* the bytes in it that `message` was decoded from, or NULL */
    gsize pdu_size;
    McxMessage *message;
} Entry;

typedef struct {
    McxDecoder *decoder;
    Entry entries[BATCH_FRAMES];
    guint count;
    guint64 bytes_read;
    gboolean is_last;
    GError *error;
    gboolean ready;
} Batch;

struct McxLookahead {
    GThreadPool *workers;
    Batch batches[BATCHES]; /* a ring */

    GMutex file_mutex; /* for the next three */
    McxCaptureFile *file;
    guint64 batches_begun;
    gboolean ended;

    GMutex ready_mutex;
    GCond became_ready;

    Batch *current; /* the rest is the main thread's */
    guint64 batches_used;
    guint next_entry;
    McxFrame passed_over;
};

static guint lookaheads;

static void empty(Batch *batch)
{
    for (guint i = 0; i < batch->count; i++) {
        g_clear_pointer(&batch->entries[i].frame, mcx_frame_free);
        g_clear_pointer(&batch->entries[i].message, mcx_message_unref);
    }
    batch->count = 0;
}

static gboolean may_matter(const McxFrame *frame)
{
    McxPacket packet = mcx_frame_packet(frame);
    mcx_packet_decode_all(&packet);
    return packet.layer != MCX_LAYER_NOTHING || frame->secrets || frame->is_evidence;
}

static void fill(McxLookahead *lookahead, Batch *batch)
{
    empty(batch);
    for (gsize bytes = 0; !lookahead->ended && batch->count < BATCH_FRAMES && bytes < BATCH_BYTES;) {
        const McxFrame *frame = mcx_capture_file_read(lookahead->file, &batch->error);
        lookahead->ended = !frame;
        if (!frame)
            break;
        McxFrame *copy = may_matter(frame) ? mcx_frame_copy(frame) : NULL;
        batch->entries[batch->count++] = (Entry){frame->time, copy};
        batch->bytes_read = frame->bytes_read;
        bytes += copy ? sizeof *copy + mcx_frame_size(copy) : 0;
    }
    batch->is_last = lookahead->ended;
}

static void decode(McxDecoder *decoder, Entry *entry)
{
    McxAddressText texts[2];
    McxSipPdu pdu = mcx_pdu_sink_peek(mcx_frame_packet(entry->frame), texts);
    if (pdu.size > 0)
        mcx_decoder_read(decoder, &pdu, &entry->message);
    /* Encrypted values are left to the analyzer, which alone sees the messages before them. */
    if (!entry->message || !mcx_body_data_has_issue(&entry->message->bodies, MCX_ISSUE_ENCRYPTED))
        entry->pdu = pdu.data;
    entry->pdu_size = pdu.size;
}

static void work(gpointer data, G_GNUC_UNUSED gpointer unused)
{
    McxLookahead *lookahead = data;
    g_mutex_lock(&lookahead->file_mutex);
    Batch *batch = &lookahead->batches[lookahead->batches_begun++ % BATCHES];
    fill(lookahead, batch);
    g_mutex_unlock(&lookahead->file_mutex);

    for (guint i = 0; i < batch->count; i++)
        if (batch->entries[i].frame)
            decode(batch->decoder, &batch->entries[i]);

    g_mutex_lock(&lookahead->ready_mutex);
    batch->ready = TRUE;
    g_cond_signal(&lookahead->became_ready);
    g_mutex_unlock(&lookahead->ready_mutex);
}

McxLookahead *mcx_lookahead_new(McxCaptureFile *file, gboolean keep_text)
{
    int cores = (int)g_get_num_processors();
    if (cores < 2 || lookaheads == MAX_LOOKAHEADS)
        return NULL;
    g_autoptr(GError) error = NULL;
    GThreadPool *workers = g_thread_pool_new(work, NULL, MIN(cores, MAX_WORKERS), TRUE, &error);
    if (error) {
        if (workers)
            g_thread_pool_free(workers, TRUE, TRUE);
        return NULL;
    }

    lookaheads++;
    McxLookahead *lookahead = g_new0(McxLookahead, 1);
    lookahead->workers = workers;
    lookahead->file = file;
    lookahead->passed_over.record.rec_type = REC_TYPE_PACKET;
    g_mutex_init(&lookahead->file_mutex);
    g_mutex_init(&lookahead->ready_mutex);
    g_cond_init(&lookahead->became_ready);
    for (guint i = 0; i < BATCHES; i++)
        lookahead->batches[i].decoder = mcx_decoder_new(keep_text);
    for (guint i = 0; i < BATCHES; i++)
        g_thread_pool_push(workers, lookahead, NULL);
    return lookahead;
}

void mcx_lookahead_free(McxLookahead *lookahead)
{
    g_thread_pool_free(lookahead->workers, TRUE, TRUE);
    for (guint i = 0; i < BATCHES; i++) {
        empty(&lookahead->batches[i]);
        g_clear_error(&lookahead->batches[i].error);
        mcx_decoder_free(lookahead->batches[i].decoder);
    }
    g_mutex_clear(&lookahead->file_mutex);
    g_mutex_clear(&lookahead->ready_mutex);
    g_cond_clear(&lookahead->became_ready);
    g_free(lookahead);
    lookaheads--;
}

/* Gives the batch in hand back to the workers, and waits for the next. */
static void next_batch(McxLookahead *lookahead)
{
    if (lookahead->current) {
        lookahead->current->ready = FALSE;
        g_thread_pool_push(lookahead->workers, lookahead, NULL);
    }
    lookahead->current = &lookahead->batches[lookahead->batches_used++ % BATCHES];
    lookahead->next_entry = 0;
    g_mutex_lock(&lookahead->ready_mutex);
    while (!lookahead->current->ready)
        g_cond_wait(&lookahead->became_ready, &lookahead->ready_mutex);
    g_mutex_unlock(&lookahead->ready_mutex);
}

McxFrame *mcx_lookahead_read(McxLookahead *lookahead, GError **error)
{
    while (!lookahead->current || lookahead->next_entry == lookahead->current->count) {
        if (lookahead->current && lookahead->current->is_last) {
            if (lookahead->current->error)
                g_propagate_error(error, g_steal_pointer(&lookahead->current->error));
            return NULL;
        }
        next_batch(lookahead);
    }
    const Entry *entry = &lookahead->current->entries[lookahead->next_entry++];
    lookahead->passed_over.time = entry->time;
    lookahead->passed_over.bytes_read = lookahead->current->bytes_read;
    return entry->frame ? entry->frame : &lookahead->passed_over;
}

void mcx_lookahead_lend_message(const McxLookahead *lookahead, McxInputEvent *event)
{
    const Entry *entry = &lookahead->current->entries[lookahead->next_entry - 1];
    const McxSipPdu *pdu = event->pdu;
    event->is_decoded =
        pdu->data == entry->pdu && pdu->size == entry->pdu_size && !pdu->cut && !pdu->piece_count;
    event->message = event->is_decoded ? entry->message : NULL;
}
