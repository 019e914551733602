/* A message's headers and body to its parts, with no XML parser to slow the search. */
#include "base/limit.h"
#include "sip/display_text.h"
#include "sip/mime.h"
#include "sip/part_index.h"
#include "sip/redaction.h"
#include "target.h"

#define START "REGISTER sip:h SIP/2.0\r\n"

static void check_parts(McxSlice message, gboolean cut)
{
    g_autoptr(McxPartIndex) outline =
        mcx_part_index_new((const guint8 *)message.start, mcx_slice_length(message), cut);
    g_assert_cmpuint(outline->parts->len, <=, MCX_MAX_MIME_PARTS);
    g_assert_cmpuint(outline->warning_offset + outline->warning_length, <=, mcx_slice_length(message));
    const char *reached = message.start;
    for (guint i = 0; i < outline->parts->len; i++) {
        const McxIndexedPart *leaf = &g_array_index(outline->parts, McxIndexedPart, i);
        if (!leaf->in_place)
            continue;
        McxSlice bytes = mcx_slice_of(leaf->part.data, leaf->part.size);
        g_assert_true(reached <= bytes.start && bytes.end <= message.end);
        reached = bytes.end;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    gsize start = sizeof START - 1;
    g_autofree guint8 *bytes = g_malloc(start + size);
    memcpy(bytes, START, start);
    memcpy(bytes + start, data, size);
    McxSlice message = mcx_slice_of(bytes, start + size);
    check_parts(message, FALSE);
    check_parts(message, TRUE);

    McxSip sip;
    g_assert_true(mcx_sip_parse(&sip, message, FALSE));
    g_autofree char *text = mcx_display_text_new(&sip);
    g_assert_true(g_utf8_validate(text, -1, NULL));

    /* Redaction adds no control character, such as a mask that it forgot to fill. */
    g_autofree guint8 *redacted = mcx_redaction_new(message, FALSE);
    for (gsize i = 0; redacted && i < start + size; i++)
        g_assert_true(redacted[i] == bytes[i] || g_ascii_isgraph(redacted[i]));
    return 0;
}
