/*
 * Copies a stream into a pipe of our own, in a thread. libwiretap can then block on that pipe while we remain
 * able to end it, and to tell how long the stream has been silent.
 */
#pragma once

#include "mcx/frame_ref.h"

typedef struct McxPipeReader McxPipeReader;

/* `name` is a path, or "-" for standard input. */
McxPipeReader *mcx_pipe_reader_new(const char *name, GError **error);
void mcx_pipe_reader_free(McxPipeReader *stream);

/* Where to read the copy. */
const char *mcx_pipe_reader_path(const McxPipeReader *stream);

/* Ends the copy soon, as if the stream had ended. */
void mcx_pipe_reader_stop(McxPipeReader *stream);

/*
 * Since the stream last ended a record. 0 while it is within one, since then its writer holds packets back,
 * and while it has had more packets than the caller has taken.
 */
McxTime mcx_pipe_reader_silence(McxPipeReader *stream, guint64 frames_taken);

/* Once the copy has ended: why it is not a whole stream, or NULL. */
const char *mcx_pipe_reader_failure(McxPipeReader *stream);
