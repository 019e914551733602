/* What tshark was asked to print, so that a pipeline which wants nothing of ours does not pay for it. */
#pragma once

#include <glib.h>

typedef enum {
    MCX_OUTPUT_MAY_SHOW_US,
    MCX_OUTPUT_OTHER_FIELDS,      /* -T fields with none of ours, though a statistic may use them */
    MCX_OUTPUT_OTHER_FIELDS_ALONE /* and only a filter on our protocols, or a Lua script, could use them */
} McxOutputMode;

/* In doubt, MCX_OUTPUT_MAY_SHOW_US. */
McxOutputMode mcx_output_mode(void);
