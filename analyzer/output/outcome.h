/* How a run turned out as a whole: what every format closes or opens with. */
#pragma once

#include "output/report.h"

typedef struct {
    const char *name; /* interned, as is the cause */
    const char *cause;
} McxFailure;

/* The counts are of the findings that passed --user and --ignore. */
typedef struct {
    const McxReportOptions *options;
    McxSummary summary;
    guint64 *by_rule;
    guint64 by_severity[MCX_SEVERITY_COUNT];
    GPtrArray *failures;  /* McxFailure */
    gboolean user_absent; /* --user names nobody in the input */
    gboolean has_frames;
    McxTime first; /* of any frame */
    McxTime last;
    guint64 gaps;
    McxTime gap_time;
} McxOutcome;

/* Counts a FINDING, CAPTURE or GAP result. */
void mcx_outcome_count(McxOutcome *outcome, const McxResult *result);

gboolean mcx_outcome_fails(const McxOutcome *outcome);

typedef enum {
    MCX_VERDICT_CLEAN,
    MCX_VERDICT_INCOMPLETE, /* nothing found, but something was not checked */
    MCX_VERDICT_WARNINGS,
    MCX_VERDICT_ERRORS,
    MCX_VERDICT_COUNT,
} McxVerdict;

McxVerdict mcx_outcome_verdict(const McxOutcome *outcome);

/* "clean", "incomplete", "warnings" or "errors". */
const char *mcx_verdict_name(McxVerdict verdict);

/* These append printable text: the verdict as a headline, and a sentence on how much was read. */
void mcx_outcome_append_verdict(GString *out, const McxOutcome *outcome);
void mcx_outcome_append_input(GString *out, const McxOutcome *outcome);

/* A new list of printable sentences, one for each thing that was not or could not be checked. */
GPtrArray *mcx_outcome_caveats(const McxOutcome *outcome);
