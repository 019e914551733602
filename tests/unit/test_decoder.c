#include <string.h>

#include "base/list.h"
#include "mcx/message.h"
#include "sip/headers.h"

#define ICSI "urn:urn-7:3gpp-service.ims.icsi."
#define ESCAPED_ICSI "urn%3Aurn-7%3a3gpp-service.ims.icsi."
#define DIALOG "v: SIP/2.0/UDP h;branch=z9\r\nf: <sip:a@h>;tag=1\r\nt: <sip:a@h>\r\ni: call\r\n"
#define REQUEST(method) method " sip:b@h SIP/2.0\r\n" DIALOG "CSeq: 1 " method "\r\n"
#define REGISTER REQUEST("REGISTER")
#define RESPONSE(status, method) "SIP/2.0 " status " Why\r\n" DIALOG "CSeq: 1 " method "\r\n"
#define INFO                                                                                                 \
    "c: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"                                                         \
    "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params/></mcpttinfo>"

enum {
    PTT = MCX_SERVICE_BIT(MCX_SERVICE_MCPTT),
    VIDEO = MCX_SERVICE_BIT(MCX_SERVICE_MCVIDEO),
    DATA = MCX_SERVICE_BIT(MCX_SERVICE_MCDATA),
};

static McxDecodeResult digest(const char *text, gboolean cut, McxMessage **message)
{
    McxDecoder *decoder = mcx_decoder_new(FALSE);
    McxSipPdu packet = {(const guint8 *)text,
                        strlen(text),
                        cut,
                        "192.0.2.1",
                        "192.0.2.2",
                        5060,
                        5070,
                        &(McxFrameRef){.frame = 7},
                        1};
    McxDecodeResult result = mcx_decoder_read(decoder, &packet, message);
    mcx_decoder_free(decoder);
    return result;
}

static McxMessage *read_message(const char *head, const char *more)
{
    g_autofree char *text = g_strconcat(head, more, "\r\n\r\n", NULL);
    McxMessage *message = NULL;
    g_assert_cmpint(digest(text, FALSE, &message), ==, MCX_DECODE_MESSAGE);
    return message;
}

static const char *bare_at(const GPtrArray *uris, guint index)
{
    g_assert_cmpuint(index, <, mcx_list_length(uris));
    return ((const McxUri *)uris->pdata[index])->bare;
}

