#include "store/event_log.h"

#include "store/query.h"

/* Large enough to compress well, small enough to begin reading anywhere at little cost. */
#define CHUNK_SIZE (128 * 1024)

#define SELECT_CHUNK(table)                                                                                  \
    "SELECT number, events FROM " table " WHERE capture = ? AND number > ? AND last_clock >= ? "             \
    "ORDER BY number LIMIT 1"

void mcx_event_log_write(McxCase *file, McxEventLogWriter *writer, const McxInputEvent *event,
                         McxDecoder *decoder)
{
    /* A live stream's silence is no part of the capture. */
    if (event->kind == MCX_EVENT_TICK && event->at.frame <= writer->frame)
        return;
    writer->frame = MAX(writer->frame, event->at.frame);

    if (!writer->pending)
        writer->pending = g_string_new(NULL);
    gsize start = mcx_blob_begin_block(writer->pending);
    mcx_stored_event_encode(event, decoder, writer->pending);
    mcx_blob_end_block(writer->pending, start);
    if (writer->pending->len < CHUNK_SIZE && event->kind != MCX_EVENT_END)
        return;

    g_autoptr(GBytes) events = g_string_free_to_bytes(g_steal_pointer(&writer->pending));
    mcx_query_run(file, "INSERT INTO incoming VALUES (?, ?, ?, ?)", "iiiz", writer->capture_id,
                  ++writer->chunks, event->clock, events);
}

/* The next chunk that has an event at or after `clock`, which is without the shift. */
static gboolean load_chunk(McxEventLog *log, McxTime clock)
{
    g_autoptr(McxQuery) query =
        mcx_query_new(log->file, log->capture.id < 0 ? SELECT_CHUNK("incoming") : SELECT_CHUNK("chunk"),
                      "iii", log->capture.id, log->number, clock);
    if (!mcx_query_next(log->file, query) ||
        (log->chunk && sqlite3_column_int64(query, 0) - 1 != log->number))
        return FALSE;
    log->number = sqlite3_column_int64(query, 0);
    g_bytes_unref(log->chunk);
    log->chunk = mcx_query_bytes(query, 1);
    log->rest = log->chunk ? mcx_blob_slice(log->chunk) : (McxSlice){0};
    return log->chunk != NULL;
}

static gboolean may_follow(const McxInputEvent *event, const McxStoredEvent *previous)
{
    return !previous || (event->kind != MCX_EVENT_BEGIN && event->clock >= previous->event.clock);
}

void mcx_event_log_advance(McxEventLog *log)
{
    g_autoptr(McxStoredEvent) previous = g_steal_pointer(&log->current);
    if (previous && previous->event.kind == MCX_EVENT_END)
        return;
    if (mcx_slice_is_empty(log->rest))
        load_chunk(log, 0);
    log->start = log->rest.start;
    McxSlice block = mcx_blob_pop_block(&log->rest);
    g_autoptr(McxStoredEvent) next = block.start ? mcx_stored_event_decode(block, &log->capture) : NULL;
    if (next && may_follow(&next->event, previous))
        log->current = g_steal_pointer(&next);
    else
        mcx_case_fail_as_damaged(log->file, "a capture's events are missing or make no sense");
}

McxEventLog mcx_event_log_open(McxCase *file, const McxCaseCapture *capture, McxTime clock)
{
    McxEventLog log = {file, *capture};
    if (mcx_case_capture_end(capture) < clock)
        return log;

    gboolean from_start = mcx_case_capture_start(capture) >= clock;
    if (load_chunk(&log, from_start ? 0 : clock - capture->shift))
        mcx_event_log_advance(&log);
    if (!log.current || (from_start && log.current->event.kind != MCX_EVENT_BEGIN)) {
        mcx_case_fail_as_damaged(file, "a capture's first events are missing or make no sense");
        g_clear_pointer(&log.current, mcx_stored_event_free);
    }
    while (log.current && log.current->event.clock < clock)
        mcx_event_log_advance(&log);
    return log;
}

void mcx_event_log_close(McxEventLog *log)
{
    mcx_stored_event_free(log->current);
    g_bytes_unref(log->chunk);
}

void mcx_event_log_cut(McxCase *file, const McxCaseCapture *capture, McxTime clock)
{
    g_auto(McxEventLog) log = mcx_event_log_open(file, capture, clock);
    mcx_query_run(file, "DELETE FROM chunk WHERE capture = ? AND number < ?", "ii", capture->id,
                  log.current ? log.number : G_MAXINT64);
    if (log.current) {
        g_autoptr(GBytes) rest = g_bytes_new_static(log.start, (gsize)(log.rest.end - log.start));
        mcx_query_run(file, "UPDATE chunk SET events = ? WHERE capture = ? AND number = ?", "zii", rest,
                      capture->id, log.number);
    }
}
