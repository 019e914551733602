#include "sip/display_text.h"

#include "sip/mime.h"
#include "sip/secrets.h"

#define REPLACEMENT_CHARACTER 0xFFFD
#define BYTE_ORDER_MARK 0xFEFF

static gboolean is_full(const GString *out)
{
    return out->len >= MCX_DISPLAY_TEXT_SIZE;
}

static void end_line(GString *out)
{
    if (out->len && out->str[out->len - 1] != '\n')
        g_string_append_c(out, '\n');
}

/* Returns the end of the secret, which may have white space inside. */
static const char *skip_secret(McxSlice text)
{
    const char *end = text.start;
    for (; text.start < text.end && *text.start == MCX_SECRET_MASK; text.start = mcx_slice_skip_blanks(text))
        end = ++text.start;
    return end;
}

/* Returns where the next character begins. */
static const char *append_unusual(GString *out, McxSlice text)
{
    if (*text.start == MCX_SECRET_MASK) {
        g_string_append(out, "[left out]");
        return skip_secret(text);
    }
    if (*text.start == '\r' || *text.start == '\0')
        return text.start + 1;
    gunichar character = g_utf8_get_char_validated(text.start, (gssize)mcx_slice_length(text));
    if (!g_unichar_validate(character)) {
        g_string_append_unichar(out, REPLACEMENT_CHARACTER);
        return text.start + 1;
    }
    if (character != BYTE_ORDER_MARK)
        g_string_append_unichar(out, character);
    return g_utf8_next_char(text.start);
}

static void append_masked(GString *out, McxSlice text)
{
    while (text.start < text.end && !is_full(out)) {
        const char *plain = text.start;
        const char *stop = plain + MIN(mcx_slice_length(text), MCX_DISPLAY_TEXT_SIZE - out->len);
        while (text.start < stop && ((*text.start >= ' ' && *text.start <= '~') || *text.start == '\n'))
            text.start++;
        g_string_append_len(out, plain, text.start - plain);
        if (text.start < stop)
            text.start = append_unusual(out, text);
    }
    end_line(out);
}

static void append_head(McxSlice lines, gpointer out)
{
    if (is_full(out))
        return;
    gsize size = mcx_slice_length(lines);
    g_autofree char *copy = g_memdup2(lines.start, size);
    mcx_secrets_mask_head(copy, size);
    append_masked(out, mcx_slice_of(copy, size));
}

static void append_message(const McxSip *sip, gpointer out)
{
    append_head(sip->head, out);
}

/* By the bytes, since the labels are often wrong. NULL for UTF-8, and for what is to be shown as that. */
static const char *encoding_of(const McxPart *part)
{
    const guint8 *data = part->data;
    /* The second character of XML is ASCII, whether or not a byte order mark is the first. */
    if (part->size >= 4 && !data[2] != !data[3] && (data[0] || data[1]))
        return data[2] ? "UTF-16LE" : "UTF-16BE";
    McxSlice text = mcx_slice_trim(mcx_slice_of(data, part->size));
    if (part->cut || g_utf8_validate_len(text.start, mcx_slice_length(text), NULL))
        return NULL;
    /* A 7-bit or EBCDIC label would bring out text that was not searched for secrets. */
    gboolean extends_ascii = part->charset && (g_str_has_prefix(part->charset, "iso-8859-") ||
                                               g_str_has_prefix(part->charset, "windows-125"));
    return extends_ascii ? part->charset : "ISO-8859-1";
}

static void append_body(GString *out, const McxPart *part)
{
    g_autofree char *copy = g_memdup2(part->data, part->size);
    mcx_secrets_mask_body(copy, part->size);
    const char *encoding = encoding_of(part);
    gsize read = 0, size = 0;
    g_autofree char *converted =
        encoding ? g_convert(copy, (gssize)part->size, "UTF-8", encoding, &read, &size, NULL) : NULL;
    append_masked(out, converted ? mcx_slice_of(converted, size) : mcx_slice_of(copy, part->size));
}

static void append_leaf(const McxLeaf *leaf, gpointer data)
{
    GString *out = data;
    if (is_full(out) || mcx_slice_is_empty(leaf->sent))
        return;
    if (!leaf->readable || !mcx_secrets_can_search(&leaf->part))
        g_string_append_printf(out, "[%" G_GSIZE_FORMAT " bytes left out]\n", mcx_slice_length(leaf->sent));
    else if (leaf->part.size)
        append_body(out, &leaf->part);
}

char *mcx_display_text_new(const McxSip *sip)
{
    static const McxMimeVisitor visitor = {append_head, append_message, append_leaf};
    GString *out = g_string_sized_new(MIN((gsize)(sip->rest.end - sip->head.start), MCX_DISPLAY_TEXT_SIZE));
    append_message(sip, out);
    mcx_mime_walk(sip, &visitor, out);
    if (is_full(out))
        g_string_append(out, "[the rest of this long message is left out]\n");
    else if (sip->cut)
        g_string_append(out, "[the capture lacks the rest]\n");
    /* Many are held at once, so drop the spare room. */
    gsize size = out->len + 1;
    return g_realloc(g_string_free(out, FALSE), size);
}