static void test_what_is_needed(void)
{
    static const struct {
        McxDecodeResult result;
        gboolean cut;
        const char *text;
    } cases[] = {
        {MCX_DECODE_NOT_SIP, FALSE, ""},
        {MCX_DECODE_NOT_SIP, FALSE, "\r\n\r\n"},
        {MCX_DECODE_NOT_SIP, FALSE, "NOTIFY * HTTP/1.1\r\n\r\n"},
        {MCX_DECODE_NOT_SIP, FALSE, "SIP/2.0 20 OK\r\n\r\n"},
        {MCX_DECODE_NOT_SIP, FALSE, "MESSAGE sip:b"},
        {MCX_DECODE_UNREADABLE, TRUE, "MESSAGE sip:b"},
        {MCX_DECODE_UNREADABLE, FALSE, "SIP/2.0 200 OK\r\n" DIALOG "\r\n"},
        {MCX_DECODE_UNREADABLE, TRUE, "SIP/2.0 200 OK\r\n" DIALOG "CSeq: 1 MESS"},
        {MCX_DECODE_UNREADABLE, TRUE, "SIP/2.0 200 OK\r\ni: call\r\nCSeq: 1 MESSAGE\r\nVi"},
        {MCX_DECODE_PLAIN, FALSE, REQUEST("INVITE") "c: application/sdp\r\n\r\nv=0\r\n"},
        {MCX_DECODE_PLAIN, FALSE, REQUEST("PUBLISH") "o: presence.winfo\r\n\r\n"},
        {MCX_DECODE_PLAIN, FALSE, REQUEST("INVITE") "P-Preferred-Service: " ICSI "mmtel\r\n\r\n"},
        {MCX_DECODE_PLAIN, FALSE, REQUEST("NOTIFY") "c: message/sip\r\n\r\n" REGISTER INFO},
        {MCX_DECODE_PLAIN, FALSE, RESPONSE("100", "MESSAGE") "\r\n"},
        {MCX_DECODE_PLAIN, FALSE, RESPONSE("200", "BYE") "a: *;+g.3gpp.mcptt\r\n\r\n"},
        {MCX_DECODE_MESSAGE, FALSE, REQUEST("UPDATE") INFO},
        {MCX_DECODE_MESSAGE, FALSE, "\r\n" REGISTER "\r\n"},
        {MCX_DECODE_MESSAGE, FALSE, REQUEST("PUBLISH") "Event: Presence ;id=1\r\n\r\n"},
        {MCX_DECODE_MESSAGE, FALSE, REQUEST("INVITE") "P-Preferred-Service: " ICSI "mcptt\r\n\r\n"},
        {MCX_DECODE_MESSAGE, FALSE, REQUEST("INVITE") "a: *;+g.3gpp.mcptt\r\n\r\n"},
        {MCX_DECODE_MESSAGE, TRUE, REQUEST("PUBLISH") "Eve"},
        {MCX_DECODE_MESSAGE, FALSE, RESPONSE("200", "NOTIFY") "\r\n"},
        {MCX_DECODE_MESSAGE, FALSE, RESPONSE("403", "REFER") "Warning: 399 h \"120 no\"\r\n\r\n"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxMessage) message = NULL;
        if (digest(cases[i].text, cases[i].cut, &message) != cases[i].result)
            g_error("wrong result for %s", cases[i].text);
        g_assert_cmpint(message != NULL, ==, cases[i].result == MCX_DECODE_MESSAGE);
    }
}

static void test_request_headers(void)
{
    g_autoptr(McxMessage) message =
        read_message("MESSAGE  SIP:b@H;lr  sip/2.0\n",
                     "VIA : SIP/2.0/UDP h ;x=\"a,b\"; Branch = z1 ,\n SIP/2.0/UDP i;branch=z2\nVia:\n"
                     "From: \"x;tag=no\" <sip:a@h;tag=no>\n\t;tag=yes\nTo: sip:c@h;tag=2\nnonsense\n"
                     "Via: SIP/2.0/UDP j\nCall-ID:call \nCSeq: 0042\n MESSAGE\nUser-Agent: Cab\n  radio\n"
                     "P-Asserted-Identity: Doe, J <sip:d@h>, tel:+1-2\nP-Asserted-Identity: <sip:e@h>\n"
                     "P-Preferred-Identity: Doe, J <sip:f@h>, <tel:3>\nP-Called-Party-ID: <sip:g@h>\n"
                     "P-Asserted-Service-Id: " ICSI "mcptt\nExpires: 99999999999\nSIP-If-Match: e1\n" INFO);
    g_assert_cmpint(message->method, ==, MCX_METHOD_MESSAGE);
    g_assert_cmpstr(message->request_uri.bare, ==, "sip:b@h");
    g_assert_cmpuint(message->via_count, ==, 3);
    g_assert_cmpstr(message->branch, ==, "z1");
    g_assert_cmpstr(message->from_tag, ==, "yes");
    g_assert_cmpstr(message->to.bare, ==, "sip:c@h");
    g_assert_true(message->has_to_tag && message->has_body);
    g_assert_false(message->cut || message->headers_cut);
    g_assert_cmpstr(message->call_id, ==, "call");
    g_assert_cmpuint(message->cseq, ==, 42);
    g_assert_cmpstr(message->agent, ==, "Cab radio");
    g_assert_cmpuint(mcx_list_length(message->asserted_identities), ==, 3);
    g_assert_cmpstr(bare_at(message->asserted_identities, 0), ==, "sip:d@h");
    g_assert_cmpstr(bare_at(message->asserted_identities, 1), ==, "tel:+12");
    g_assert_cmpstr(message->preferred_identity.bare, ==, "sip:f@h");
    g_assert_cmpstr(message->called_party.bare, ==, "sip:g@h");
    g_assert_cmpstr(message->asserted_service, ==, ICSI "mcptt");
    g_assert_null(message->preferred_service);
    g_assert_cmpuint(message->expires, ==, G_MAXUINT32);
    g_assert_cmpstr(message->entity_tag, ==, "e1");
    g_assert_cmpuint(message->destination_port, ==, 5070);
    g_assert_cmpuint(((McxFrameRef *)mcx_list_first(message->pieces))->frame, ==, 7);
}

