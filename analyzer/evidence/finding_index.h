/* What the evidence remembers of the analysis: the findings to show, and how the frames hang together. */
#pragma once

#include "evidence/frame_deps.h"
#include "input/reader.h"
#include "results/index.h"

/* Errors are all kept. Of the other findings the file shows the first so many. */
enum {
    MCX_EVIDENCE_LESSER_FINDINGS = 1000
};

/* A finding to show. */
typedef struct {
    McxRule rule;
    McxDepKey frame;
    McxTime time;
    char *comment;
    GArray *needs;  /* McxDepKey: its exchange and the frames that it rests on */
    GArray *timing; /* McxDepKey: frames that matter only for their time */
    guint64 user_id;
    guint64 identity_id; /* its user's id while only the public identity was known */
} McxFindingRef;

typedef struct {
    guint64 user_id;
    McxDepKey exchange;
} McxUserExchange;

typedef struct {
    GArray *inputs;      /* McxInput: those that can be read again. Frame keys count them */
    GHashTable *numbers; /* interned name to index in `inputs` + 1 */
    McxFrameDeps deps;
    McxResultIndex *users;
    GHashTable *merges;    /* user id to McxFrameRef: the frame that shows who that user is */
    GArray *exchanges;     /* McxUserExchange */
    GPtrArray *findings;   /* McxFindingRef */
    GHashTable *faults;    /* mcx_key_of_finding of every error and warning, shown or not */
    GHashTable *undecided; /* frames of requests whose outcome the captures could not show */
    GPtrArray *lost;       /* interned names of captures with findings that cannot be read again */
    guint lesser_findings;
} McxFindingIndex;

McxFindingIndex mcx_finding_index_of(const McxInput *inputs, guint count);
void mcx_finding_index_clear(McxFindingIndex *index);

/* Receivers for a McxSink. */
void mcx_finding_index_on_result(const McxResult *result, gpointer index);
void mcx_finding_index_on_finding(const McxResult *result, gpointer index);

/* 0 for a frame that cannot be read again. */
McxDepKey mcx_finding_index_key(const McxFindingIndex *index, const McxFrameRef *ref);

const char *mcx_finding_index_capture(const McxFindingIndex *index, McxDepKey frame);

static inline gboolean mcx_rule_is_error(McxRule rule)
{
    return mcx_rule_info(rule)->severity == MCX_SEVERITY_ERROR;
}
