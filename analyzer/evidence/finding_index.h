/* What the evidence remembers of the analysis: the findings to prove, and how the frames hang together. */
#pragma once

#include "evidence/frame_deps.h"
#include "input/reader.h"
#include "mcx/result.h"

/* Errors are all kept. Of the other findings the file shows the first so many. */
enum {
    MCX_EVIDENCE_LESSER_FINDINGS = 1000
};

/* A finding to prove. */
typedef struct {
    McxRule rule;
    McxDepKey frame;
    McxTime time;
    char *comment;
    GArray *needs;     /* McxDepKey: its exchange and the frames that it rests on */
    GArray *witnesses; /* McxDepKey: frames that matter only for their time */
    GArray *names;     /* McxDepKey: its user and identity */
} McxFindingRef;

typedef struct {
    GArray *inputs;      /* McxInput: those that can be read again. Frame keys count them */
    GHashTable *numbers; /* interned name to index in `inputs` + 1 */
    McxFrameDeps *ties;
    GPtrArray *claims;       /* McxFindingRef */
    GHashTable *accusations; /* mcx_finding_index_verdict of every error and warning, shown or not */
    GHashTable *doubtful;    /* frames of requests whose outcome the captures could not show */
    GPtrArray *lost;         /* interned names of captures with findings that cannot be read again */
    guint lesser_findings;
} McxFindingIndex;

McxFindingIndex *mcx_finding_index_new(const McxInput *inputs, guint count);
void mcx_finding_index_free(McxFindingIndex *ledger);

/* Receivers for a McxSink. */
void mcx_finding_index_take_context(const McxResult *record, gpointer ledger);
void mcx_finding_index_take_finding(const McxResult *record, gpointer ledger);

/* 0 for a place that cannot be read again. */
McxDepKey mcx_finding_index_key(const McxFindingIndex *ledger, const McxFrameRef *place);

const char *mcx_finding_index_capture(const McxFindingIndex *ledger, McxDepKey frame);

/* Stands for one rule's finding on one frame. */
McxDepKey mcx_finding_index_verdict(McxRule rule, McxDepKey frame);

static inline gboolean mcx_rule_is_error(McxRule rule)
{
    return mcx_rule_info(rule)->severity == MCX_SEVERITY_ERROR;
}

static inline gboolean mcx_rule_accuses(McxRule rule)
{
    return mcx_rule_info(rule)->severity >= MCX_SEVERITY_WARNING;
}
