/*
 * One thread copies the stream into a pipe of our own, and another lets libwiretap block on that pipe. So we
 * remain able to end it, and to tell how long the stream has been silent.
 */
#include "input/stream_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include <glib-unix.h>

#define WAIT_TIME (MCX_SECOND / 10)
/* A stream whose stamps are this near the wall clock is live. */
#define LIVE_DISTANCE (10 * MCX_SECOND)
/* dumpcap holds a packet for up to 250 ms in the kernel and 500 ms in its own buffer. */
#define LIVE_DELAY (3 * MCX_SECOND / 2)
/* Any other stream may be a file that comes over a slow link. */
#define OTHER_DELAY (5 * MCX_SECOND)

enum {
    POLL_MILLISECONDS = 50,
    HEAD_SIZE = 12,
    BACKLOG_BYTES = 256 * 1024,
};

typedef enum {
    UNKNOWN,
    PCAP,
    PCAPNG,
    OTHER
} Format;

/* Follows the lengths of a stream's records. */
typedef struct {
    Format format;
    gboolean big_endian;
    guint8 head[HEAD_SIZE];
    gsize offset; /* within the record */
    gsize length;
    guint64 packets;
} Tracker;

struct McxStreamReader {
    int input;
    int pipe[2];
    GThread *copier;
    GThread *parser;
    int stopped; /* these three are atomic */
    int has_flowed;
    int read_errno;
    McxTime latest;
    guint64 frames_popped;
    GQueue fetched;

    GMutex mutex; /* for the rest */
    GCond changed;
    McxTime silence; /* since the stream last ended a record; 0 within one, as packets are held back */
    guint64 packets; /* that were copied by then */
    GQueue backlog;
    gsize backlog_bytes;
    gboolean ended;
    GError *error;
};

static guint32 number_at(const Tracker *tracker, gsize offset)
{
    guint32 number = 0;
    memcpy(&number, tracker->head + offset, sizeof number);
    return tracker->big_endian ? GUINT32_FROM_BE(number) : GUINT32_FROM_LE(number);
}

static gsize length_of_record(Tracker *tracker)
{
    enum {
        PCAP_HEADER = 24,
        PCAP_RECORD_HEADER = 16,
        PCAPNG_PACKET = 6
    };
    if (tracker->format == PCAP) {
        tracker->packets++;
        return PCAP_RECORD_HEADER + (gsize)number_at(tracker, 8);
    }
    if (memcmp(tracker->head, "\n\r\r\n", 4) == 0) {
        tracker->format = PCAPNG;
        tracker->big_endian = tracker->head[8] == 0x1A;
    }
    if (tracker->format == PCAPNG) {
        tracker->packets += number_at(tracker, 0) == PCAPNG_PACKET;
        return MAX(number_at(tracker, 4), HEAD_SIZE);
    }
    tracker->big_endian = tracker->head[0] == 0xA1;
    guint32 magic = number_at(tracker, 0);
    tracker->format = magic == 0xA1B2C3D4 || magic == 0xA1B23C4D ? PCAP : OTHER;
    return PCAP_HEADER;
}

/* Whether the bytes end a record. In a compressed stream, or another format, that cannot be told. */
static gboolean track(Tracker *tracker, const guint8 *data, gsize size)
{
    for (gsize at = 0; at < size && tracker->format != OTHER;) {
        if (tracker->offset < HEAD_SIZE) {
            tracker->head[tracker->offset++] = data[at++];
            if (tracker->offset < HEAD_SIZE)
                continue;
            tracker->length = length_of_record(tracker);
        }
        gsize step = MIN(tracker->length - tracker->offset, size - at);
        at += step;
        tracker->offset = (tracker->offset + step) % tracker->length;
    }
    return tracker->format != OTHER && tracker->offset == 0;
}

static gboolean is_ready(int descriptor, short event)
{
    return poll(&(struct pollfd){descriptor, event}, 1, POLL_MILLISECONDS) > 0;
}

static void note(McxStreamReader *stream, McxTime silence, guint64 packets)
{
    g_mutex_lock(&stream->mutex);
    stream->silence = silence;
    stream->packets = packets;
    g_mutex_unlock(&stream->mutex);
}

static void pass_on(McxStreamReader *stream, const guint8 *data, gsize size)
{
    for (gsize at = 0; at < size && !g_atomic_int_get(&stream->stopped);) {
        gssize written =
            is_ready(stream->pipe[1], POLLOUT) ? write(stream->pipe[1], data + at, size - at) : 0;
        at += (gsize)MAX(written, 0);
    }
}

