#include "store/event_log.h"

#include <string.h>

#include "base/list.h"
#include "store/query.h"

/* Large enough to compress well, small enough to begin reading anywhere at little cost. */
#define CHUNK_SIZE (128 * 1024)

#define SELECT_CHUNK(table)                                                                                  \
    "SELECT number, events FROM " table " WHERE capture = ? AND number > ? AND last_clock >= ? "             \
    "ORDER BY number LIMIT 1"

/* Each event in a chunk follows its length, most significant byte first. */
typedef guint32 Length;

struct McxEventLogWriter {
    McxCase *file;
    gint64 id;
    gint64 chunks;
    guint32 frame;
    GString *pending;
};

struct McxEventLog {
    McxCase *file;
    McxCaseCapture capture;
    gint64 number;
    GBytes *chunk;
    const guint8 *at; /* the current event's length, in the chunk */
    const guint8 *next;
    const guint8 *end;
    McxInputEvent *event;
    McxTime clock; /* the current event's, without the shift */
};

static void encode(const McxInputEvent *event, GString *out)
{
    McxInputEvent nameless = *event;
    nameless.at.capture = NULL;
    McxMessage message;
    g_autoptr(GPtrArray) pieces = NULL;
    if (event->message && event->message->pieces) {
        message = *event->message;
        message.pieces = pieces = g_ptr_array_new_with_free_func(g_free);
        nameless.message = &message;
        MCX_FOREACH (McxFrameRef, piece, event->message->pieces) {
            McxFrameRef *copy = g_memdup2(piece, sizeof *piece);
            if (copy->capture == event->at.capture)
                copy->capture = NULL;
            g_ptr_array_add(pieces, copy);
        }
    }
    mcx_struct_encode(&mcx_event_desc, &nameless, out);
}

McxEventLogWriter *mcx_event_log_writer_new(McxCase *file, gint64 id)
{
    McxEventLogWriter *writer = g_new(McxEventLogWriter, 1);
    *writer = (McxEventLogWriter){file, id, .pending = g_string_new(NULL)};
    return writer;
}

void mcx_event_log_writer_free(McxEventLogWriter *writer)
{
    if (!writer)
        return;
    g_string_free(writer->pending, TRUE);
    g_free(writer);
}

void mcx_event_log_write(McxEventLogWriter *writer, const McxInputEvent *event)
{
    /* A live stream's silence is no part of the capture. */
    if (event->kind == MCX_EVENT_TICK && event->at.frame <= writer->frame)
        return;
    writer->frame = MAX(writer->frame, event->at.frame);

    GString *pending = writer->pending;
    gsize start = pending->len + sizeof(Length);
    g_string_set_size(pending, start);
    encode(event, pending);
    Length length = GUINT32_TO_BE(pending->len - start);
    memcpy(pending->str + start - sizeof length, &length, sizeof length);
    if (pending->len < CHUNK_SIZE && event->kind != MCX_EVENT_END)
        return;

    g_autoptr(GBytes) events = g_bytes_new_static(pending->str, pending->len);
    mcx_query_run(writer->file, "INSERT INTO spool VALUES (?, ?, ?, ?)", "iiiz", writer->id, ++writer->chunks,
                  event->clock, events);
    g_string_truncate(pending, 0);
}

static gboolean is_time(McxTime time)
{
    return time >= 0 && time <= MCX_LATEST_TIME;
}

static void place_in_case(const McxCaseCapture *capture, McxFrameRef *place)
{
    if (!place->capture)
        place->capture = capture->name;
    place->time = mcx_case_capture_time(capture, place->time);
}

/* The event's message must not be shared yet. */
static void put_in_case(const McxCaseCapture *capture, McxInputEvent *event)
{
    place_in_case(capture, &event->at);
    event->clock = mcx_case_capture_time(capture, event->clock);
    MCX_FOREACH (McxFrameRef, piece, event->message ? event->message->pieces : NULL)
        place_in_case(capture, piece);
}

McxInputEvent *mcx_event_log_preview(const McxCaseCapture *capture, const McxInputEvent *event)
{
    g_autoptr(GString) encoded = g_string_new(NULL);
    encode(event, encoded);
    McxInputEvent *copy = mcx_struct_decode(&mcx_event_desc, encoded->str, encoded->len);
    put_in_case(capture, copy);
    return copy;
}

/* Whether the analyzer can take the event: the file may be damaged, or made to mislead. */
static gboolean is_sound(const McxEventLog *tape, const McxInputEvent *event)
{
    McxEventKind kind = event->kind;
    return !event->at.capture && is_time(event->at.time) && event->clock >= tape->clock &&
           event->clock <= tape->capture.ended &&
           (kind != MCX_EVENT_BEGIN || (!tape->event && event->clock == tape->capture.began)) &&
           (kind == MCX_EVENT_END) == (event->counters != NULL) &&
           (kind == MCX_EVENT_MESSAGE) == (event->message != NULL) &&
           (kind == MCX_EVENT_RECEIVER || kind == MCX_EVENT_GAP) == (event->address != NULL) &&
           (kind == MCX_EVENT_DAMAGE || kind == MCX_EVENT_LIMIT) == (event->detail != NULL);
}

