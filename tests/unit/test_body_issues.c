/* Which bodies count as MC, and what is said to be wrong or off the schema in them. */
#include "base/limit.h"
#include "body_support.h"

#define GOOD INFO(TARGET("sip:a@b") AREA("true"))
#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
#define ENTITIES "<!DOCTYPE a [<!-- ' --><!ENTITY a 'x]>'><!ENTITY b '&a;&a;'><!ENTITY f SYSTEM 'none.txt'>]>"
#define EXTENSION(content) POSITION(CODED("1", "1") "<anyExt>" content "</anyExt>")

typedef struct {
    const char *name;
    const char *media_type;
    const char *text;
    const char *issues;
    gboolean is_foreign;
} Case;

static const Case cases[] = {
    {"clean", INFO_TYPE, DECLARATION "\r\n" GOOD "\r\n", ""},
    {"unknown-elements", INFO_TYPE,
     INFO("<new><required>maybe</required></new><v:required xmlns:v='urn:v'>x</v:required>"), ""},
    {"empty-wrapper", INFO_TYPE, INFO("<alert-ind type='Normal'/>"), ""},
    {"wrapped-group", INFO_TYPE,
     INFO("<associated-group-id><mcpttURI>sip:g@b</mcpttURI></associated-group-id>"), ""},
    {"huge-period", LOCATION_TYPE,
     LOCATION("<Configuration><PeriodicReport "
              "TriggerId='p'>99999999999999999999</PeriodicReport></Configuration>"),
     ""},
    {"binary-mc-type", "application/vnd.3gpp.mcdata-payload", "\x03\x01<", ""},
    {"other-mc-xml", "application/vnd.3gpp.mcptt-regroup+xml", "<mcptt-regroup><", ""},
    {"mcdata-location-type", "application/vnd.3gpp.location-info+xml",
     "<location-info xmlns='urn:3gpp:ns:mcdataLocationInfo:1.0'/>", ""},
    {"signature", "application/vnd.3gpp.mcptt-signed+xml",
     "<signatures xmlns='urn:3gpp:ns:mcpttSignedDoc:1.0'/>", ""},

    {"empty", INFO_TYPE, "\r\n", "", TRUE},
    {"sdp", "application/sdp", "v=0", "", TRUE},
    {"broken-other-xml", "application/reginfo+xml", "<reginfo><", "", TRUE},
    {"seal", "application/vnd.3gpp.seal-location-info+xml",
     "<location-info xmlns='urn:3gpp:ns:sealLocationInfo:1.0'><", "", TRUE},
    {"generic-without-namespace", "text/xml", "<mcpttinfo/>", "", TRUE},
    {"broken-plain-pidf", PIDF_TYPE, PIDF("", "<basic>"), "", TRUE},

    {"generic-type", "application/xml", GOOD, "dialect/media-type"},
    {"near-miss-type", "application/vnd.3gpp.mcptt-info", GOOD, "dialect/media-type"},
    {"no-namespace", INFO_TYPE, "<mcpttinfo/>", "dialect/no-namespace"},
    {"namespace-case", INFO_TYPE, "<mcpttinfo xmlns='urn:3gpp:ns:mcpttinfo:1.0'/>",
     "dialect/wrong-namespace"},
    {"undeclared-prefix", INFO_TYPE, "<m:mcpttinfo/>", "dialect/no-namespace dialect/undeclared-prefix"},
    {"unqualified", INFO_TYPE,
     "<m:mcpttinfo xmlns:m='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params/></m:mcpttinfo>", "dialect/unqualified"},
    {"inside-unknown", INFO_TYPE, INFO("<new>" AREA("maybe") "</new>"), "dialect/passed-over"},
    {"foreign-namespace", INFO_TYPE, INFO("<alert-ind xmlns='urn:v'>1</alert-ind>"), "dialect/passed-over"},
    {"name-case", INFO_TYPE, INFO("<Session-Type>chat</Session-Type>"), "dialect/name"},
    {"other-service-name", INFO_TYPE, INFO("<alert-ind><mcdataBoolean>1</mcdataBoolean></alert-ind>"),
     "dialect/service-name"},
    {"no-wrapper", INFO_TYPE, INFO("<alert-ind>true</alert-ind>"), "dialect/no-wrapper"},
    {"added-wrapper", INFO_TYPE, INFO(AREA("<mcpttBoolean>true</mcpttBoolean>")), "dialect/wrapper"},
    {"outside-extension", INFO_TYPE, INFO("<group-geo-area-ind>1</group-geo-area-ind>"),
     "dialect/outside-anyext"},
    {"upper-case", INFO_TYPE, INFO(AREA("TRUE")), "dialect/letter-case"},
    {"leading-space", INFO_TYPE, "\r\n" DECLARATION GOOD, "dialect/leading-space"},
    {"doctype", INFO_TYPE, DECLARATION ENTITIES GOOD, "dialect/doctype"},
    {"idle-empty-boolean", INFO_TYPE, INFO("<broadcast-ind/>"), "dialect/empty-value"},
    {"degrees", LOCATION_TYPE, POSITION(CODED("2.5", "48.5")), "dialect/decimal-degrees"},
    {"fraction", LOCATION_TYPE, EXTENSION("<altitude><twobytes>35.5</twobytes></altitude>"),
     "dialect/fraction"},
    {"short-cell", LOCATION_TYPE, REPORT("<CurrentServingEcgi><Ecgi>000</Ecgi></CurrentServingEcgi>"),
     "dialect/value-form"},
    {"end-of-day", LOCATION_TYPE,
     REPORT("<anyExt><locTimestamp>2024-03-01T24:00:00Z</locTimestamp></anyExt>"), "dialect/value-form"},
    {"expiry-in-seconds", PIDF_TYPE, PIDF(AFFILIATION_NS, "<m:affiliation group='sip:g@b' expires='60'/>"),
     "dialect/value-form"},

    {"other-body-type", LOCATION_TYPE, GOOD, "wrong-type/root"},
    {"other-service", "application/vnd.3gpp.mcdata-info+xml", GOOD, "wrong-type/root"},
    {"info-as-pidf", PIDF_TYPE, GOOD, "wrong-type/root"},
    {"pidf-as-info", INFO_TYPE, PIDF("", ""), "wrong-type/root"},
    {"unknown-root", INFO_TYPE, "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'/>",
     "wrong-type/root"},

    {"maybe", INFO_TYPE, INFO(AREA("maybe")), "invalid/value"},
    {"empty-indicator", INFO_TYPE, INFO(AREA("")), "invalid/value"},
    {"coordinate-too-large", LOCATION_TYPE, POSITION(CODED("16777216", "1")), "invalid/value"},
    {"coordinate-negative", LOCATION_TYPE, POSITION(CODED("-1", "1")), "invalid/value"},
    {"degrees-too-large", LOCATION_TYPE, POSITION(CODED("180.5", "90.5")), "invalid/value"},
    {"not-a-number", LOCATION_TYPE, POSITION(CODED("NaN", "0x10")), "invalid/value"},
    {"accuracy", LOCATION_TYPE,
     EXTENSION(
         "<horizontalaccuracy><onebyteunsignedhalfrange>128</onebyteunsignedhalfrange></horizontalaccuracy>"),
     "invalid/value"},
    {"time", LOCATION_TYPE, REPORT("<anyExt><locTimestamp>noon</locTimestamp></anyExt>"), "invalid/value"},
    {"report-type", LOCATION_TYPE, LOCATION("<Report ReportType='Urgent'/>"), "invalid/value"},

    {"mismatch", INFO_TYPE, INFO(AREA("maybe") "<mc-org>"), "malformed/xml"},
    {"namespace-forgotten", INFO_TYPE, "<mcpttinfo/>", "dialect/no-namespace"},
    {"unfinished", INFO_TYPE, INFO_START, "malformed/xml"},
    {"not-xml", INFO_TYPE, "hello world", "malformed/xml"},
    {"one-byte", INFO_TYPE, "<", "malformed/xml"},
    {"only-declaration", INFO_TYPE, DECLARATION, "malformed/xml"},
    {"two-declarations", INFO_TYPE, DECLARATION DECLARATION GOOD, "malformed/xml"},
    {"two-roots", INFO_TYPE, GOOD GOOD, "malformed/xml"},
    {"trailing-text", INFO_TYPE, GOOD "x", "malformed/xml"},
    {"late-doctype", INFO_TYPE, GOOD ENTITIES, "malformed/xml"},
    {"ampersand", INFO_TYPE, INFO(TARGET("sip:a@b?x=1&y=2")), "malformed/xml"},
    {"undeclared-entity", INFO_TYPE, INFO(TARGET("&nbsp;")), "malformed/xml"},
    {"broken-mc-pidf", PIDF_TYPE, PIDF(AFFILIATION_NS, "<basic>"), "malformed/xml"},

    {"own-entity", INFO_TYPE, ENTITIES INFO(TARGET("&b;")), "limit/xml-entity"},
    {"external-entity", INFO_TYPE, ENTITIES INFO(TARGET("&f;")), "limit/xml-entity"},
    {"encrypted", INFO_TYPE,
     INFO("<alert-ind type='Encrypted'><mcpttBoolean>AAAA</mcpttBoolean></alert-ind>"),
     "encrypted/encrypted"},
    {"encrypted-root", INFO_TYPE, "<EncryptedData xmlns='http://www.w3.org/2001/04/xmlenc#'/>",
     "encrypted/encrypted"},
};

