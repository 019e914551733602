/* The frames of a stream, read in a thread so that waiting for one can time out. */
#pragma once

#include "capture/file.h"

typedef struct McxFeed McxFeed;

McxFeed *mcx_feed_new(const char *name, GError **error);
void mcx_feed_free(McxFeed *feed);

/* A new frame; or NULL, either after a short wait or with `*ended` set, which may be an error. */
McxFrame *mcx_feed_take(McxFeed *feed, gboolean *ended, GError **error);

/* For how long after its latest frame the stream is known to have held no other. */
McxTime mcx_feed_silence(McxFeed *feed);

/* Known once a frame has been taken. */
gboolean mcx_feed_is_evidence(const McxFeed *feed);
