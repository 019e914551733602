/* Text from a capture must stay text wherever it is shown. */
#pragma once

#include <glib.h>

/*
 * Appends `text` as one line of valid UTF-8 that no terminal acts on: control characters, direction
 * overrides and invalid bytes become \xNN or \uNNNN. NULL appends nothing.
 */
void mcx_text_append_printable(GString *out, const char *text);

/* The same as a new string. */
char *mcx_text_printable(const char *text);