static void test_case(gconstpointer data)
{
    const Case *tested = data;
    g_autoptr(McxBodyData) bodies = read_text(tested->media_type, tested->text);
    assert_issues(bodies, tested->issues);
    g_assert_cmpuint(bodies->mc_count, ==, !tested->is_foreign);
}

static void test_cut_is_never_an_error(void)
{
    for (const Case *tested = cases; tested < cases + G_N_ELEMENTS(cases); tested++) {
        for (gsize size = 0; size <= strlen(tested->text); size++) {
            g_autoptr(McxBodyData) bodies =
                read_part((McxPart){tested->media_type, NULL, (const guint8 *)tested->text, size, TRUE});
            MCX_FOREACH (const McxBodyIssue, issue, bodies->issues)
                g_assert_cmpint(issue->kind, >, MCX_ISSUE_INVALID_VALUE);
        }
    }
}

static void test_cut_is_said_and_invents_nothing(void)
{
    static const char text[] = INFO(TARGET("sip:zoë@b") AREA("true"));
    for (gsize size = 0; size < strlen(text); size++) {
        g_autoptr(McxBodyData) bodies =
            read_part((McxPart){INFO_TYPE, NULL, (const guint8 *)text, size, TRUE});
        assert_issues(bodies, "cut/cut");
        const McxInfo *info = mcx_list_first(bodies->infos);
        if (info && info->request_uris)
            g_assert_cmpstr(only(info->request_uris), ==, "sip:zoë@b");
    }
}

