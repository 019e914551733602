#include <zlib.h>

#include "base/limit.h"
#include "sip/mc_headers.h"
#include "sip/mime.h"

#define START "MESSAGE sip:a@h SIP/2.0\r\n"
#define XML "c: text/xml\r\n"
#define MULTIPART "c: multipart/mixed;boundary=b\r\n"
#define PART_A "--b\r\nContent-Type: a/xml\r\n\r\n<a/>\r\n"
#define PART_B "--b\r\nContent-Type: b/xml\r\n\r\n<b/>\r\n"
#define BOTH "[a/xml <a/>][b/xml <b/>]"

static void note_leaf(const McxLeaf *leaf, gpointer out)
{
    const McxPart *part = &leaf->part;
    const char *ending = part->cut ? "..." : "";
    g_string_append_printf(out, "[%s%s%s %.*s%s]", part->media_type, part->charset ? ";" : "",
                           part->charset ? part->charset : "", (int)MIN(part->size, 80), part->data,
                           leaf->readable ? ending : "unread");
}

static void note_issue(McxIssueKind kind, const char *topic, const char *detail, gpointer out)
{
    g_assert_true(g_str_has_suffix(detail, "."));
    g_string_append_printf(out, "(%s%s)", kind == MCX_ISSUE_DIALECT ? "" : "!", topic);
}

/* Leaves in brackets and issues in parentheses, with "!" for those that silence the rules. */
static char *walk(const char *text, gsize size, gboolean cut)
{
    McxSip sip;
    g_assert_true(mcx_sip_parse(&sip, mcx_slice_of(text, size), cut));
    GString *out = g_string_new(NULL);
    mcx_mime_walk(&sip, &(McxMimeVisitor){.leaf = note_leaf, .issue = note_issue}, out);
    return g_string_free(out, FALSE);
}

static void check(const char *after_start, gboolean cut, const char *expected)
{
    g_autofree char *text = g_strconcat(START, after_start, NULL);
    g_autofree char *result = walk(text, strlen(text), cut);
    g_assert_cmpstr(result, ==, expected);
}

static void test_content_length(void)
{
    check("l: 0\r\n\r\n", FALSE, "");
    check("c: Text/XML ; Charset=\"UTF-8\"\r\nl: 4\r\n\r\n<a/>", FALSE, "[text/xml;utf-8 <a/>]");
    check(XML "\r\n<a/>", FALSE, "[text/xml <a/>]");
    check(XML "l: 7\r\n\r\n<a></a>padding<x>", FALSE, "[text/xml <a></a>]");
    check(XML "l: 4\r\n\r\n<a/>" START XML "\r\n<b/>", FALSE, "[text/xml <a/>]");
    check(XML "l: 5\r\n\r\n<a></a>", FALSE, "(content-length)[text/xml <a></a>]");
    check(XML "l: 0\r\n\r\n<a></a>", FALSE, "(content-length)[text/xml <a></a>]");
    check(XML "l: 99\r\n\r\n<?xml?><a x='1'></a>\n", FALSE,
          "(content-length)[text/xml <?xml?><a x='1'></a>\n]");
    check(XML "l: 99\r\n\r\n<a><b></b>", FALSE, "(content-length)(!cut)[text/xml <a><b></b>...]");
    check(XML "l: 99\r\n\r\n", FALSE, "(content-length)(!cut)[text/xml ...]");
    check(MULTIPART "l: 999\r\n\r\n" PART_A PART_B "--b--", FALSE, "(content-length)" BOTH);
    check(MULTIPART "l: 30\r\n\r\n" PART_A PART_B "--b--", FALSE, "(content-length)" BOTH);
}

static void test_snap_length(void)
{
    check(XML "l: 4\r\n\r\n<a/>", TRUE, "[text/xml <a/>]");
    check(XML "l: 9\r\n\r\n<a>", TRUE, "[text/xml <a>...](!cut)");
    check("c: application/sdp\r\nl: 9\r\n\r\nv=0", TRUE, "[application/sdp v=0...]");
    check("Via: SIP/2", TRUE, "(!cut)");
    check(MULTIPART "\r\n" PART_A "--b\r\nContent-Ty", TRUE, "[a/xml <a/>](!cut)");
    check(MULTIPART "\r\n" PART_A PART_B "--b--", TRUE, BOTH);
    check(MULTIPART "\r\n-", TRUE, "(!cut)[multipart/mixed unread]");
}

