/* A file that is written whole or not at all: as a temporary file beside it, which is then renamed. */
#pragma once

#include <glib.h>

typedef struct {
    char *name;      /* as the user gave it, for messages */
    char *target;    /* past any symbolic links */
    char *temp_path; /* write here. It exists and is empty; for a device or pipe it is the target itself */
    gboolean in_place;
    gboolean committed;
} McxOutputFile;

McxOutputFile *mcx_output_file_begin(const char *path, GError **error);

/* Call it once the temporary file is written and closed. */
gboolean mcx_output_file_commit(McxOutputFile *file, GError **error);

/* Sets "cannot write NAME: CAUSE" from an errno value, and returns FALSE. */
gboolean mcx_output_file_fail(const McxOutputFile *file, int code, GError **error);

/* Removes a temporary file that was not committed. */
void mcx_output_file_free(McxOutputFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxOutputFile, mcx_output_file_free)
