#include "base/text.h"

static gboolean is_printable(gunichar character)
{
    GUnicodeType type = g_unichar_type(character);
    gboolean noncharacter = (character & 0xFFFE) == 0xFFFE;
    return type != G_UNICODE_CONTROL && type != G_UNICODE_FORMAT && type != G_UNICODE_LINE_SEPARATOR &&
           type != G_UNICODE_PARAGRAPH_SEPARATOR && !noncharacter;
}

/* Returns where the next character begins. */
static const char *append_unusual(GString *out, const char *text)
{
    gunichar character = g_utf8_get_char_validated(text, -1);
    if (character < 0x80 || !g_unichar_validate(character)) {
        g_string_append_printf(out, "\\x%02x", (guint8)*text);
        return text + 1;
    }
    if (is_printable(character))
        g_string_append_unichar(out, character);
    else
        g_string_append_printf(out, "\\u%04x", character);
    return g_utf8_next_char(text);
}

void mcx_text_append_printable(GString *out, const char *text)
{
    while (text && *text) {
        const char *plain = text;
        while (*text >= ' ' && *text <= '~')
            text++;
        g_string_append_len(out, plain, text - plain);
        if (*text)
            text = append_unusual(out, text);
    }
}

char *mcx_text_printable(const char *text)
{
    GString *out = g_string_new(NULL);
    mcx_text_append_printable(out, text);
    return g_string_free(out, FALSE);
}
