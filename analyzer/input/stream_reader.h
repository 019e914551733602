/* The frames of a stream, read in a thread so that waiting for one can time out. */
#pragma once

#include "wireshark/capture_file.h"

typedef struct McxStreamReader McxStreamReader;

/* `name` is a path, or "-" for standard input. */
McxStreamReader *mcx_stream_reader_new(const char *name, GError **error);
void mcx_stream_reader_free(McxStreamReader *stream);

/* A new frame; or NULL, either after a short wait or with `*ended` set, which may be an error. */
McxFrame *mcx_stream_reader_pop(McxStreamReader *stream, gboolean *ended, GError **error);

/* For how long after its latest frame the stream is known to have held no other. */
McxTime mcx_stream_reader_silence(McxStreamReader *stream);
