#include "input/stream_reader.h"

#include "input/pipe_reader.h"

#define WAIT_TIME (MCX_SECOND / 10)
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
    GQueue taken;

    GMutex mutex; /* for the rest */
    GCond changed;
    GQueue backlog;
    gsize backlog_bytes;
    gboolean abandoned;
    gboolean ended;
    GError *error;
};

static gboolean offer(McxStreamReader *stream, const McxFrame *frame)
{
    McxFrame *copy = mcx_frame_copy(frame);
    g_mutex_lock(&stream->mutex);
    g_queue_push_tail(&stream->backlog, copy);
    stream->backlog_bytes += sizeof *frame + mcx_frame_size(frame);
    if (stream->backlog.length == 1)
        g_cond_signal(&stream->changed);
    while (stream->backlog_bytes > BACKLOG_BYTES && !stream->abandoned)
        g_cond_wait(&stream->changed, &stream->mutex);
    gboolean wanted = !stream->abandoned;
    g_mutex_unlock(&stream->mutex);
    return wanted;
}

static gpointer read_frames(gpointer data)
{
    McxStreamReader *stream = data;
    GError *error = NULL;
    McxCaptureFile *file = mcx_capture_file_open(mcx_pipe_reader_path(stream->pump), &error);
    if (file) {
        for (const McxFrame *frame; (frame = mcx_capture_file_read(file, &error)) && offer(stream, frame);)
            continue;
        mcx_capture_file_close(file);
    }
    const char *failure = mcx_pipe_reader_failure(stream->pump);
    if (failure) {
        g_clear_error(&error);
        g_set_error_literal(&error, MCX_FILE_ERROR, MCX_FILE_ERROR_FAILED, failure);
    }

    g_mutex_lock(&stream->mutex);
    stream->error = error;
    stream->ended = TRUE;
    g_cond_signal(&stream->changed);
    g_mutex_unlock(&stream->mutex);
    return NULL;
}

McxStreamReader *mcx_stream_reader_new(const char *name, GError **error)
{
    McxPipeReader *pump = mcx_pipe_reader_new(name, error);
    if (!pump)
        return NULL;
    McxStreamReader *stream = g_new0(McxStreamReader, 1);
    stream->pump = pump;
    g_mutex_init(&stream->mutex);
    g_cond_init(&stream->changed);
    stream->thread = g_thread_new("stream", read_frames, stream);
    return stream;
}

void mcx_stream_reader_free(McxStreamReader *stream)
{
    mcx_pipe_reader_stop(stream->pump);
    g_mutex_lock(&stream->mutex);
    stream->abandoned = TRUE;
    g_cond_signal(&stream->changed);
    g_mutex_unlock(&stream->mutex);
    g_thread_join(stream->thread);

    mcx_pipe_reader_free(stream->pump);
    g_queue_clear_full(&stream->taken, (GDestroyNotify)mcx_frame_free);
    g_queue_clear_full(&stream->backlog, (GDestroyNotify)mcx_frame_free);
    g_clear_error(&stream->error);
    g_cond_clear(&stream->changed);
    g_mutex_clear(&stream->mutex);
    g_free(stream);
}

/* The whole backlog at once, so that the threads seldom meet. */
static void fetch(McxStreamReader *stream, gboolean *ended, GError **error)
{
    gint64 deadline = g_get_monotonic_time() + WAIT_TIME;
    g_mutex_lock(&stream->mutex);
    while (!stream->backlog.head && !stream->ended &&
           g_cond_wait_until(&stream->changed, &stream->mutex, deadline))
        continue;
    stream->taken = stream->backlog;
    g_queue_init(&stream->backlog);
    stream->backlog_bytes = 0;
    *ended = stream->ended && !stream->taken.head;
    if (*ended && stream->error)
        g_propagate_error(error, g_steal_pointer(&stream->error));
    g_cond_signal(&stream->changed);
    g_mutex_unlock(&stream->mutex);
}

McxFrame *mcx_stream_reader_pop(McxStreamReader *stream, gboolean *ended, GError **error)
{
    if (!stream->taken.head)
        fetch(stream, ended, error);
    McxFrame *frame = g_queue_pop_head(&stream->taken);
    if (!frame)
        return NULL;
    stream->latest = frame->time;
    stream->frames_taken++;
    return frame;
}

McxTime mcx_stream_reader_silence(McxStreamReader *stream)
{
    McxTime silence = mcx_pipe_reader_silence(stream->pump, stream->frames_taken);
    gboolean live = ABS(g_get_real_time() - silence - stream->latest) <= LIVE_DISTANCE;
    return MAX(silence - (live ? LIVE_DELAY : OTHER_DELAY), 0);
}
