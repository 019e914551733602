/* Analyses a draft of the evidence file, as its reader will. */
#pragma once

#include "evidence/dossier.h"
#include "replay/engine.h"

typedef struct {
    McxRule rule;
    McxKey frame;
} McxVerdict;

/* Frames are named by their keys in the original captures. */
typedef struct {
    GHashTable *accusations; /* mcx_ledger_verdict of each error and warning */
    GArray *invented;        /* McxVerdict: those that the captures do not give */
    GHashTable *messages;    /* frame to the number of SIP messages that end in it */
} McxTrial;

/* `frames` is the list of McxClip that was written to `path`. */
McxTrial *mcx_trial_new(const McxDossier *dossier, const McxSettings *settings, const char *path,
                        const GPtrArray *frames);
void mcx_trial_free(McxTrial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxTrial, mcx_trial_free)
