#include "output/json.h"

#include <math.h>
#include <string.h>

static void begin_value(GString *out, const char *key)
{
    if (out->len && !strchr("{[,\n", out->str[out->len - 1]))
        g_string_append_c(out, ',');
    if (!key)
        return;
    g_string_append_c(out, '"');
    g_string_append(out, key);
    g_string_append_c(out, '"');
    g_string_append_c(out, ':');
}

void mcx_json_open(GString *out, const char *key, char bracket)
{
    begin_value(out, key);
    g_string_append_c(out, bracket);
}

void mcx_json_close(GString *out, char bracket)
{
    g_string_append_c(out, bracket);
}

static void append_escape(GString *out, gunichar character)
{
    if (character == '"' || character == '\\')
        g_string_append_c(g_string_append_c(out, '\\'), (char)character);
    else if (character == '\n')
        g_string_append(out, "\\n");
    else if (character > 0xFFFF)
        g_string_append_printf(out, "\\u%04x\\u%04x", 0xD7C0 + (character >> 10),
                               0xDC00 + (character & 0x3FF));
    else
        g_string_append_printf(out, "\\u%04x", character);
}

/* Returns where the next character begins. */
static const char *append_unusual(GString *out, const char *text)
{
    gunichar character = g_utf8_get_char_validated(text, -1);
    if (!g_unichar_validate(character)) {
        g_string_append_printf(out, "\\\\x%02x", (guint8)*text);
        return text + 1;
    }
    if (character >= 0x80 && g_unichar_isgraph(character))
        g_string_append_unichar(out, character);
    else
        append_escape(out, character);
    return g_utf8_next_char(text);
}

static gboolean is_plain(char character)
{
    return character >= ' ' && character <= '~' && character != '"' && character != '\\' && character != '<';
}

void mcx_json_string(GString *out, const char *key, const char *text)
{
    if (!text) {
        mcx_json_null(out, key);
        return;
    }
    mcx_json_open(out, key, '"');
    while (*text) {
        const char *plain = text;
        while (is_plain(*text))
            text++;
        g_string_append_len(out, plain, text - plain);
        if (*text)
            text = append_unusual(out, text);
    }
    g_string_append_c(out, '"');
}

void mcx_json_integer(GString *out, const char *key, gint64 number)
{
    char digits[sizeof "-9223372036854775808"];
    char *end = digits + sizeof digits;
    char *first = end;
    guint64 rest = number < 0 ? -(guint64)number : (guint64)number;
    do
        *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0)
        *--first = '-';
    begin_value(out, key);
    g_string_append_len(out, first, end - first);
}

void mcx_json_real(GString *out, const char *key, double number, int decimals)
{
    double scale = pow(10, decimals);
    double rounded = round(number * scale) / scale;
    if (!isfinite(rounded)) {
        mcx_json_null(out, key);
        return;
    }
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    begin_value(out, key);
    g_string_append(out, g_ascii_formatd(text, sizeof text, "%.15g", rounded));
}

void mcx_json_boolean(GString *out, const char *key, gboolean value)
{
    begin_value(out, key);
    g_string_append(out, value ? "true" : "false");
}

void mcx_json_null(GString *out, const char *key)
{
    begin_value(out, key);
    g_string_append(out, "null");
}
