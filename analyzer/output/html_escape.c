#include "output/html_escape.h"

void mcx_html_printf(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(out, markup);
}

void mcx_html_escape_from(GString *out, gsize start)
{
    g_autofree char *escaped = g_markup_escape_text(out->str + start, (gssize)(out->len - start));
    g_string_append(g_string_truncate(out, start), escaped);
}