static void assert_detail(const char *text, const char *pattern)
{
    g_autoptr(McxBodyData) bodies = read_text(INFO_TYPE, text);
    const McxBodyIssue *issue = only(bodies->issues);
    if (!g_pattern_match_simple(pattern, issue->detail))
        g_error("'%s' does not match '%s'", issue->detail, pattern);
}

static void test_details(void)
{
    assert_detail("\n" DECLARATION "\r\n" INFO_START "\r\n  <mc-org>x</b>",
                  "The MCPTT info body is not well-formed XML at line 4, column 1?: *mc-org*");
    assert_detail(DECLARATION "<mcpttinfo a=b/>", "* line 1, column 52: *");
    assert_detail(INFO_START "<anyExt>", "*anyExt*");
    assert_detail(INFO(AREA("maybe")),
                  "The MCPTT info body gives <group-geo-area-ind> as \"maybe\", which is not a boolean*");
}

static char *repeated(const char *format, guint count)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < count; i++)
        g_string_append_printf(text, format, i);
    return g_string_free(text, FALSE);
}

/* `around` takes the repeated openings, then the repeated closings. */
static void assert_limit(const char *around, const char *open, const char *close, guint most,
                         const char *issue)
{
    for (guint count = most; count <= most + 1; count++) {
        g_autofree char *openings = repeated(open, count);
        g_autofree char *closings = repeated(close, count);
        g_autofree char *text = g_strdup_printf(around, openings, closings);
        g_autoptr(McxBodyData) bodies = read_text(INFO_TYPE, text);
        assert_issues(bodies, count == most ? "" : issue);
    }
}

static void test_limits(void)
{
    assert_limit(INFO("%s%s"), "<a>", "</a>", MCX_MAX_XML_DEPTH - 2, "limit/xml-depth");
    assert_limit(INFO("%s%s"), "<a/>", "", MCX_MAX_XML_ELEMENTS - 2, "limit/xml-elements");
    assert_limit(INFO("<a%s%s/>"), " a%u=''", "", MCX_MAX_XML_ATTRIBUTES, "limit/xml-attributes");
    assert_limit(INFO("<a%s%s/>"), " xmlns:a%u='u:'", "", MCX_MAX_XML_ATTRIBUTES - 1, "limit/xml-attributes");
    assert_limit(INFO("%s%s"), " ", "", MCX_MAX_BODY_SIZE - (guint)strlen(INFO("")), "limit/body-size");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Case *tested = cases; tested < cases + G_N_ELEMENTS(cases); tested++) {
        g_autofree char *path = g_strconcat("/body/issues/", tested->name, NULL);
        g_test_add_data_func(path, tested, test_case);
    }
    g_test_add_func("/body/cut/is-never-an-error", test_cut_is_never_an_error);
    g_test_add_func("/body/cut/is-said", test_cut_is_said_and_invents_nothing);
    g_test_add_func("/body/details", test_details);
    g_test_add_func("/body/limits", test_limits);
    return g_test_run();
}
