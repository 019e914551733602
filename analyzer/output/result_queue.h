/* Results put aside for later, in a nameless temporary file. When there is no room for one, in memory. */
#pragma once

#include "mcx/result.h"

typedef struct McxResultQueue McxResultQueue;

McxResultQueue *mcx_result_queue_new(void);
void mcx_result_queue_free(McxResultQueue *queue);

/* Of a SIP message, only what the formats show is kept. */
void mcx_result_queue_add(McxResultQueue *queue, const McxResult *result, guint64 label);

typedef gboolean (*McxLabelFilter)(guint64 label, gpointer data);

/* Sends the chosen results in order; `choose` gets the sink's data. FALSE if some could not be read back. */
gboolean mcx_result_queue_send(McxResultQueue *queue, McxLabelFilter choose, const McxSink *sink);
