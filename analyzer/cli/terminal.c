#include "cli/terminal.h"

#include <unistd.h>

#include "base/text.h"

#define QUIET_START (G_USEC_PER_SEC / 2)
#define REDRAW_INTERVAL (G_USEC_PER_SEC / 10)
#define ERASE_LINE "\r\033[K"

static gint64 next_draw;
static gboolean bar_is_shown;

void mcx_terminal_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *printable = mcx_text_printable(text);
    mcx_terminal_clear_progress();
    fprintf(stderr, "mcxcheck: %s\n", printable);
}

void mcx_terminal_show_progress(guint64 done, guint64 total, G_GNUC_UNUSED gpointer unused)
{
    static const char bar[] = "##############################";
    const int width = (int)sizeof bar - 1;
    gint64 now = g_get_monotonic_time();
    if (!next_draw)
        next_draw = now + QUIET_START;
    if (now < next_draw || total == 0)
        return;
    next_draw = now + REDRAW_INTERVAL;

    double share = MIN((double)done / (double)total, 1.0);
    g_autofree char *size = g_format_size(total);
    fprintf(stderr, ERASE_LINE "[%-*.*s] %3.0f%% of %s", width, (int)(share * width), bar, share * 100, size);
    bar_is_shown = TRUE;
}

void mcx_terminal_clear_progress(void)
{
    if (bar_is_shown)
        fputs(ERASE_LINE, stderr);
    bar_is_shown = FALSE;
}

gboolean mcx_terminal_can_draw(FILE *stream)
{
    return isatty(fileno(stream)) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

gboolean mcx_terminal_wants_colour(FILE *stream)
{
    const char *no_colour = g_getenv("NO_COLOR");
    return mcx_terminal_can_draw(stream) && !(no_colour && *no_colour);
}
