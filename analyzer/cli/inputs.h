/* The captures that the command line names. */
#pragma once

#include "cli/options.h"

/*
 * A new array of McxInput, with folders opened, repeated names dropped and --shift applied. A folder that
 * cannot be read goes to options->read.on_failure. NULL on a wrong call, as when an output is also an input.
 */
GArray *mcx_inputs_gather(const McxOptions *options, GError **error);