/* The next chunk that has an event at or after `clock`, which is without the shift. */
static gboolean load_chunk(McxEventLog *tape, McxTime clock)
{
    g_autoptr(McxQuery) query =
        mcx_query_new(tape->file, tape->capture.id < 0 ? SELECT_CHUNK("spool") : SELECT_CHUNK("chunk"), "iii",
                      tape->capture.id, tape->number, clock);
    if (!mcx_query_next(tape->file, query))
        return FALSE;
    gint64 number = sqlite3_column_int64(query, 0);
    if (tape->chunk && number - 1 != tape->number)
        return FALSE;
    GBytes *chunk = mcx_query_bytes(tape->file, query, 1);
    if (!chunk)
        return FALSE;
    g_bytes_unref(tape->chunk);
    tape->chunk = chunk;
    tape->number = number;
    tape->next = g_bytes_get_data(chunk, NULL);
    tape->end = tape->next + g_bytes_get_size(chunk);
    return TRUE;
}

static McxInputEvent *decode_next(McxEventLog *tape)
{
    Length length;
    if ((tape->next == tape->end && !load_chunk(tape, 0)) || (gsize)(tape->end - tape->next) < sizeof length)
        return NULL;
    tape->at = tape->next;
    memcpy(&length, tape->at, sizeof length);
    length = GUINT32_FROM_BE(length);
    const guint8 *data = tape->at + sizeof length;
    if (length > (gsize)(tape->end - data))
        return NULL;
    tape->next = data + length;
    return mcx_struct_decode(&mcx_event_desc, data, length);
}

static void set_event(McxEventLog *tape, McxInputEvent *event)
{
    mcx_struct_free(&mcx_event_desc, tape->event);
    tape->event = event;
}

void mcx_event_log_advance(McxEventLog *tape)
{
    if (tape->event && tape->event->kind == MCX_EVENT_END) {
        set_event(tape, NULL);
        return;
    }
    McxInputEvent *event = decode_next(tape);
    if (event && is_sound(tape, event)) {
        tape->clock = event->clock;
        put_in_case(&tape->capture, event);
    } else {
        mcx_case_fail_as_damaged(tape->file, "a capture's events are missing or make no sense");
        mcx_struct_free(&mcx_event_desc, g_steal_pointer(&event));
    }
    set_event(tape, event);
}

McxEventLog *mcx_event_log_open(McxCase *file, const McxCaseCapture *capture, McxTime clock)
{
    McxEventLog *tape = g_new(McxEventLog, 1);
    *tape = (McxEventLog){file, *capture, .clock = capture->began};
    if (mcx_case_capture_time(capture, capture->ended) < clock)
        return tape;

    gboolean from_start = mcx_case_capture_time(capture, capture->began) >= clock;
    if (load_chunk(tape, from_start ? 0 : clock - capture->shift))
        mcx_event_log_advance(tape);
    if (!tape->event || (from_start && tape->event->kind != MCX_EVENT_BEGIN)) {
        mcx_case_fail_as_damaged(file, "a capture's first events are missing");
        set_event(tape, NULL);
    }
    while (tape->event && tape->event->clock < clock)
        mcx_event_log_advance(tape);
    return tape;
}

void mcx_event_log_close(McxEventLog *tape)
{
    if (!tape)
        return;
    set_event(tape, NULL);
    g_bytes_unref(tape->chunk);
    g_free(tape);
}

const McxInputEvent *mcx_event_log_event(const McxEventLog *tape)
{
    return tape->event;
}

gboolean mcx_event_log_same_event(const McxEventLog *a, const McxEventLog *b)
{
    return a->event && b->event && a->next - a->at == b->next - b->at &&
           memcmp(a->at, b->at, (gsize)(a->next - a->at)) == 0;
}

void mcx_event_log_cut(McxCase *file, const McxCaseCapture *capture, McxTime clock)
{
    McxEventLog *tape = mcx_event_log_open(file, capture, clock);
    mcx_query_run(file, "DELETE FROM chunk WHERE capture = ? AND number < ?", "ii", capture->id,
                  tape->event ? tape->number : G_MAXINT64);
    if (tape->event) {
        g_autoptr(GBytes) rest = g_bytes_new_static(tape->at, (gsize)(tape->end - tape->at));
        mcx_query_run(file, "UPDATE chunk SET events = ? WHERE capture = ? AND number = ?", "zii", rest,
                      capture->id, tape->number);
    }
    mcx_event_log_close(tape);
}
