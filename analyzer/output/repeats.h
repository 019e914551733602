/* Findings with their repeats counted, so that memory grows with the users and not with the messages. */
#pragma once

#include "mcx/result.h"

enum {
    MCX_REPEAT_FRAMES = 3
};

typedef struct {
    McxResult first; /* the earliest, without its subject and related frames */
    guint64 repeats;
    McxFrameRef next[MCX_REPEAT_FRAMES]; /* the earliest repeats, in order */
    McxFrameRef last;
} McxRepeatedFinding;

typedef struct McxRepeats McxRepeats;

McxRepeats *mcx_repeats_new(void);
void mcx_repeats_free(McxRepeats *repeats);

void mcx_repeats_add(McxRepeats *repeats, const McxResult *finding);

/* McxRepeatedFinding, in time order; those about the input as a whole come last. Borrowed. */
const GPtrArray *mcx_repeats_sorted(McxRepeats *repeats);

/* Appends the indented lines that follow a finding's own: when, whose, where to look, and its repeats. */
void mcx_repeats_append_details(GString *out, const McxRepeatedFinding *repeated);
