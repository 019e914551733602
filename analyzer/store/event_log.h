/* One capture's events, in compressed chunks. */
#pragma once

#include "store/stored_event.h"

/* Writes to `incoming`, a temporary table that locks nobody out of the case. */
typedef struct {
    gint64 capture_id;
    gint64 chunks;
    guint32 frame;
    GString *pending; /* NULL between chunks */
} McxEventLogWriter;

/* The END event completes the log. The rest is as for mcx_stored_event_encode. */
void mcx_event_log_write(McxCase *file, McxEventLogWriter *writer, const McxInputEvent *event,
                         McxDecoder *decoder);

typedef struct {
    McxCase *file;
    McxCaseCapture capture;
    McxStoredEvent *current; /* NULL after the END, and after a failure */
    gint64 number;
    GBytes *chunk;
    const char *start; /* of the current event's block */
    McxSlice rest;     /* of the chunk */
} McxEventLog;

/* Stands at the capture's first event at or after `clock`, on the case's clock. */
McxEventLog mcx_event_log_open(McxCase *file, const McxCaseCapture *capture, McxTime clock);
void mcx_event_log_close(McxEventLog *log);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(McxEventLog, mcx_event_log_close)

void mcx_event_log_advance(McxEventLog *log);

/* Deletes a capture's events from before `clock`. */
void mcx_event_log_cut(McxCase *file, const McxCaseCapture *capture, McxTime clock);
