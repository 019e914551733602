#include "body/utf8_text.h"

#include <string.h>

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

/* A label from the network must not choose among all of the system's converters. */
static const char *const legacy_prefixes[] = {"iso-8859-",   "iso8859-", "iso_8859-", "latin",
                                              "windows-125", "cp125",    "koi8-",     "shift_jis",
                                              "euc-",        "gb",       "big5"};

static gboolean label_starts_with(const McxUtf8Text *source, const char *prefix)
{
    return g_ascii_strncasecmp(source->label, prefix, strlen(prefix)) == 0;
}

static gboolean label_is_legacy(const McxUtf8Text *source)
{
    for (gsize i = 0; i < G_N_ELEMENTS(legacy_prefixes); i++)
        if (label_starts_with(source, legacy_prefixes[i]))
            return TRUE;
    return FALSE;
}

static gboolean label_is_wide(const McxUtf8Text *source)
{
    return label_starts_with(source, "utf-16") || label_starts_with(source, "utf-32") ||
           label_starts_with(source, "ucs-") || label_starts_with(source, "unicode");
}

static void set_label(McxUtf8Text *source, const char *name, gsize length)
{
    gsize kept = 0;
    for (; kept < MIN(length, sizeof source->label - 1); kept++) {
        if (!g_ascii_isalnum(name[kept]) && name[kept] != '-' && name[kept] != '_')
            break;
        source->label[kept] = name[kept];
    }
    source->label[kept] = '\0';
}

static void read_declared_label(McxUtf8Text *source, const char *text, guint size)
{
    McxRange rest = mcx_markup_trim(text, (McxRange){0, MIN(size, LONGEST_DECLARATION)});
    if (mcx_markup_starts_with(text, rest, MCX_USUAL_DECLARATION)) {
        memcpy(source->label, UTF8, sizeof UTF8);
        return;
    }
    if (!mcx_markup_starts_with(text, rest, "<?xml"))
        return;
    rest.end = mcx_markup_find(text, rest, ">");
    for (McxRange whole, value; mcx_markup_next_attribute(text, &rest, &whole, &value);)
        if (mcx_markup_starts_with(text, whole, "encoding"))
            set_label(source, text + value.start, value.end - value.start);
}

static void end_at_nul(McxUtf8Text *source)
{
    const char *nul = memchr(source->text, '\0', source->size);
    source->ends_at_nul = nul != NULL;
    if (nul)
        source->size = (guint)(nul - source->text);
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
static gboolean convert(McxUtf8Text *source, const McxPart *part, const char *encoding, guint unit)
{
    GIConv converter = g_iconv_open(UTF8, encoding);
    if (converter == (GIConv)-1)
        return FALSE;
    GString *out = g_string_sized_new(part->size);
    source->origins = g_array_sized_new(FALSE, FALSE, sizeof(guint), (guint)part->size + 1);
    guint at = source->skipped;
    for (guint length; at + unit <= part->size; at += length ? length : unit) {
        length = convert_character(converter, part->data + at, (guint)part->size - at, unit, out);
        if (!length)
            g_string_append(out, REPLACEMENT_CHARACTER);
        while (source->origins->len < out->len)
            g_array_append_val(source->origins, at);
    }
    g_array_append_val(source->origins, at);
    g_iconv_close(converter);

    source->converted = out;
    source->text = out->str;
    source->size = (guint)out->len;
    source->encoding = encoding;
    end_at_nul(source);
    return TRUE;
}

static gunichar first_unit(const McxPart *part, const WideEncoding *wide)
{
    gunichar value = 0;
    for (guint i = 0; i < wide->unit; i++)
        value = value << 8 | part->data[wide->big_endian ? i : wide->unit - 1 - i];
    return value;
}

static gboolean read_wide(McxUtf8Text *source, const McxPart *part)
{
    if (part->size < LONGEST_CHARACTER || (part->data[0] == '<' && part->data[1]))
        return FALSE;
    for (const WideEncoding *wide = wide_encodings; wide < wide_encodings + G_N_ELEMENTS(wide_encodings);
         wide++) {
        gunichar first = first_unit(part, wide);
        gboolean marked = first == 0xFEFF;
        if (!marked && first != '<' && !(first <= ' ' && mcx_markup_is_space((char)first)))
            continue;
        source->skipped = marked ? wide->unit : 0;
        if (!convert(source, part, wide->encoding, wide->unit))
            return FALSE;
        read_declared_label(source, source->text, source->size);
        source->mislabelled = *source->label && !label_is_wide(source);
        return TRUE;
    }
    return FALSE;
}

static gboolean is_ascii(const char *text, guint size)
{
    guint64 bits = 0;
    guint at = 0;
    for (guint64 word; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        bits |= word;
    }
    for (; at < size; at++)
        bits |= (guint8)text[at];
    return (bits & G_GUINT64_CONSTANT(0x8080808080808080)) == 0;
}

/* A character that the capture cut in two is dropped. */
static gboolean accept_as_utf8(McxUtf8Text *source, gboolean cut)
{
    const char *end = NULL;
    if (g_utf8_validate_len(source->text, source->size, &end))
        return TRUE;
    if (!cut || g_utf8_get_char_validated(end, source->text + source->size - end) != (gunichar)-2)
        return FALSE;
    source->size = (guint)(end - source->text);
    return TRUE;
}

/* Text in a legacy encoding is hardly ever valid UTF-8 by chance, so valid UTF-8 outranks any label. */
static void read_narrow(McxUtf8Text *source, const McxPart *part)
{
    source->skipped = part->size >= 3 && memcmp(part->data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    source->text = (const char *)part->data + source->skipped;
    source->size = (guint)part->size - source->skipped;
    end_at_nul(source);
    read_declared_label(source, source->text, source->size);
    if (is_ascii(source->text, source->size)) {
        source->mislabelled = label_is_wide(source);
        return;
    }
    /* The media type's charset outranks the declaration (RFC 7303), unless only the latter can be right. */
    if (part->charset && !(label_is_legacy(source) && g_ascii_strncasecmp(part->charset, "utf", 3) == 0))
        set_label(source, part->charset, strlen(part->charset));
    if (accept_as_utf8(source, part->cut)) {
        source->mislabelled = *source->label && !label_starts_with(source, UTF8) &&
                              !label_starts_with(source, "utf8") &&
                              !(part->charset && g_ascii_strcasecmp(part->charset, UTF8) == 0);
        return;
    }
    if (label_is_legacy(source) && convert(source, part, source->label, 1))
        return;
    source->mislabelled = TRUE;
    if (!convert(source, part, FALLBACK, 1))
        convert(source, part, UTF8, 1);
}

void mcx_utf8_text_init(McxUtf8Text *source, const McxPart *part)
{
    *source = (McxUtf8Text){.text = "", .encoding = UTF8};
    if (part->size && !read_wide(source, part))
        read_narrow(source, part);
}

void mcx_utf8_text_clear(McxUtf8Text *source)
{
    if (!source->converted)
        return;
    g_string_free(g_steal_pointer(&source->converted), TRUE);
    g_array_unref(g_steal_pointer(&source->origins));
}

guint mcx_utf8_text_origin(const McxUtf8Text *source, guint offset)
{
    return source->origins ? g_array_index(source->origins, guint, offset) : offset + source->skipped;
}
