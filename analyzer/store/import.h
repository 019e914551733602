/* Adds captures: first all to a temporary table, and then those that bring something to the case. */
#pragma once

#include "mcx/result.h"
#include "store/captures.h"

typedef struct McxImport McxImport;

/* The case is borrowed, and was opened with MCX_CASE_CREATE if any capture is to come. */
McxImport *mcx_import_new(McxCase *file);
void mcx_import_free(McxImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxImport, mcx_import_free)

/* Announces a capture, once. Without `shift`, one that the case knows keeps its own. */
void mcx_import_expect(McxImport *import, const char *name, const McxTime *shift);

/* The announced captures' events, unshifted. A capture whose END is not given is not added. */
void mcx_import_add_event(McxImport *import, const McxInputEvent *event);

typedef struct {
    McxTime from;   /* the case's events before this clock stay as they are */
    McxTime until;  /* where the last of the new captures ends */
    guint captures; /* 0 when nothing is new */
} McxImportPlan;

typedef void (*McxRefusalFunc)(const char *name, const char *cause, gpointer data);

/* Changes nothing yet. This and mcx_import_apply belong in one transaction. */
McxImportPlan mcx_import_plan(McxImport *import, McxRefusalFunc refuse, gpointer data);

/* Sets the summary's `captures` and `counters` to what the case has gained. */
void mcx_import_apply(McxImport *import, McxSummary *gained);
