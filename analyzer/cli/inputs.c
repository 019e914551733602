/* The captures that the command line names. */
#include "cli/options.h"

#include <glib/gstdio.h>
#include <string.h>

#define LONGEST_SHIFT_SECONDS 1e10

static gboolean is_same_file(const char *one, const char *other)
{
    GStatBuf a;
    GStatBuf b;
    if (!one || !other)
        return FALSE;
    if (g_stat(one, &a) == 0 && g_stat(other, &b) == 0)
        return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
    g_autofree char *whole_one = g_canonicalize_filename(one, NULL);
    g_autofree char *whole_other = g_canonicalize_filename(other, NULL);
    return strcmp(whole_one, whole_other) == 0;
}

static void add_inputs(GArray *inputs, GHashTable *seen, const char *typed, const McxOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) names = mcx_reader_expand(typed, options->report.passed_over, &error);
    if (!names) {
        options->read.on_failure(typed, error->message, options->read.data);
        return;
    }
    for (char **name = names; *name; name++) {
        McxInput input = {g_intern_string(*name)};
        if (g_hash_table_add(seen, (gpointer)input.name))
            g_array_append_val(inputs, input);
    }
}

/* The capture itself however its path is spelt, its folder, or its name without the folder. */
static gboolean names_input(const char *name, const McxInput *input)
{
    g_autofree char *folder = g_path_get_dirname(input->name);
    g_autofree char *base = g_path_get_basename(input->name);
    return is_same_file(name, input->name) || is_same_file(name, folder) ||
           (strcmp(name, base) == 0 && !g_file_test(name, G_FILE_TEST_EXISTS));
}

static gboolean apply_shift(GArray *inputs, const char *argument, GError **error)
{
    const char *equals = strrchr(argument, '=');
    McxTime shift = 0;
    if (!equals || equals == argument ||
        !mcx_parse_seconds(equals + 1, -LONGEST_SHIFT_SECONDS, LONGEST_SHIFT_SECONDS, &shift))
        return mcx_wrong_call(error, "--shift takes CAPTURE=SECONDS, not '%s'", argument);

    g_autofree char *name = g_strndup(argument, (gsize)(equals - argument));
    gboolean found = FALSE;
    for (guint i = 0; i < inputs->len; i++) {
        McxInput *input = &g_array_index(inputs, McxInput, i);
        if (names_input(name, input)) {
            input->shift = shift;
            found = TRUE;
        }
    }
    return found || mcx_wrong_call(error, "--shift names '%s', which is not among the captures", name);
}

static gboolean check_spares_inputs(const McxOptions *options, const GArray *inputs, const char *output,
                                    GError **error)
{
    gboolean clashes = is_same_file(output, options->case_file) || is_same_file(output, options->areas);
    for (guint i = 0; i < inputs->len && !clashes; i++)
        clashes = is_same_file(output, g_array_index(inputs, McxInput, i).name);
    return !clashes || mcx_wrong_call(error, "writing %s would overwrite an input", output);
}

/* The case, the areas and the output may lie among the captures, and are no news. */
static void omit_named_files(GPtrArray *passed_over, const McxOptions *options)
{
    for (guint i = passed_over->len; i-- > 0;) {
        const char *path = passed_over->pdata[i];
        if (is_same_file(path, options->case_file) || is_same_file(path, options->areas) ||
            is_same_file(path, options->output))
            g_ptr_array_remove_index(passed_over, i);
    }
}

GArray *mcx_inputs_gather(const McxOptions *options, GError **error)
{
    g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(McxInput));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (char **typed = options->captures; *typed; typed++)
        add_inputs(inputs, seen, *typed, options);
    omit_named_files(options->report.passed_over, options);
    for (char **shift = options->shifts; shift && *shift; shift++)
        if (!apply_shift(inputs, *shift, error))
            return NULL;

    if (is_same_file(options->output, options->evidence)) {
        mcx_wrong_call(error, "--output and --evidence name the same file");
        return NULL;
    }
    if (!check_spares_inputs(options, inputs, options->output, error) ||
        !check_spares_inputs(options, inputs, options->evidence, error))
        return NULL;
    return g_steal_pointer(&inputs);
}
