/* Secrets stay out of the text for a person and out of the redacted message. */
#include "sip/display_text.h"
#include "sip/redaction.h"

#define START "PUBLISH sip:a@h SIP/2.0\r\n"
#define XML "c: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
#define SDP "c: application/sdp\r\n\r\nv=0\r\n"
#define TOKEN_OPEN "<mcptt-access-token type=\"Normal\">"
#define TOKEN_CLOSE "</mcptt-access-token>"
#define WEB_TOKEN "eyJhbGciOiJSUzI1NiJ9.eyJzdWIiOiJ4In0.HUSH"

static char *display_text(const char *text, gsize size, gboolean cut)
{
    McxSip sip;
    g_assert_true(mcx_sip_parse(&sip, mcx_slice_of(text, size), cut));
    char *result = mcx_display_text_new(&sip);
    g_assert_true(g_utf8_validate(result, -1, NULL));
    return result;
}

static void test_whole_message(void)
{
    static const char text[] =
        "\r\n" START "Authorization: Digest username=\"ue\", response=\"0f\"\r\nSubject: caf\xe9\r\n"
        "c: multipart/mixed;boundary=b\r\n\r\n--b\r\n" XML "<i>" TOKEN_OPEN "<s>abc def</s>" TOKEN_CLOSE
        "<id>\xc3\xa9</id></i>\r\n--b\r\nc: application/mikey\r\n\r\n\x01\x1a\r\n"
        "--b\r\nc: text/xml\r\ne: base64\r\n\r\nPGEvPg==\r\n--b--\r\n";
    g_autofree char *result = display_text(text, strlen(text), FALSE);
    g_assert_cmpstr(
        result, ==,
        "PUBLISH sip:a@h SIP/2.0\nAuthorization: Digest username=\"ue\", response=\"[left out]\"\n"
        "Subject: caf\xef\xbf\xbd\nc: multipart/mixed;boundary=b\n\n"
        "--b\nc: application/vnd.3gpp.mcptt-info+xml\n\n"
        "<i>" TOKEN_OPEN "<s>[left out]</s>" TOKEN_CLOSE "<id>\xc3\xa9</id></i>\n"
        "--b\nc: application/mikey\n\n[2 bytes left out]\n"
        "--b\nc: text/xml\ne: base64\n\n<a/>\n--b--\n");
}

/* Each holds the secret HUSH. */
// NOLINTBEGIN(bugprone-suspicious-missing-comma): the macros are parts of the strings
static const char *const secrets[] = {
    "Authorization: Bearer HUSH\r\n\r\n",
    "proxy-authorization : HUSH\r\n\r\n",
    "WWW-Authenticate: Digest realm=\"r\",\r\n ck=\"HUSH\", IK = HUSH,nonce=\"HUSH\"\r\n\r\n",
    "WWW-Authenticate: Digest realm=\"r, ck=\"HUSH\", ik=\"HUSH\"\r\n\r\n",
    "Authentication-Info: rspauth=\"HUSH\"\r\n\r\n",
    "X-Access-Token: HUSH\r\n\r\n",
    "Contact: <sip:a:HUSH@h>\r\n\r\n",
    "Contact: <sip:a@h;access_token=HUSH>\r\n\r\n",
    "Warning: 399 h \"101 bad " WEB_TOKEN "\"\r\n\r\n",
    XML TOKEN_OPEN "HUSH" TOKEN_CLOSE,
    XML "<m:MCVIDEO-Access-Token><![CDATA[HUSH]]><!-- HUSH --></m:MCVIDEO-Access-Token>",
    XML TOKEN_OPEN "<s>HUSH",
    XML TOKEN_OPEN "<s>&#72;USH</t>HUSH</mcptt-access>HUSH",
    XML TOKEN_OPEN "<sHUSH</s>" TOKEN_CLOSE,
    XML "<mcptt-access-token type=\"Normal\"HUSH" TOKEN_CLOSE,
    XML "<mcptt-access-token type=\"Normal>HUSH" TOKEN_CLOSE "<a b=\"\"/>",
    XML "<mcptt-access-token value='HUSH'/>",
    XML "<a>mcptt-access><s>HUSH</s>" TOKEN_CLOSE "</a>",
    XML "<a token='HUSH'/>",
    XML "<a>" WEB_TOKEN "</a>",
    XML "<MKFC-GKTPs><GKTP>HUSH</GKTP></MKFC-GKTPs>",
    XML "<a/>\r\n--broken\r\nContent-Type: application/mikey\r\n\r\nHUSH",
    SDP "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:HUSH\r\n",
    SDP "a=key-mgmt:mikey HUSH\n",
    SDP "k=base64:HUSH\r\n",
    SDP "a=ice-pwd:HUSH\r\n",
    "c: application/mikey\r\n\r\nHUSH",
    "c: application/octet-stream\r\n\r\nHUSH",
    "c: text/plain\r\n\r\nAQAFgM0XflABAAAAAAAAAAAAAAsAyONQ6gAAAAAHUSH",
    "c: application/json\r\n\r\n{\"access_token\": \"HUSH\"}",
    "c: text/xml\r\ne: base64\r\n\r\nPHRva2VuPkhVU0g8L3Rva2VuPg==",
    "c: text/xml\r\ne: quoted-printable\r\n\r\n<to=\r\nken>HUSH</to=\r\nken>",
    "c: text/xml\r\ne: unknown\r\n\r\nHUSH",
    "c: multipart/mixed;boundary=b\r\n\r\nHUSH",
    "c: message/sip\r\n\r\n" START "Authorization: Digest response=HUSH\r\n" XML TOKEN_OPEN "HUSH",
    "c: message/sipfrag\r\n\r\nTo: <sip:a@h>\r\nAuthorization: Bearer HUSH\r\n",
};
// NOLINTEND(bugprone-suspicious-missing-comma)