static void test_delimiters(void)
{
    check(MULTIPART "\r\npreamble\r\n" PART_A PART_B "--b--\r\n" PART_A, FALSE, BOTH);
    check("c: multipart/related; x=\";\";\r\n BOUNDARY = \"b\"\r\n\r\n" PART_A PART_B "--b--", FALSE, BOTH);
    check("c: multipart/mixed;boundary=\"b; c\"\r\n\r\n--b; c \t\r\n\r\n--b\r\n--b; c--", FALSE, "[ --b]");
    check(MULTIPART "\n--b\nc: a/xml\n\n<a/>\n--b\nc: b/xml\n\n<b/>\n--b--\n", FALSE, BOTH);
    check(MULTIPART "\r\n--b\r\nc: a/xml\r\n<a/>--b\r\nc: b/xml\r\n\r\n<b/>--b--", FALSE, BOTH);
    check(MULTIPART "--b\r\nc: a/xml\r\n\r\n<a/>\r\n" PART_B "--b--", FALSE, BOTH);
    check(MULTIPART "\r\n--b\r\nc: multipart/mixed;boundary=b2\r\n\r\n"
                    "--b2\r\nc: a/xml\r\n\r\n<a/>\r\n--b2--\r\n" PART_B "--b--",
          FALSE, BOTH);
    check(MULTIPART "\r\n" PART_A PART_B "--b\r\n", FALSE, BOTH "(no-closing-boundary)");
    check(MULTIPART "\r\n" PART_A, FALSE, "[a/xml <a/>\r\n](no-closing-boundary)");
    check("c: multipart/mixed\r\n\r\n" PART_A PART_B "--b--", FALSE, "(wrong-boundary)" BOTH);
    check("c: multipart/mixed;boundary=--b\r\n\r\n" PART_A PART_B "--b--", FALSE, "(wrong-boundary)" BOTH);
    check(MULTIPART "\r\n<a/>", FALSE, "(!no-boundary)[multipart/mixed unread]");
}

static void test_transfer_encodings(void)
{
    check(XML "Content-Transfer-Encoding: BASE64\r\n\r\nPGEv\r\nPg==\r\n", FALSE, "[text/xml <a/>]");
    check(XML "Content-Transfer-Encoding: base64\r\n\r\nPGEvPg", FALSE, "[text/xml <a/>]");
    check(XML "Content-Transfer-Encoding: base64\r\n\r\nPGEgLz4", FALSE, "[text/xml <a />]");
    check(XML "Content-Transfer-Encoding: base64\r\n\r\nP!?", FALSE, "(!coding)[text/xml unread]");
    check(XML "Content-Transfer-Encoding: quoted-printable\r\n\r\n<a b=3D'=c3=A9'= \r\n c='=\n'/>=", FALSE,
          "[text/xml <a b='\xc3\xa9' c=''/>]");
    check(XML "Content-Transfer-Encoding: binary\r\ne: identity\r\n\r\n<a/>", FALSE, "[text/xml <a/>]");
    check(XML "e: gzip\r\n\r\n<?xml?><a/>", FALSE, "[text/xml <?xml?><a/>]");
    check(XML "e: br\r\n\r\n\x1b\x03", FALSE, "(!coding)[text/xml unread]");
    check("c: image/png\r\ne: br\r\n\r\n\x1b\x03", FALSE, "[image/png unread]");
    check("c: application/pkcs7-mime\r\n\r\n0\x82", FALSE, "(!s-mime)[application/pkcs7-mime unread]");
}

static GString *compressed(const char *coding, int window_bits, const char *body)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, START XML "e: %s\r\n\r\n", coding);
    z_stream stream = {.next_in = (Bytef *)body, .avail_in = (uInt)strlen(body)};
    g_assert_cmpint(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, window_bits, 8, Z_DEFAULT_STRATEGY), ==,
                    Z_OK);
    gsize head = text->len;
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in);
    stream.next_out = (Bytef *)g_string_set_size(text, head + stream.avail_out)->str + head;
    g_assert_cmpint(deflate(&stream, Z_FINISH), ==, Z_STREAM_END);
    g_string_truncate(text, head + stream.total_out);
    deflateEnd(&stream);
    return text;
}

