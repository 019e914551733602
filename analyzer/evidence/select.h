/* One attempt at the evidence file, and what the next should do better. */
#pragma once

#include "evidence/layout.h"
#include "evidence/verify.h"

/* What the earlier attempts have taught. Sets of keys. */
typedef struct {
    GHashTable *added;  /* users whose every exchange is wanted, and further frames */
    GHashTable *barred; /* requests that would look like faults without the rest of the captures */
    GHashTable *unread; /* as in McxChoice */
} McxAdjustments;

/* Chooses and lays out the frames: a new list of McxExportFrame, with the findings among their comments. */
GPtrArray *mcx_select_frames(McxPduCollector *dossier, const McxAdjustments *lessons);

/* FALSE when the draft is right, or nothing is left to try. */
gboolean mcx_select_learn(const McxPduCollector *dossier, const McxVerification *trial,
                          McxAdjustments *lessons);

/* Whether the claim is an error that the draft fails to give. */
gboolean mcx_select_lacks(const McxVerification *trial, const McxFindingRef *claim);