static void test_accept_contact(void)
{
    static const struct {
        const char *value;
        guint tags, icsis;
    } cases[] = {
        {"*;+g.3gpp.mcptt;require;explicit", PTT, 0},
        {"* ; EXPLICIT ;\r\n +G.3gpp.MCPTT = \"TRUE\" ; Require", PTT, 0},
        {"*+g.3gpp.mcptt;require explicit", PTT, 0},
        {"*;+g.3gpp.mcdata.sds;+g.3gpp.mcvideo;require;explicit", DATA | VIDEO, 0},
        {"*;+g.3gpp.mcptt;require", 0, 0},
        {"*;+g.3gpp.mcptt;require, *;+g.3gpp.mcptt;explicit", 0, 0},
        {"*;+g.3gpp.mcptt;x=\"require;explicit\"", 0, 0},
        {"*;+g.3gpp.mcptt=\"FALSE\";+g.3gpp.mcptt2;require;explicit", 0, 0},
        {"*;+g.3gpp.icsi-ref=\"" ESCAPED_ICSI "mcptt\"require;explicit", 0, PTT},
        {"*;+g.3gpp.icsi-ref=" ICSI "mcvideo;require;explicit", 0, VIDEO},
        {"*;+g.3gpp.icsi-ref=\"" ICSI "mmtel," ESCAPED_ICSI "mcdata.fd\";require;explicit", 0, DATA},
        {"*;+g.3gpp.icsi-ref=\"!" ICSI "mcptt\";require;explicit", 0, 0},
        {"*;+g.3gpp.mcptt\r\nX: y\r\na: *;+g.3gpp.icsi-ref=\"" ICSI "mcptt\";require;explicit", 0, PTT},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxMessage) message = read_message(REGISTER "Accept-Contact: ", cases[i].value);
        g_assert_cmphex(message->required_tags, ==, cases[i].tags);
        g_assert_cmphex(message->required_icsis, ==, cases[i].icsis);
    }
}

static void test_search(void)
{
    static const char head[] = "MESSAGE sip:a SIP/2.0\r\na: *;a\r\nPRIORITY : urgent\r\nAccept-Contact: "
                               "*;\r\n c\r\n\r\nSubject: body\r\n";
    static const char *const cases[][2] = {
        {"Accept-Contact", "*;a, *; c"}, {"Priority", "urgent"}, {"Prior", NULL}, {"Subject", NULL}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *value = mcx_headers_search(mcx_slice_of(head, strlen(head)), cases[i][0]);
        g_assert_cmpstr(value, ==, cases[i][1]);
    }
}

static void test_warning(void)
{
    static const struct {
        const char *value;
        guint code;
        const char *kept;
    } cases[] = {
        {"399 h \"120 no, never\"", 120, "399 h \"120 no, never\""},
        {"301 h \"x\"\r\nWarning: 399 [::1] \"141\"", 141, "399 [::1] \"141\""},
        {"399 h 120 no quotes", 120, "399 h 120 no quotes"},
        {"399 h \"192.0.2.1 is down\"", 0, "399 h \"192.0.2.1 is down\""},
        {"399 h \"503 busy\"", 0, "399 h \"503 busy\""},
        {"399 h \"101 eyJhbGciOiJub25lIn0.e30.c2ln\"", 101, "399 h \"101 xxxxxxxxxxxxxxxxxxxxxxxxxxxx\""},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxMessage) message = read_message(RESPONSE("403", "MESSAGE") "Warning: ", cases[i].value);
        g_assert_cmpuint(message->warning_code, ==, cases[i].code);
        g_assert_cmpstr(message->warning, ==, cases[i].kept);
        g_assert_cmpstr(message->reason, ==, "Why");
    }
}

