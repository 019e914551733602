#include "capture/pump.h"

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

struct McxPump {
    int input;
    int pipe[2];
    char *path;
    GThread *thread;
    int stopped;
    int code;     /* of a read that failed */
    GMutex mutex; /* for the next two */
    gint64 silent_since;
    gboolean has_flowed;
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
        PCAP_RECORD_HEADER = 16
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

static gboolean wait_for(McxPump *pump, int descriptor, short event)
{
    while (!g_atomic_int_get(&pump->stopped))
        if (poll(&(struct pollfd){descriptor, event}, 1, POLL_MILLISECONDS) > 0)
            return TRUE;
    return FALSE;
}

static void note(McxPump *pump, gint64 silent_since)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pump->mutex);
    pump->silent_since = silent_since;
    pump->has_flowed = TRUE;
}

static void pass_on(McxPump *pump, const guint8 *data, gsize size)
{
    for (gsize at = 0; at < size && wait_for(pump, pump->pipe[1], POLLOUT);) {
        gssize written = write(pump->pipe[1], data + at, size - at);
        at += (gsize)MAX(written, 0);
    }
}

static gpointer copy(gpointer data)
{
    McxPump *pump = data;
    Tracker tracker = {UNTOLD};
    guint8 buffer[65536];
    while (wait_for(pump, pump->input, POLLIN)) {
        gssize size = read(pump->input, buffer, sizeof buffer);
        if (size < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (size <= 0) {
            g_atomic_int_set(&pump->code, size < 0 ? errno : 0);
            break;
        }
        note(pump, 0);
        pass_on(pump, buffer, (gsize)size);
        if (track(&tracker, buffer, (gsize)size))
            note(pump, g_get_monotonic_time());
    }
    close(pump->pipe[1]);
    return NULL;
}

McxPump *mcx_pump_new(const char *name, GError **error)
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
    McxPump *pump = g_new(McxPump, 1);
    *pump = (McxPump){input, {ends[0], ends[1]}, g_strdup_printf("/dev/fd/%d", ends[0])};
    g_mutex_init(&pump->mutex);
    pump->thread = g_thread_new("pump", copy, pump);
    return pump;
}

void mcx_pump_free(McxPump *pump)
{
    mcx_pump_stop(pump);
    g_thread_join(pump->thread);
    close(pump->input);
    close(pump->pipe[0]);
    g_mutex_clear(&pump->mutex);
    g_free(pump->path);
    g_free(pump);
}

const char *mcx_pump_path(const McxPump *pump)
{
    return pump->path;
}

void mcx_pump_stop(McxPump *pump)
{
    g_atomic_int_set(&pump->stopped, TRUE);
}

McxTime mcx_pump_silence(McxPump *pump)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pump->mutex);
    return pump->silent_since ? g_get_monotonic_time() - pump->silent_since : 0;
}

const char *mcx_pump_failure(McxPump *pump)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pump->mutex);
    int code = g_atomic_int_get(&pump->code);
    if (code)
        return g_strerror(code);
    return pump->has_flowed ? NULL : "it is empty";
}
