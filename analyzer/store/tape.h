/*
 * One capture's events, in compressed chunks. They are stored without the capture's name and shift, so that
 * the same frames always give the same bytes.
 */
#pragma once

#include "store/held.h"

/* Writes to the spool, a temporary table that locks nobody out of the case. */
typedef struct McxTapeWriter McxTapeWriter;

McxTapeWriter *mcx_tape_writer_new(McxCase *file, gint64 id);
void mcx_tape_writer_free(McxTapeWriter *writer);

/* The END event completes the tape. */
void mcx_tape_write(McxTapeWriter *writer, const McxEvent *event);

typedef struct McxTape McxTape;

/* Stands at the capture's first event at or after `clock`, on the case's clock. */
McxTape *mcx_tape_open(McxCase *file, const McxHeld *capture, McxTime clock);
void mcx_tape_close(McxTape *tape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxTape, mcx_tape_close)

/* With the capture's name and shift. NULL after the END, and after a failure. */
const McxEvent *mcx_tape_event(const McxTape *tape);
void mcx_tape_advance(McxTape *tape);

/* Whether two tapes stand at events that are the same but for name and shift. */
gboolean mcx_tape_same_event(const McxTape *a, const McxTape *b);

/* Deletes a capture's events from before `clock`. */
void mcx_tape_cut(McxCase *file, const McxHeld *capture, McxTime clock);

/* A copy of a reader's event as the capture's tape would give it. Free it with mcx_event_schema. */
McxEvent *mcx_tape_preview(const McxHeld *capture, const McxEvent *event);
