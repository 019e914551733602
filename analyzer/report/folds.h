/* Findings with their repeats folded, so that what is kept grows with the users and not with the messages. */
#pragma once

#include "replay/record.h"

enum {
    MCX_FOLD_PLACES = 3
};

typedef struct {
    McxRecord first; /* the earliest, without its subject and related frames */
    guint64 repeats;
    McxPlace next[MCX_FOLD_PLACES]; /* the earliest repeats, in order */
    McxPlace last;
} McxFold;

typedef struct McxFolds McxFolds;

McxFolds *mcx_folds_new(void);
void mcx_folds_free(McxFolds *folds);

void mcx_folds_add(McxFolds *folds, const McxRecord *finding);

/* McxFold, in time order; those about the input as a whole come last. Borrowed. */
const GPtrArray *mcx_folds_sorted(McxFolds *folds);

/* Appends the indented lines that follow a finding's own: when, whose, where to look, and its repeats. */
void mcx_fold_word_details(GString *out, const McxFold *fold);

/* By time, then capture and frame. */
int mcx_place_order(const McxPlace *a, const McxPlace *b);
