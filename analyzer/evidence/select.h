/* One attempt at the evidence file, and what the next should do better. */
#pragma once

#include "evidence/layout.h"
#include "evidence/verify.h"

/* Corrections from the earlier attempts. Sets of keys. */
typedef struct {
    GHashTable *added;    /* further exchanges */
    GHashTable *excluded; /* requests that would look like faults without the rest of the captures */
    GHashTable *unread;   /* as in McxChoice */
} McxAdjustments;

/* Chooses and lays out the frames: a new list of McxExportFrame, with the findings among their comments. */
GPtrArray *mcx_select_frames(McxPduCollector *collector, const McxAdjustments *adjustments);

/* FALSE when the draft is right, or nothing is left to try. */
gboolean mcx_select_adjust(const McxPduCollector *collector, const McxVerification *verification,
                           McxAdjustments *adjustments);

/* Whether the finding is an error that the draft fails to give. */
gboolean mcx_select_lacks(const McxVerification *verification, const McxFindingRef *finding);
