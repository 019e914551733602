/*
 * Passes results on, in order, under the MC ID that their user turns out to have. With --user it passes only
 * one user's, and those about the input as a whole.
 *
 * An MC ID stands for that user, with what their identities did in that service before the MC ID was known. A
 * public identity stands for its first holder, and for each later holder from when they take it over.
 */
#pragma once

#include "mcx/result.h"

typedef struct McxUserFilter McxUserFilter;

/*
 * `typed` is NULL for all users. From the first result whose user is not yet certain, all wait for
 * mcx_user_filter_finish. With `live` they pass at once, judged by what is known by then.
 */
McxUserFilter *mcx_user_filter_new(const char *typed, gboolean live, const McxSink *next);
void mcx_user_filter_free(McxUserFilter *filter);

McxSink mcx_user_filter_sink(McxUserFilter *filter);

/* FALSE when some results were lost. */
gboolean mcx_user_filter_finish(McxUserFilter *filter);

gboolean mcx_user_filter_saw_user(const McxUserFilter *filter);
