#include "input/pipe_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include <glib-unix.h>

enum {
    POLL_MILLISECONDS = 50,
    HEAD_SIZE = 12
};

typedef enum {
    UNTOLD,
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

struct McxPipeReader {
    int input;
    int pipe[2];
    char *path;
    GThread *thread;
    int stopped;
    int has_flowed;
    int code;     /* of a read that failed */
    GMutex mutex; /* for the next two */
    McxTime silence;
    guint64 packets;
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

static void note(McxPipeReader *stream, McxTime silence, guint64 packets)
{
    g_mutex_lock(&stream->mutex);
    stream->silence = silence;
    stream->packets = packets;
    g_mutex_unlock(&stream->mutex);
}

static void pass_on(McxPipeReader *stream, const guint8 *data, gsize size)
{
    for (gsize at = 0; at < size && !g_atomic_int_get(&stream->stopped);) {
        gssize written =
            is_ready(stream->pipe[1], POLLOUT) ? write(stream->pipe[1], data + at, size - at) : 0;
        at += (gsize)MAX(written, 0);
    }
}

static gpointer copy(gpointer data)
{
    McxPipeReader *stream = data;
    Tracker tracker = {UNTOLD};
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
            g_atomic_int_set(&stream->code, size < 0 ? errno : 0);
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

McxPipeReader *mcx_pipe_reader_new(const char *name, GError **error)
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
    McxPipeReader *stream = g_new(McxPipeReader, 1);
    *stream = (McxPipeReader){input, {ends[0], ends[1]}, g_strdup_printf("/dev/fd/%d", ends[0])};
    g_mutex_init(&stream->mutex);
    stream->thread = g_thread_new("stream", copy, stream);
    return stream;
}

void mcx_pipe_reader_free(McxPipeReader *stream)
{
    mcx_pipe_reader_stop(stream);
    g_thread_join(stream->thread);
    close(stream->input);
    close(stream->pipe[0]);
    g_mutex_clear(&stream->mutex);
    g_free(stream->path);
    g_free(stream);
}

const char *mcx_pipe_reader_path(const McxPipeReader *stream)
{
    return stream->path;
}

void mcx_pipe_reader_stop(McxPipeReader *stream)
{
    g_atomic_int_set(&stream->stopped, TRUE);
}

McxTime mcx_pipe_reader_silence(McxPipeReader *stream, guint64 frames_taken)
{
    g_mutex_lock(&stream->mutex);
    McxTime silence = frames_taken >= stream->packets ? stream->silence : 0;
    g_mutex_unlock(&stream->mutex);
    return silence;
}

const char *mcx_pipe_reader_failure(McxPipeReader *stream)
{
    int code = g_atomic_int_get(&stream->code);
    if (code)
        return g_strerror(code);
    return g_atomic_int_get(&stream->has_flowed) ? NULL : "it is empty";
}