static void test_registration_expiry(void)
{
    static const struct {
        const char *headers;
        gint64 seconds; /* -1 when unknown */
    } cases[] = {
        {"m: <sip:u@h;expires=5>", -1},
        {"m: *\r\nExpires: 0", 0},
        {"m: <sip:u@h>;expires=0\r\nExpires: 60", 0},
        {"m: <sip:u@h>;expires=0, <sip:v@h>\r\nExpires: 60", 60},
        {"m: <sip:u@h>;expires=0\r\nm: <sip:v@h>", -1},
        {"m: sip:u@h;expires=90\r\nExpires: 0", 90},
        {"Expires: Thu, 01 Jan 2026 00:00:00 GMT", -1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxMessage) message = read_message(REGISTER, cases[i].headers);
        g_assert_cmpint(message->has_expires ? (gint64)message->expires : -1, ==, cases[i].seconds);
    }
}

static void test_third_party_registration(void)
{
    static const char core[] = "REGISTER sip:as SIP/2.0\r\nv: SIP/2.0/UDP c\r\nf: <sip:core>;tag=1\r\n"
                               "t: <sip:a@h>\r\ni: outer\r\nCSeq: 1 REGISTER\r\nm: <sip:core>\r\n";
    g_autoptr(McxMessage) nesting = read_message(
        core, "c: multipart/mixed;boundary=b\r\n\r\n--b\r\nc: message/sip\r\n\r\n" REGISTER
              "m: <sip:ue@192.0.2.9:5060>\r\n" INFO "\r\n--b\r\nc: message/sip\r\n\r\n"
              "SIP/2.0 200 OK\r\nm: <sip:old@h>\r\nP-Associated-URI: <sip:a@h>,<tel:1>\r\n\r\n--b--");
    g_assert_true(nesting->third_party);
    g_assert_cmpstr(nesting->call_id, ==, "outer");
    g_assert_cmpuint(nesting->bodies.mc_count, ==, 1);
    g_assert_cmpuint(mcx_list_length(nesting->contacts), ==, 1);
    g_assert_cmpstr(mcx_list_first(nesting->contacts), ==, "sip:ue@192.0.2.9");
    g_assert_cmpstr(bare_at(nesting->associated_uris, 1), ==, "tel:1");

    g_autoptr(McxMessage) bare = read_message(core, "Expires: 0");
    g_assert_true(bare->third_party);
    g_assert_null(bare->contacts);

    g_autoptr(McxMessage) own = read_message(REGISTER, "m: <sip:ue@h>");
    g_assert_false(own->third_party);
    g_assert_cmpstr(mcx_list_first(own->contacts), ==, "sip:ue@h");
}

static void test_cut_header_is_absent(void)
{
    g_autoptr(McxMessage) message = NULL;
    digest(REQUEST("MESSAGE") "P-Asserted-Identity: <sip:driv", TRUE, &message);
    g_assert_true(message->cut && message->headers_cut);
    g_assert_null(message->asserted_identities);
    g_assert_true(mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_CUT));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/digest/what-is-needed", test_what_is_needed);
    g_test_add_func("/digest/request-headers", test_request_headers);
    g_test_add_func("/digest/accept-contact", test_accept_contact);
    g_test_add_func("/digest/search", test_search);
    g_test_add_func("/digest/warning", test_warning);
    g_test_add_func("/digest/registration-expiry", test_registration_expiry);
    g_test_add_func("/digest/third-party-registration", test_third_party_registration);
    g_test_add_func("/digest/cut-header-is-absent", test_cut_header_is_absent);
    return g_test_run();
}
