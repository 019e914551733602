#include "body/utf8_text.h"

#include "body/markup.h"

#define LONGEST_CHARACTER 4
#define LONGEST_DECLARATION 200
#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"
#define UTF8 "UTF-8"
/* For bytes that are not UTF-8 and do not say what they are. It agrees with Latin-1 on all letters. */
#define FALLBACK "windows-1252"

/* How a document begins in the encodings that its first bytes give away: XML 1.0, appendix F. */
typedef struct {
    const char *encoding;
    guint unit; /* bytes in a code unit */
    gboolean big_endian;
} WideEncoding;

static const WideEncoding wide_encodings[] = {
    {"UTF-32LE", 4, FALSE},
    {"UTF-32BE", 4, TRUE},
    {"UTF-16LE", 2, FALSE},
    {"UTF-16BE", 2, TRUE},
};

/* How labels begin. One from the network must not choose among all of the system's converters. */
static const char *const legacy_labels[] = {"iso-8859-",   "iso8859-", "iso_8859-", "latin",
                                            "windows-125", "cp125",    "koi8-",     "shift_jis",
                                            "euc-",        "gb",       "big5",      NULL};
static const char *const wide_labels[] = {"utf-16", "utf-32", "ucs-", "unicode", NULL};
static const char *const utf8_labels[] = {"utf-8", "utf8", NULL};

static gboolean has_label(const McxUtf8Text *utf8, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (g_ascii_strncasecmp(utf8->label, *prefixes, strlen(*prefixes)) == 0)
            return TRUE;
    return FALSE;
}

static gboolean is_label_character(char character)
{
    return g_ascii_isalnum(character) || character == '-' || character == '_';
}

static void set_label(McxUtf8Text *utf8, McxSlice name)
{
    name = mcx_slice_span(&name, is_label_character);
    gsize length = MIN(mcx_slice_length(name), sizeof utf8->label - 1);
    memcpy(utf8->label, name.start, length);
    utf8->label[length] = '\0';
}

static void read_declared_label(McxUtf8Text *utf8)
{
    McxSlice rest = mcx_slice_trim(
        mcx_slice_of(utf8->text.start, MIN(mcx_slice_length(utf8->text), LONGEST_DECLARATION)));
    if (mcx_markup_starts_with(rest, MCX_USUAL_DECLARATION)) {
        memcpy(utf8->label, UTF8, sizeof UTF8);
        return;
    }
    if (!mcx_markup_starts_with(rest, "<?xml"))
        return;
    rest = mcx_slice_up_to(rest, '>');
    for (McxSlice whole, value; mcx_markup_next_attribute(&rest, &whole, &value);)
        if (mcx_markup_starts_with(whole, "encoding"))
            set_label(utf8, value);
}

static void set_text(McxUtf8Text *utf8, McxSlice text)
{
    utf8->text = mcx_slice_up_to(text, '\0');
    utf8->ends_at_nul = utf8->text.end < text.end;
}

/* Appends one character and returns its length in `bytes`, or 0 when none begins there. */
static guint convert_character(GIConv converter, const guint8 *bytes, guint size, guint unit, GString *out)
{
    for (guint length = unit; length <= MIN(size, LONGEST_CHARACTER); length += unit) {
        char buffer[4 * LONGEST_CHARACTER];
        char *from = (char *)bytes;
        char *to = buffer;
        gsize from_left = length;
        gsize to_left = sizeof buffer;
        if (g_iconv(converter, &from, &from_left, &to, &to_left) == (gsize)-1)
            continue;
        /* Some converters hold a letter back in case an accent follows. */
        g_iconv(converter, NULL, NULL, &to, &to_left);
        g_string_append_len(out, buffer, to - buffer);
        return length;
    }
    return 0;
}

/* Character by character, to learn where each came from. */
static gboolean convert(McxUtf8Text *utf8, const McxPart *part, const char *encoding, guint unit)
{
    GIConv converter = g_iconv_open(UTF8, encoding);
    if (converter == (GIConv)-1)
        return FALSE;
    GString *out = g_string_sized_new(part->size);
    utf8->origins = g_array_sized_new(FALSE, FALSE, sizeof(guint), (guint)part->size + 1);
    guint at = utf8->bom_size;
    for (guint length; at + unit <= part->size; at += length ? length : unit) {
        length = convert_character(converter, part->data + at, (guint)part->size - at, unit, out);
        if (!length)
            g_string_append(out, REPLACEMENT_CHARACTER);
        while (utf8->origins->len < out->len)
            g_array_append_val(utf8->origins, at);
    }
    g_array_append_val(utf8->origins, at);
    g_iconv_close(converter);

    utf8->converted = out;
    utf8->encoding = encoding;
    set_text(utf8, mcx_slice_of(out->str, out->len));
    return TRUE;
}

