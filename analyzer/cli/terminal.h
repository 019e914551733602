/* Standard error: diagnostics, and a progress bar when it is a terminal. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* One line, "mcxcheck: ...", made printable. */
void mcx_terminal_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Draws nothing in the first half second, so short runs stay quiet. Fits McxReadOptions.on_progress. */
void mcx_terminal_show_progress(guint64 done, guint64 total, gpointer unused);
void mcx_terminal_clear_progress(void);

gboolean mcx_terminal_can_draw(FILE *stream);

/* Respects NO_COLOR. */
gboolean mcx_terminal_wants_colour(FILE *stream);