static void test_no_secret(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(secrets); i++) {
        g_autofree char *text = g_strconcat(START, secrets[i], NULL);
        g_autofree char *result = display_text(text, strlen(text), FALSE);
        if (strstr(result, "USH") || !strstr(result, "left out]"))
            g_error("%s", result);
    }
}

static void test_redaction_replaces_or_refuses(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(secrets); i++) {
        g_autofree char *text = g_strconcat(START, secrets[i], NULL);
        g_autofree char *redacted = (char *)mcx_redaction_new(mcx_slice_of(text, strlen(text) + 1), FALSE);
        gboolean encoded = strstr(text, "e: base64") || strstr(text, "e: quoted-printable");
        if (encoded ? redacted != NULL : !redacted || g_strstr_len(redacted, (gssize)strlen(text), "USH"))
            g_error("%s", text);
    }
}

static void test_stand_in(void)
{
    /* {"alg":"RS256","kid":"1"} and {"sub":"me","mcptt_id":"sip:a@h"}, of which only the last claim stays. */
    static const char text[] =
        START XML TOKEN_OPEN "Bearer eyJhbGciOiJSUzI1NiIsImtpZCI6IjEifQ.eyJzdWIiOiJtZSIsIm1j\r\n"
                             " cHR0X2lkIjoic2lwOmFAaCJ9.c2ln" TOKEN_CLOSE;
    g_autofree char *redacted = (char *)mcx_redaction_new(mcx_slice_of(text, sizeof text), FALSE);
    g_assert_cmpstr(redacted, ==,
                    START XML TOKEN_OPEN "Bearer eyJhbGciOiJub25lIn0.eyJtY3B0dF9pZCI6InNpcDphQGgifQ.xxxx\r\n"
                                         " xxxxxxxxxxxxxxxxxxxxxxxxxxxxx" TOKEN_CLOSE);
}

static void test_no_secret_at_any_cut(void)
{
    static const char whole[] =
        START "Authorization: Bearer HUSH\r\n" XML TOKEN_OPEN "<s>HUSH</s>" TOKEN_CLOSE;
    for (gsize size = strlen(START); size < sizeof whole; size++) {
        g_autofree char *result = display_text(whole, size, TRUE);
        g_assert_null(strstr(result, "HU"));
        g_assert_true(g_str_has_suffix(result, "[the capture lacks the rest]\n"));
    }
}

static void test_other_encodings(void)
{
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "ISO-8859-1"};
    for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize size = 0;
        g_autofree char *body =
            g_convert("<a>\xc3\xa9<token>HUSH</token></a>", -1, encodings[i], "UTF-8", NULL, &size, NULL);
        g_autoptr(GString) text = g_string_append_len(g_string_new(START XML), body, (gssize)size);
        g_autofree char *result = display_text(text->str, text->len, FALSE);
        g_assert_cmpstr(strchr(result, '<'), ==, "<a>\xc3\xa9<token>[left out]</token></a>\n");
    }
}

static void test_ordinary_text_stays(void)
{
    static const char text[] = "MESSAGE sip:turnkey@eyrie.example:5060 SIP/2.0\n"
                               "Route: <sip:[2001:db8::1]:5060;lr>,<sip:token@h>\nc: text/xml\n\n"
                               "<a xmlns:gktp=\"urn:3gpp:ns:mcpttGKTP:1.0\"><token/><KeyName>7</KeyName>"
                               "<b>sip:key-west@h</b></a>\n";
    g_autofree char *result = display_text(text, strlen(text), FALSE);
    g_assert_cmpstr(result, ==, text);
}

static void test_size_is_bounded(void)
{
    g_autofree char *filler = g_strnfill(10 * MCX_DISPLAY_TEXT_SIZE, '.');
    g_autofree char *text = g_strconcat(START XML "<a>", filler, "</a>", NULL);
    g_autofree char *result = display_text(text, strlen(text), FALSE);
    g_assert_cmpuint(strlen(result), <, MCX_DISPLAY_TEXT_SIZE + 100);
    g_assert_true(g_str_has_suffix(result, "long message is left out]\n"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/display-text/whole-message", test_whole_message);
    g_test_add_func("/display-text/no-secret", test_no_secret);
    g_test_add_func("/redaction/replaces-or-refuses", test_redaction_replaces_or_refuses);
    g_test_add_func("/redaction/stand-in", test_stand_in);
    g_test_add_func("/display-text/no-secret-at-any-cut", test_no_secret_at_any_cut);
    g_test_add_func("/display-text/other-encodings", test_other_encodings);
    g_test_add_func("/display-text/ordinary-text-stays", test_ordinary_text_stays);
    g_test_add_func("/display-text/size-is-bounded", test_size_is_bounded);
    return g_test_run();
}
