/* One attempt at the evidence file, and what the next should do better. */
#pragma once

#include "evidence/layout.h"
#include "evidence/trial.h"

/* What the earlier attempts have taught. Sets of keys. */
typedef struct {
    GHashTable *added;  /* users whose every exchange is wanted, and further frames */
    GHashTable *barred; /* requests that would look like faults without the rest of the captures */
    GHashTable *unread; /* as in McxChoice */
} McxLessons;

/* Chooses and lays out the frames: a new list of McxClip, with the findings among their comments. */
GPtrArray *mcx_draft_frames(McxDossier *dossier, const McxLessons *lessons);

/* FALSE when the draft is right, or nothing is left to try. */
gboolean mcx_draft_learn(const McxDossier *dossier, const McxTrial *trial, McxLessons *lessons);

/* Whether the claim is an error that the draft fails to give. */
gboolean mcx_draft_lacks(const McxTrial *trial, const McxClaim *claim);
