/* A message's headers and body to its parts, with no XML parser to slow the search. */
#include "base/limit.h"
#include "sip/display_text.h"
#include "sip/mc_headers.h"
#include "sip/mime.h"
#include "sip/redaction.h"
#include "target.h"

#define START "REGISTER sip:h SIP/2.0\r\n"

typedef struct {
    McxSlice message;
    const char *reached;
    guint count;
} Leaves;

static void check_leaf(const McxLeaf *leaf, gpointer data)
{
    Leaves *leaves = data;
    leaves->count += leaf->readable;
    if (!leaf->readable || !mcx_slice_holds(leaves->message, leaf->part.data))
        return;
    McxSlice bytes = mcx_slice_of(leaf->part.data, leaf->part.size);
    g_assert_true(leaves->reached <= bytes.start && bytes.end <= leaves->message.end);
    leaves->reached = bytes.end;
}

static void check_parts(McxSlice message, gboolean cut)
{
    McxSip sip;
    g_assert_true(mcx_sip_parse(&sip, message, cut));
    Leaves leaves = {message, message.start};
    mcx_mime_walk(&sip, &(McxMimeVisitor){.leaf = check_leaf}, &leaves);
    g_assert_cmpuint(leaves.count, <=, MCX_MAX_MIME_PARTS);
    McxSlice warning;
    if (mcx_mc_headers_warning(&sip.headers, &warning))
        g_assert_true(message.start <= warning.start && warning.end <= message.end);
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
    g_autoptr(GBytes) decoded = mcx_redaction_new_decoded(message, FALSE);
    g_assert_true(memcmp(g_bytes_get_data(decoded, NULL), bytes, strcspn(START, "\n")) == 0);
    return 0;
}