static gpointer copy_bytes(gpointer data)
{
    McxStreamReader *stream = data;
    Tracker tracker = {UNKNOWN};
    gint64 record_ended = 0;
    guint8 buffer[65536];
    while (!g_atomic_int_get(&stream->stopped)) {
        /* Taken before the look, so that time in which we did not run is never mistaken for silence. */
        gint64 now = g_get_monotonic_time();
        if (!is_ready(stream->input, POLLIN)) {
            note(stream, record_ended ? now - record_ended : 0, tracker.packets);
            continue;
        }
        gssize size = read(stream->input, buffer, sizeof buffer);
        if (size < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (size <= 0) {
            g_atomic_int_set(&stream->read_errno, size < 0 ? errno : 0);
            break;
        }
        g_atomic_int_set(&stream->has_flowed, TRUE);
        note(stream, 0, tracker.packets);
        pass_on(stream, buffer, (gsize)size);
        record_ended = track(&tracker, buffer, (gsize)size) ? g_get_monotonic_time() : 0;
    }
    close(stream->pipe[1]);
    return NULL;
}

static gboolean push(McxStreamReader *stream, const McxFrame *frame)
{
    McxFrame *copy = mcx_frame_copy(frame);
    g_mutex_lock(&stream->mutex);
    g_queue_push_tail(&stream->backlog, copy);
    stream->backlog_bytes += sizeof *frame + mcx_frame_size(frame);
    if (stream->backlog.length == 1)
        g_cond_signal(&stream->changed);
    while (stream->backlog_bytes > BACKLOG_BYTES && !g_atomic_int_get(&stream->stopped))
        g_cond_wait(&stream->changed, &stream->mutex);
    g_mutex_unlock(&stream->mutex);
    return !g_atomic_int_get(&stream->stopped);
}

static gpointer read_frames(gpointer data)
{
    McxStreamReader *stream = data;
    GError *error = NULL;
    g_autofree char *path = g_strdup_printf("/dev/fd/%d", stream->pipe[0]);
    McxCaptureFile *file = mcx_capture_file_open(path, &error);
    if (file) {
        for (const McxFrame *frame; (frame = mcx_capture_file_read(file, &error)) && push(stream, frame);)
            continue;
        mcx_capture_file_close(file);
    }
    int code = g_atomic_int_get(&stream->read_errno);
    if (code || !g_atomic_int_get(&stream->has_flowed)) {
        g_clear_error(&error);
        g_set_error_literal(&error, MCX_FILE_ERROR, MCX_FILE_ERROR_FAILED,
                            code ? g_strerror(code) : "it is empty");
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
    gboolean standard = strcmp(name, "-") == 0;
    if (standard && isatty(STDIN_FILENO)) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_FAILED, "standard input is a terminal, not a capture");
        return NULL;
    }
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer. */
    int input = standard ? dup(STDIN_FILENO) : open(name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    int ends[2];
    if (input < 0 || pipe(ends) != 0) {
        g_set_error_literal(error, G_FILE_ERROR, G_FILE_ERROR_FAILED, g_strerror(errno));
        if (input >= 0)
            close(input);
        return NULL;
    }
    g_unix_set_fd_nonblocking(ends[1], TRUE, NULL);
    McxStreamReader *stream = g_new(McxStreamReader, 1);
    *stream = (McxStreamReader){input, {ends[0], ends[1]}};
    g_mutex_init(&stream->mutex);
    g_cond_init(&stream->changed);
    stream->copier = g_thread_new("copier", copy_bytes, stream);
    stream->parser = g_thread_new("parser", read_frames, stream);
    return stream;
}

void mcx_stream_reader_free(McxStreamReader *stream)
{
    g_mutex_lock(&stream->mutex);
    g_atomic_int_set(&stream->stopped, TRUE);
    g_cond_signal(&stream->changed);
    g_mutex_unlock(&stream->mutex);
    g_thread_join(stream->parser);
    g_thread_join(stream->copier);

    close(stream->input);
    close(stream->pipe[0]);
    g_queue_clear_full(&stream->fetched, (GDestroyNotify)mcx_frame_free);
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
    stream->fetched = stream->backlog;
    g_queue_init(&stream->backlog);
    stream->backlog_bytes = 0;
    *ended = stream->ended && !stream->fetched.head;
    if (*ended && stream->error)
        g_propagate_error(error, g_steal_pointer(&stream->error));
    g_cond_signal(&stream->changed);
    g_mutex_unlock(&stream->mutex);
}

McxFrame *mcx_stream_reader_pop(McxStreamReader *stream, gboolean *ended, GError **error)
{
    if (!stream->fetched.head)
        fetch(stream, ended, error);
    McxFrame *frame = g_queue_pop_head(&stream->fetched);
    if (!frame)
        return NULL;
    stream->latest = frame->time;
    stream->frames_popped++;
    return frame;
}

McxTime mcx_stream_reader_silence(McxStreamReader *stream)
{
    g_mutex_lock(&stream->mutex);
    McxTime silence = stream->frames_popped >= stream->packets ? stream->silence : 0;
    g_mutex_unlock(&stream->mutex);
    gboolean live = ABS(g_get_real_time() - silence - stream->latest) <= LIVE_DISTANCE;
    return MAX(silence - (live ? LIVE_DELAY : OTHER_DELAY), 0);
}
