/* Takes captures in: first to the spool, and then those that bring something into the case. */
#pragma once

#include "replay/record.h"
#include "store/held.h"

typedef struct McxIntake McxIntake;

/* The case is borrowed, and was opened with MCX_CASE_CREATE if any capture is to come. */
McxIntake *mcx_intake_new(McxCase *file);
void mcx_intake_free(McxIntake *intake);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxIntake, mcx_intake_free)

/* Announces a capture, once. Without `shift`, one that the case knows keeps its own. */
void mcx_intake_expect(McxIntake *intake, const char *name, const McxTime *shift);

/* Takes the announced captures' events, unshifted. One whose END is not given is not added. */
void mcx_intake_take(McxIntake *intake, const McxEvent *event);

typedef struct {
    McxTime from;   /* the case's events before this clock stay as they are */
    McxTime until;  /* where the last of the new captures ends */
    guint captures; /* 0 when nothing is new */
} McxIntakePlan;

typedef void (*McxRefusalFunc)(const char *name, const char *cause, gpointer data);

/* Changes nothing yet. This and mcx_intake_apply belong in one transaction. */
McxIntakePlan mcx_intake_plan(McxIntake *intake, McxRefusalFunc refuse, gpointer data);

/* Sets the summary's `captures` and `tally` to what the case has gained. */
void mcx_intake_apply(McxIntake *intake, McxSummary *gained);
