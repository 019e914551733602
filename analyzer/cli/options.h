/* The command line. */
#pragma once

#include "input/reader.h"
#include "output/report.h"

typedef enum {
    MCX_EXIT_CLEAN,
    MCX_EXIT_FINDINGS,
    MCX_EXIT_USAGE,
    MCX_EXIT_INPUT_OUTPUT,
} McxExitStatus;

typedef struct {
    char **captures; /* as typed; never NULL */
    char **shifts;   /* CAPTURE=SECONDS */
    char *output;
    char *evidence;
    char *areas;
    char *case_file;
    gboolean list_captures;
    gboolean has_drop_before;
    McxTime drop_before;
    gboolean list_rules;
    McxRule explain; /* MCX_NO_RULE when not asked for */
    gboolean doctor;
    gboolean version;
    McxSettings settings;
    McxReadOptions read;
    McxReportOptions report;
} McxOptions;

/* Handles --help itself. */
gboolean mcx_options_parse(McxOptions *options, char **arguments, GError **error);
void mcx_options_clear(McxOptions *options);

/*
 * A new array of McxInput, with folders opened, repeated names dropped and --shift applied. A folder that
 * cannot be read goes to options->read.on_failure. NULL on a wrong call, as when an output is also an input.
 */
GArray *mcx_inputs_gather(const McxOptions *options, GError **error);

/* Sets an error in the G_OPTION_ERROR domain, which means exit status 2, and returns FALSE. */
gboolean mcx_wrong_call(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
