/* What a replay says that an earlier one, of the same stretch without the new captures, did not. */
#pragma once

#include "mcx/result.h"

/* The other kinds are context, which is passed on as it comes. */
#define MCX_COMPARED_KINDS                                                                                   \
    (MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_TRANSITION) | MCX_WANTS(MCX_RESULT_POSITION) |     \
     MCX_WANTS(MCX_RESULT_CAPTURE) | MCX_WANTS(MCX_RESULT_GAP))

typedef struct {
    McxSink earlier; /* for the earlier replay */
    McxSink later;   /* of the STATE results, it passes on those of the users in `user_ids` */
    McxSink sink;
    McxSink withdrawn;
    GHashTable *by_frame;   /* the earlier results: to an item of `findings`, or to NULL */
    GHashTable *by_request; /* to an item of `findings` */
    GPtrArray *findings;
    GHashTable *user_ids; /* of those with a new finding or transition; 0 for nobody */
} McxResultDiff;

/* `sink` gets what is new, with its context. `withdrawn` gets the IDENTITY results too. Both are copied. */
McxResultDiff *mcx_result_diff_new(const McxSink *sink, const McxSink *withdrawn);
void mcx_result_diff_free(McxResultDiff *diff);

/* Sends the findings that only the earlier replay had. */
void mcx_result_diff_report_withdrawn(const McxResultDiff *diff);
