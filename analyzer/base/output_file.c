/* Has GLib call the system for us, so that no POSIX header is needed. */
#define G_STDIO_WRAP_ON_UNIX

#include "base/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

enum {
    MAX_LINK_DEPTH = 40,
    NEW_FILE_MODE = 0666,
    PERMISSION_BITS = 0777
};

static char *follow_links(const char *path)
{
    char *target = g_strdup(path);
    for (guint depth = 0; depth < MAX_LINK_DEPTH; depth++) {
        g_autofree char *link = g_file_read_link(target, NULL);
        if (!link)
            break;
        g_autofree char *folder = g_path_get_dirname(target);
        g_free(target);
        target = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
    }
    return target;
}

gboolean mcx_output_file_fail(const McxOutputFile *file, int code, GError **error)
{
    g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(code), "cannot write %s: %s", file->name,
                g_strerror(code));
    return FALSE;
}

static gboolean create_temp_file(McxOutputFile *file, int mode, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(file->target);
    g_autofree char *temp_path = g_build_filename(folder, ".mcxcheck-XXXXXX", NULL);
    int descriptor = g_mkstemp_full(temp_path, O_WRONLY, mode);
    if (descriptor < 0)
        return mcx_output_file_fail(file, errno, error);
    file->temp_path = g_steal_pointer(&temp_path);
    return g_close(descriptor, error);
}

static gboolean choose_temp_path(McxOutputFile *file, GError **error)
{
    GStatBuf status;
    if (g_stat(file->name, &status) != 0)
        return create_temp_file(file, NEW_FILE_MODE, error);
    if (g_file_test(file->name, G_FILE_TEST_IS_DIR))
        return mcx_output_file_fail(file, EISDIR, error);
    if (g_file_test(file->name, G_FILE_TEST_IS_REGULAR))
        return create_temp_file(file, (int)(status.st_mode & PERMISSION_BITS), error);
    file->in_place = TRUE;
    file->temp_path = g_strdup(file->name);
    return TRUE;
}

McxOutputFile *mcx_output_file_begin(const char *path, GError **error)
{
    McxOutputFile *file = g_new0(McxOutputFile, 1);
    file->name = g_strdup(path);
    file->target = follow_links(path);
    if (choose_temp_path(file, error))
        return file;
    mcx_output_file_free(file);
    return NULL;
}

/* Some file systems tell of a full disk only now. */
static gboolean sync_to_disk(const McxOutputFile *file, GError **error)
{
    int descriptor = g_open(file->temp_path, O_WRONLY, 0);
    if (descriptor < 0)
        return mcx_output_file_fail(file, errno, error);
    int code = g_fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    g_close(descriptor, NULL);
    return code == 0 || mcx_output_file_fail(file, code, error);
}

gboolean mcx_output_file_commit(McxOutputFile *file, GError **error)
{
    if (file->in_place)
        return TRUE;
    if (!sync_to_disk(file, error))
        return FALSE;
    file->committed = g_rename(file->temp_path, file->target) == 0;
    return file->committed || mcx_output_file_fail(file, errno, error);
}

void mcx_output_file_free(McxOutputFile *file)
{
    if (!file)
        return;
    if (file->temp_path && !file->in_place && !file->committed)
        g_remove(file->temp_path);
    g_free(file->name);
    g_free(file->target);
    g_free(file->temp_path);
    g_free(file);
}