static void check_compressed(GString *text, gsize lost, gboolean cut, const char *expected)
{
    g_autofree char *result = walk(text->str, text->len - lost, cut);
    g_assert_cmpstr(result, ==, expected);
    g_string_free(text, TRUE);
}

static void test_compression(void)
{
    const int gzip = MAX_WBITS + 16;
    check_compressed(compressed("gzip", gzip, "<a/>"), 0, FALSE, "[text/xml <a/>]");
    check_compressed(compressed("identity, X-Gzip", gzip, "<a/>"), 0, FALSE, "[text/xml <a/>]");
    check_compressed(compressed("deflate", MAX_WBITS, "<a/>"), 0, FALSE, "[text/xml <a/>]");
    check_compressed(compressed("deflate", -MAX_WBITS, "<a/>"), 0, FALSE, "[text/xml <a/>]");
    check_compressed(compressed("gzip", gzip, "<a/>"), 4, FALSE, "(!coding)[text/xml unread]");
    check_compressed(compressed("gzip", gzip, "<a/>"), 4, TRUE, "[text/xml <a/>...](!cut)");

    g_autofree char *bomb = g_strnfill(MCX_MAX_DECOMPRESSED_SIZE + 1, ' ');
    check_compressed(compressed("gzip", gzip, bomb), 0, FALSE, "(!decompressed-size)[text/xml unread]");
    g_autofree char *largest = g_strdup_printf("[text/xml %.80s]", bomb);
    check_compressed(compressed("gzip", gzip, bomb + 1), 0, FALSE, largest);
}

static void check_limit(const char *first, const char *repeated, guint limit, const char *last,
                        const char *issue)
{
    for (guint count = limit; count <= limit + 1; count++) {
        g_autoptr(GString) text = g_string_new(first);
        for (guint i = 0; i < count; i++)
            g_string_append(text, repeated);
        g_string_append(text, last);
        g_autofree char *result = walk(text->str, text->len, FALSE);
        g_assert_cmpint(strstr(result, issue) != NULL, ==, count > limit);
    }
}

static void test_limits(void)
{
    check_limit(START MULTIPART "\r\n", PART_A, MCX_MAX_MIME_PARTS, "--b--", "(!mime-parts)");
    check_limit("", START "c: message/sip\r\n\r\n", MCX_MAX_MIME_DEPTH, START "\r\n", "(!mime-depth)");
    check_limit(START, "X: y\r\n", MCX_MAX_HEADERS, "\r\n", "(!headers)");
}

static void test_mc_response(void)
{
    static const char text[] = "SIP/2.0 403 Forbidden\r\n"
                               "Warning: 399 h \"other\", 399 h \"120 not affiliated\"\r\n"
                               "a: *;+g.3gpp.mcvideo\r\n" MULTIPART "\r\n" PART_A
                               "--b\r\nc: message/sip\r\n\r\n" START XML "e: base64\r\n\r\nPGIvPg==\r\n--b--";
    g_autofree char *leaves = walk(text, strlen(text), FALSE);
    g_assert_cmpstr(leaves, ==, "[a/xml <a/>][text/xml <b/>]");

    McxSip sip;
    g_assert_true(mcx_sip_parse(&sip, mcx_slice_of(text, strlen(text)), FALSE));
    g_assert_cmpuint(mcx_mc_headers_accept_contact(&sip.headers).named, ==,
                     MCX_SERVICE_BIT(MCX_SERVICE_MCVIDEO));
    McxSlice warning;
    g_assert_cmpuint(mcx_mc_headers_warning(&sip.headers, &warning), ==, 120);
    g_assert_true(mcx_slice_is(warning, "399 h \"120 not affiliated\""));
    g_assert_false(mcx_sip_parse(&sip, mcx_slice_of("GET / HTTP/1.1\r\n\r\n", 18), FALSE));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mime/content-length", test_content_length);
    g_test_add_func("/mime/snap-length", test_snap_length);
    g_test_add_func("/mime/delimiters", test_delimiters);
    g_test_add_func("/mime/transfer-encodings", test_transfer_encodings);
    g_test_add_func("/mime/compression", test_compression);
    g_test_add_func("/mime/limits", test_limits);
    g_test_add_func("/mime/mc-response", test_mc_response);
    return g_test_run();
}
