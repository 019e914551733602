/*
 * An open case file; docs/case-files.md has its format.
 *
 * Like a stdio stream, a case remembers its first failure. From then on queries find nothing and changes do
 * nothing, so callers need only ask at the end: mcx_case_check, or mcx_case_commit.
 */
#pragma once

#include "mcx/analyzer.h"

typedef enum {
    MCX_CASE_READ_ONLY, /* writes nothing, not even to undo an interrupted command's work */
    MCX_CASE_UPDATE,    /* the file must exist */
    MCX_CASE_CREATE,
} McxCaseAccess;

typedef struct McxCase McxCase;

/* Every error's message names the file. */
McxCase *mcx_case_open(const char *path, McxCaseAccess access, GError **error);

/* Undoes what was not committed. */
void mcx_case_close(McxCase *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxCase, mcx_case_close)

/* How long to wait for another command before failing as busy. */
void mcx_case_set_busy_timeout(McxCase *file, guint seconds);

/* Until the commit, nobody else changes the case. */
void mcx_case_begin_reading(McxCase *file);
void mcx_case_begin_writing(McxCase *file);

/* Call it with any change, so that a release which reads only an older format refuses the file. */
void mcx_case_upgrade(McxCase *file);

/* Writes the changes out without committing them, so that a full disk shows now. */
void mcx_case_flush(McxCase *file);

/* Ends the transaction, if there is one. */
gboolean mcx_case_commit(McxCase *file, GError **error);

gboolean mcx_case_check(const McxCase *file, GError **error);

/*
 * Replaces the events from before `date` with a baseline. The captures' entries stay: the state names them,
 * and they tell a capture that comes again from one that comes too late.
 */
void mcx_case_drop_before(McxCase *file, const McxSettings *settings, McxTime date);

/*
 * An analyzer that has seen all that the case holds from before `time`, with its captures ended there, ready
 * for the BEGIN of a capture that starts then. It has no sink. The case file is only read.
 */
McxAnalyzer *mcx_case_resume(const char *path, const McxSettings *settings, McxTime time, GError **error);
