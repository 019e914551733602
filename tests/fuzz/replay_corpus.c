/* Runs a fuzz target on each file in a folder, in builds that have no libFuzzer. */
#include <glib.h>

#include "target.h"

int main(int argc, char **argv)
{
    g_assert_cmpint(argc, ==, 2);
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(argv[1], 0, &error);
    g_assert_no_error(error);

    guint count = 0;
    for (const char *name; (name = g_dir_read_name(folder)); count++) {
        g_autofree char *path = g_build_filename(argv[1], name, NULL);
        g_autofree char *content = NULL;
        gsize size = 0;
        g_file_get_contents(path, &content, &size, &error);
        g_assert_no_error(error);
        /* Without the terminator that GLib adds, a read past the end shows under AddressSanitizer. */
        guint8 *exact = size ? g_memdup2(content, size) : g_malloc(1);
        LLVMFuzzerTestOneInput(exact, size);
        g_free(exact);
    }
    g_assert_cmpuint(count, >, 0);
    g_print("%u inputs replayed\n", count);
    return 0;
}
