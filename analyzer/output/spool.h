/* Records put aside for later, in a nameless temporary file. When there is no room for one, in memory. */
#pragma once

#include "mcx/result.h"

typedef struct McxSpool McxSpool;

McxSpool *mcx_spool_new(void);
void mcx_spool_free(McxSpool *spool);

/* Of a step's message, only what the formats show is kept. */
void mcx_spool_add(McxSpool *spool, const McxResult *record, guint64 label);

typedef gboolean (*McxSpoolChoice)(guint64 label, gpointer data);

/* Sends, in order, the records whose label is chosen; `choose` gets the sink's data. FALSE when some could
 * not be read back. */
gboolean mcx_spool_replay(McxSpool *spool, McxSpoolChoice choose, const McxSink *sink);
