/* Whether a visible tree is really looked at. */
#pragma once

#include <glib.h>

/*
 * TRUE when this is tshark -T fields, it builds the whole tree for that, and it prints no field of ours.
 * FALSE whenever that is not certain.
 */
gboolean mcx_output_mode_ignores_us(void);
