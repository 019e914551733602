/*
 * One capture's events, in compressed chunks. They are stored without the capture's name and shift, so that
 * the same frames always give the same bytes.
 */
#pragma once

#include "store/captures.h"

/* Writes to the spool, a temporary table that locks nobody out of the case. */
typedef struct McxEventLogWriter McxEventLogWriter;

McxEventLogWriter *mcx_event_log_writer_new(McxCase *file, gint64 id);
void mcx_event_log_writer_free(McxEventLogWriter *writer);

/* The END event completes the tape. */
void mcx_event_log_write(McxEventLogWriter *writer, const McxInputEvent *event);

typedef struct McxEventLog McxEventLog;

/* Stands at the capture's first event at or after `clock`, on the case's clock. */
McxEventLog *mcx_event_log_open(McxCase *file, const McxCaseCapture *capture, McxTime clock);
void mcx_event_log_close(McxEventLog *tape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxEventLog, mcx_event_log_close)

/* With the capture's name and shift. NULL after the END, and after a failure. */
const McxInputEvent *mcx_event_log_event(const McxEventLog *tape);
void mcx_event_log_advance(McxEventLog *tape);

/* Whether two tapes stand at events that are the same but for name and shift. */
gboolean mcx_event_log_same_event(const McxEventLog *a, const McxEventLog *b);

/* Deletes a capture's events from before `clock`. */
void mcx_event_log_cut(McxCase *file, const McxCaseCapture *capture, McxTime clock);

/* A copy of a reader's event as the capture's tape would give it. Free it with mcx_event_desc. */
McxInputEvent *mcx_event_log_preview(const McxCaseCapture *capture, const McxInputEvent *event);
