#include "input/stream_reader.h"

#include "input/pipe_reader.h"

#define PATIENCE (MCX_SECOND / 10)
/* A stream whose stamps are this near the wall clock is live. */
#define LIVE_DISTANCE (10 * MCX_SECOND)
/* dumpcap holds a packet for up to 250 ms in the kernel and 500 ms in its own buffer. */
#define LIVE_DELAY (3 * MCX_SECOND / 2)
/* Any other stream may be a file that comes over a slow link. */
#define OTHER_DELAY (5 * MCX_SECOND)

enum {
    BACKLOG_BYTES = 256 * 1024
};

struct McxStreamReader {
    McxPipeReader *pump;
    GThread *thread;
    McxTime latest;
    guint64 frames_taken;
    gboolean is_evidence;
    GQueue taken;

    GMutex mutex; /* for the rest */
    GCond changed;
    GQueue backlog;
    gsize backlog_bytes;
    gboolean abandoned;
    gboolean ended;
    GError *error;
};

static gboolean offer(McxStreamReader *feed, const McxFrame *frame)
{
    McxFrame *copy = mcx_frame_copy(frame);
    g_mutex_lock(&feed->mutex);
    g_queue_push_tail(&feed->backlog, copy);
    feed->backlog_bytes += sizeof *frame + mcx_frame_size(frame);
    if (feed->backlog.length == 1)
        g_cond_signal(&feed->changed);
    while (feed->backlog_bytes > BACKLOG_BYTES && !feed->abandoned)
        g_cond_wait(&feed->changed, &feed->mutex);
    gboolean wanted = !feed->abandoned;
    g_mutex_unlock(&feed->mutex);
    return wanted;
}

static gpointer read_frames(gpointer data)
{
    McxStreamReader *feed = data;
    GError *error = NULL;
    McxCaptureFile *file = mcx_capture_file_open(mcx_pipe_reader_path(feed->pump), &error);
    if (file) {
        feed->is_evidence = mcx_capture_file_is_evidence(file);
        for (const McxFrame *frame; (frame = mcx_capture_file_read(file, &error)) && offer(feed, frame);)
            continue;
        mcx_capture_file_close(file);
    }
    const char *failure = mcx_pipe_reader_failure(feed->pump);
    if (failure) {
        g_clear_error(&error);
        g_set_error_literal(&error, MCX_FILE_ERROR, MCX_FILE_ERROR_FAILED, failure);
    }

    g_mutex_lock(&feed->mutex);
    feed->error = error;
    feed->ended = TRUE;
    g_cond_signal(&feed->changed);
    g_mutex_unlock(&feed->mutex);
    return NULL;
}

McxStreamReader *mcx_stream_reader_new(const char *name, GError **error)
{
    McxPipeReader *pump = mcx_pipe_reader_new(name, error);
    if (!pump)
        return NULL;
    McxStreamReader *feed = g_new0(McxStreamReader, 1);
    feed->pump = pump;
    g_mutex_init(&feed->mutex);
    g_cond_init(&feed->changed);
    feed->thread = g_thread_new("feed", read_frames, feed);
    return feed;
}

void mcx_stream_reader_free(McxStreamReader *feed)
{
    mcx_pipe_reader_stop(feed->pump);
    g_mutex_lock(&feed->mutex);
    feed->abandoned = TRUE;
    g_cond_signal(&feed->changed);
    g_mutex_unlock(&feed->mutex);
    g_thread_join(feed->thread);

    mcx_pipe_reader_free(feed->pump);
    g_queue_clear_full(&feed->taken, (GDestroyNotify)mcx_frame_free);
    g_queue_clear_full(&feed->backlog, (GDestroyNotify)mcx_frame_free);
    g_clear_error(&feed->error);
    g_cond_clear(&feed->changed);
    g_mutex_clear(&feed->mutex);
    g_free(feed);
}

/* The whole backlog at once, so that the threads seldom meet. */
static void fetch(McxStreamReader *feed, gboolean *ended, GError **error)
{
    gint64 deadline = g_get_monotonic_time() + PATIENCE;
    g_mutex_lock(&feed->mutex);
    while (!feed->backlog.head && !feed->ended && g_cond_wait_until(&feed->changed, &feed->mutex, deadline))
        continue;
    feed->taken = feed->backlog;
    g_queue_init(&feed->backlog);
    feed->backlog_bytes = 0;
    *ended = feed->ended && !feed->taken.head;
    if (*ended && feed->error)
        g_propagate_error(error, g_steal_pointer(&feed->error));
    g_cond_signal(&feed->changed);
    g_mutex_unlock(&feed->mutex);
}

McxFrame *mcx_stream_reader_take(McxStreamReader *feed, gboolean *ended, GError **error)
{
    if (!feed->taken.head)
        fetch(feed, ended, error);
    McxFrame *frame = g_queue_pop_head(&feed->taken);
    if (!frame)
        return NULL;
    feed->latest = frame->time;
    feed->frames_taken++;
    return frame;
}

McxTime mcx_stream_reader_silence(McxStreamReader *feed)
{
    McxTime silence = mcx_pipe_reader_silence(feed->pump, feed->frames_taken);
    gboolean live = ABS(g_get_real_time() - silence - feed->latest) <= LIVE_DISTANCE;
    return MAX(silence - (live ? LIVE_DELAY : OTHER_DELAY), 0);
}

gboolean mcx_stream_reader_is_evidence(const McxStreamReader *feed)
{
    return feed->is_evidence;
}
