/* Text in XML and HTML. */
#pragma once

#include <glib.h>

/* Appends `format`, which is markup, with each argument escaped. They must be printable (base/text.h). */
void mcx_html_printf(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Escapes the printable text that `out` holds from `start` on. */
void mcx_html_escape_from(GString *out, gsize start);
