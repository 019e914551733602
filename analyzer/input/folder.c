/* What an input's name stands for. */
#include <errno.h>
#include <string.h>

#include <glib/gstdio.h>

#include "input/reader.h"
#include "wireshark/capture_file.h"
#include "wireshark/libraries.h"

gboolean mcx_reader_is_stream(const char *name)
{
    GStatBuf status;
    return strcmp(name, "-") == 0 || (g_stat(name, &status) == 0 && S_ISFIFO(status.st_mode));
}

/* A file that is named like a capture counts even if it cannot be read, so that the user hears of it. */
static gboolean is_capture(const char *path, const char *name)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return FALSE;
    static GRegex *capture_name;
    if (!capture_name)
        capture_name = g_regex_new("\\.(p?cap|pcapng)[0-9]*(\\.(gz|zst|lz4))?$",
                                   G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    if (g_regex_match(capture_name, name, 0, NULL))
        return TRUE;
    mcx_wireshark_start_wiretap();
    return mcx_capture_file_is_recognised(path);
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

char **mcx_reader_expand(const char *name, GPtrArray *passed_over, GError **error)
{
    if (strcmp(name, "-") == 0 || !g_file_test(name, G_FILE_TEST_IS_DIR))
        return g_strdupv((char *[]){(char *)name, NULL});
    g_autoptr(GDir) folder = g_dir_open(name, 0, NULL);
    if (!folder) {
        g_set_error_literal(error, MCX_FILE_ERROR, MCX_FILE_ERROR_FAILED, g_strerror(errno));
        return NULL;
    }

    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (const char *entry; (entry = g_dir_read_name(folder));) {
        if (entry[0] == '.')
            continue;
        char *path = g_build_filename(name, entry, NULL);
        g_ptr_array_add(is_capture(path, entry) ? paths : passed_over, path);
    }
    g_ptr_array_sort(passed_over, compare_paths);
    if (paths->len == 0) {
        g_set_error(error, MCX_FILE_ERROR, MCX_FILE_ERROR_NO_CAPTURE, "the folder holds no capture");
        return NULL;
    }
    g_ptr_array_sort(paths, compare_paths);
    g_ptr_array_add(paths, NULL);
    return (char **)g_ptr_array_free(g_steal_pointer(&paths), FALSE);
}
