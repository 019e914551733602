/* An attempt at the evidence file. It is analysed as its reader will, and made again until it is right. */
#pragma once

#include "evidence/pdu_collector.h"
#include "mcx/analyzer.h"

typedef struct {
    McxRule rule;
    McxDepKey frame;
} McxRuleOnFrame;

/* The tables are by key, and name frames as in the original captures. */
typedef struct {
    McxPduCollector collector;
    GPtrArray *frames; /* McxExportFrame, in the order of time */

    /* What its analysis gave. */
    GHashTable *faults;   /* mcx_key_of_finding of each error and warning */
    GPtrArray *spurious;  /* McxRuleOnFrame: those that the captures do not give */
    GHashTable *messages; /* frame to the number of SIP messages that end in it */

    /* Corrections from the earlier attempts. */
    GHashTable *added;    /* further exchanges */
    GHashTable *excluded; /* requests that would look like faults without the rest of the captures */
    GHashTable *unread;   /* frames whose messages did not come back */
} McxDraft;

/* Chooses the frames anew, with the findings among their comments. */
void mcx_draft_select(McxDraft *draft);

/* Replaces the frames by those of the `chosen` messages, and by those that matter only for their time. */
void mcx_draft_lay_out(McxDraft *draft, GHashTable *chosen, GHashTable *timing);

/* Analyses the file that the frames were written to. The functions below come after it. */
void mcx_draft_verify(McxDraft *draft, const McxSettings *settings, const char *path);

/* FALSE when the draft is right, or nothing is left to try. */
gboolean mcx_draft_adjust(McxDraft *draft);

/* Whether the finding is an error that the draft fails to give. */
gboolean mcx_draft_lacks(const McxDraft *draft, const McxFindingRef *finding);

/* Adds new strings that tell the user what the file lacks. */
void mcx_draft_add_remarks(const McxDraft *draft, GPtrArray *remarks);
