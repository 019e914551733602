/*
 * --user: passes on one user's records, and those about the input as a whole.
 *
 * An MC ID stands for that user, with what their identities did before the MC ID was known. A public
 * identity stands for its first holder, and for each later holder from when they take it over.
 */
#pragma once

#include "mcx/result.h"

typedef struct McxUserFilter McxUserFilter;

/* Records wait for mcx_user_filter_finish. With `live` they pass at once, judged by what is known by then. */
McxUserFilter *mcx_user_filter_new(const char *typed, gboolean live, const McxSink *next);
void mcx_user_filter_free(McxUserFilter *filter);

McxSink mcx_user_filter_sink(McxUserFilter *filter);

/* FALSE when some records were lost. */
gboolean mcx_user_filter_finish(McxUserFilter *filter);

gboolean mcx_user_filter_saw_user(const McxUserFilter *filter);
