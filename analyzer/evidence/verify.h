/* Analyses a draft of the evidence file, as its reader will. */
#pragma once

#include "evidence/pdu_collector.h"
#include "mcx/analyzer.h"

typedef struct {
    McxRule rule;
    McxDepKey frame;
} McxRuleOnFrame;

/* Frames are named by their keys in the original captures. */
typedef struct {
    GHashTable *faults;   /* mcx_key_of_finding of each error and warning */
    GArray *spurious;     /* McxRuleOnFrame: those that the captures do not give */
    GHashTable *messages; /* frame to the number of SIP messages that end in it */
} McxVerification;

/* `frames` is the list of McxExportFrame that was written to `path`. */
McxVerification *mcx_verification_new(const McxPduCollector *collector, const McxSettings *settings,
                                      const char *path, const GPtrArray *frames);
void mcx_verification_free(McxVerification *verification);