static gunichar first_unit(const McxPart *part, const WideEncoding *wide)
{
    gunichar value = 0;
    for (guint i = 0; i < wide->unit; i++)
        value = value << 8 | part->data[wide->big_endian ? i : wide->unit - 1 - i];
    return value;
}

static gboolean read_wide(McxUtf8Text *utf8, const McxPart *part)
{
    if (part->size < LONGEST_CHARACTER || (part->data[0] == '<' && part->data[1]))
        return FALSE;
    for (const WideEncoding *wide = wide_encodings; wide < wide_encodings + G_N_ELEMENTS(wide_encodings);
         wide++) {
        gunichar first = first_unit(part, wide);
        gboolean marked = first == 0xFEFF;
        if (!marked && first != '<' && !(first && first <= ' ' && mcx_is_blank((char)first)))
            continue;
        utf8->bom_size = marked ? wide->unit : 0;
        if (!convert(utf8, part, wide->encoding, wide->unit))
            return FALSE;
        read_declared_label(utf8);
        utf8->mislabelled = *utf8->label && !has_label(utf8, wide_labels);
        return TRUE;
    }
    return FALSE;
}

static gboolean is_ascii(McxSlice text)
{
    guint64 bits = 0;
    for (guint64 word; mcx_slice_length(text) >= sizeof word; text.start += sizeof word) {
        memcpy(&word, text.start, sizeof word);
        bits |= word;
    }
    while (text.start < text.end)
        bits |= (guint8)*text.start++;
    return (bits & G_GUINT64_CONSTANT(0x8080808080808080)) == 0;
}

/* A character that the capture cut in two is dropped. */
static gboolean accept_as_utf8(McxUtf8Text *utf8, gboolean cut)
{
    const char *end = NULL;
    if (g_utf8_validate_len(utf8->text.start, mcx_slice_length(utf8->text), &end))
        return TRUE;
    if (!cut || g_utf8_get_char_validated(end, utf8->text.end - end) != (gunichar)-2)
        return FALSE;
    utf8->text.end = end;
    return TRUE;
}

/* Text in a legacy encoding is hardly ever valid UTF-8 by chance, so valid UTF-8 outranks any label. */
static void read_narrow(McxUtf8Text *utf8, const McxPart *part)
{
    utf8->bom_size = part->size >= 3 && memcmp(part->data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    set_text(utf8, mcx_slice_of(part->data + utf8->bom_size, part->size - utf8->bom_size));
    read_declared_label(utf8);
    if (is_ascii(utf8->text)) {
        utf8->mislabelled = has_label(utf8, wide_labels);
        return;
    }
    /* The media type's charset outranks the declaration (RFC 7303), unless only the latter can be right. */
    if (part->charset &&
        !(has_label(utf8, legacy_labels) && g_ascii_strncasecmp(part->charset, "utf", 3) == 0))
        set_label(utf8, mcx_slice_of(part->charset, strlen(part->charset)));
    if (accept_as_utf8(utf8, part->cut)) {
        utf8->mislabelled = *utf8->label && !has_label(utf8, utf8_labels) &&
                            !(part->charset && g_ascii_strcasecmp(part->charset, UTF8) == 0);
        return;
    }
    if (has_label(utf8, legacy_labels) && convert(utf8, part, utf8->label, 1))
        return;
    utf8->mislabelled = TRUE;
    if (!convert(utf8, part, FALLBACK, 1))
        convert(utf8, part, UTF8, 1);
}

void mcx_utf8_text_init(McxUtf8Text *utf8, const McxPart *part)
{
    *utf8 = (McxUtf8Text){.text = mcx_slice_of(NULL, 0), .encoding = UTF8};
    if (part->size && !read_wide(utf8, part))
        read_narrow(utf8, part);
}

void mcx_utf8_text_clear(McxUtf8Text *utf8)
{
    if (!utf8->converted)
        return;
    g_string_free(g_steal_pointer(&utf8->converted), TRUE);
    g_array_unref(g_steal_pointer(&utf8->origins));
}

McxRange mcx_utf8_text_origin(const McxUtf8Text *utf8, McxSlice slice)
{
    guint start = (guint)(slice.start - utf8->text.start);
    guint end = (guint)(slice.end - utf8->text.start);
    if (!utf8->origins)
        return (McxRange){utf8->bom_size + start, utf8->bom_size + end};
    return (McxRange){g_array_index(utf8->origins, guint, start), g_array_index(utf8->origins, guint, end)};
}
