/* What the rules are told about each kind of body. */
#include "base/token.h"
#include "body/warning.h"
#include "body_support.h"

/* {"mcptt_id":"sip:a@MC.example.org","mcdata_id":"sip:??>@x"}, with a signature that nobody made */
#define CLAIMS "eyJtY3B0dF9pZCI6InNpcDphQE1DLmV4YW1wbGUub3JnIiwibWNkYXRhX2lkIjoic2lwOj8_PkB4In0"
#define SIGNATURE "c2VjcmV0"
#define TOKEN "eyJhbGciOiJub25lIn0." CLAIMS "." SIGNATURE
#define CIPHERTEXT "<EncryptedData xmlns='http://www.w3.org/2001/04/xmlenc#'/>"
#define CORNER "<Corner>" CODED("93206", "4473924") "</Corner>"

static void test_info(void)
{
    g_autoptr(McxBodyData) bodies = read_text(
        INFO_TYPE,
        INFO(TARGET(" sip:a@MC.example.org;x=1 ") TARGET(
            "") "<session-type>chat</session-type>"
                "<mcptt-calling-user-id><mcpttURI>sip:c@b</mcpttURI></mcptt-calling-user-id>"
                "<mcptt-calling-group-id><mcpttURI/></mcptt-calling-group-id>"
                "<associated-group-id>sip:g@b</associated-group-id>"
                "<alert-ind><mcpttBoolean>0</mcpttBoolean></alert-ind>"
                "<new><emergency-ind><mcpttBoolean>true</mcpttBoolean></emergency-ind></new>"
                "<mcptt-client-id><mcpttString>urn:uuid:1</mcpttString></mcptt-client-id>" AREA("1")));
    const McxInfo *info = only(bodies->infos);
    assert_issues(bodies, "dialect/passed-over");
    g_assert_cmpuint(bodies->services, ==, MCX_SERVICE_BIT(MCX_SERVICE_MCPTT));
    g_assert_cmpuint(info->request_uris->len, ==, 2);
    g_assert_cmpstr(info->request_uris->pdata[0], ==, "sip:a@mc.example.org");
    g_assert_cmpstr(info->request_uris->pdata[1], ==, "");
    g_assert_cmpstr(info->session_type, ==, "chat");
    g_assert_cmpstr(info->calling_user, ==, "sip:c@b");
    g_assert_null(info->calling_group);
    g_assert_cmpstr(info->associated_group, ==, "sip:g@b");
    g_assert_cmpstr(info->client_id, ==, "urn:uuid:1");
    g_assert_cmpint(info->alert, ==, MCX_FLAG_FALSE);
    g_assert_cmpint(info->group_area, ==, MCX_FLAG_TRUE);
    g_assert_cmpint(info->emergency, ==, MCX_FLAG_ABSENT);
}

static void test_encrypted(void)
{
    g_autoptr(McxBodyData) bodies =
        read_text(INFO_TYPE, INFO("<mcptt-request-uri type='Encrypted'>" CIPHERTEXT "</mcptt-request-uri>"
                                  "<alert-ind><x xmlns='urn:cipher'>AAAA</x></alert-ind>" AREA("false")));
    const McxInfo *info = only(bodies->infos);
    g_assert_null(info->request_uris);
    g_assert_cmpuint(info->hidden, ==, MCX_HIDDEN_REQUEST_URI);
    g_assert_cmpint(info->alert, ==, MCX_FLAG_UNREADABLE);
    g_assert_cmpint(info->group_area, ==, MCX_FLAG_FALSE);

    g_autoptr(McxBodyData) whole = read_text(INFO_TYPE, INFO(TARGET("sip:a@b") CIPHERTEXT));
    info = only(whole->infos);
    g_assert_cmpuint(info->hidden & (MCX_HIDDEN_REQUEST_URI | MCX_HIDDEN_CLIENT_ID), ==,
                     MCX_HIDDEN_CLIENT_ID);
}

static void test_token_claims(void)
{
    static const struct {
        const char *token;
        McxService service;
        const char *claim;
    } cases[] = {
        {TOKEN, MCX_SERVICE_MCDATA, "sip:?\?>@x"},
        {"Bearer h.\r\n " CLAIMS "=.s", MCX_SERVICE_MCPTT, "sip:a@MC.example.org"},
        {TOKEN, MCX_SERVICE_MCVIDEO, NULL},
        {TOKEN, MCX_SERVICE_NONE, NULL},
        {"opaque", MCX_SERVICE_MCPTT, NULL},
        {"a.b.c.d.e", MCX_SERVICE_MCPTT, NULL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *claim = mcx_token_claim(cases[i].token, cases[i].service);
        g_assert_cmpstr(claim, ==, cases[i].claim);
    }
    g_autoptr(McxBodyData) bodies =
        read_text(INFO_TYPE, INFO("<mcptt-access-token>" TOKEN "</mcptt-access-token>"));
    const McxInfo *info = only(bodies->infos);
    g_assert_true(info->has_token);
    g_assert_cmpstr(info->token_id, ==, "sip:a@mc.example.org");
}

static void test_token_goes_nowhere(void)
{
    static const char *const texts[] = {
        INFO("<mcptt-access-token>" TOKEN "</mcptt-access-token>"),
        INFO("<mcptt-access-token><alert-ind>" SIGNATURE "</alert-ind></mcptt-access-token>"),
        INFO("<mcptt-access-token><![CDATA[" SIGNATURE "</mcptt-access-token>"),
        INFO("<mcptt-access-token><!-- " SIGNATURE " -- </mcptt-access-token>"),
        INFO("<mcptt-client-id><mcpttString>" TOKEN "</mcpttString></mcptt-client-id>"),
        INFO(TARGET(TOKEN) AREA(TOKEN)),
        INFO("<" TOKEN ">"),
    };
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(McxBodyData) bodies = read_text(INFO_TYPE, texts[i]);
        g_autoptr(GString) stored = g_string_new(NULL);
        mcx_struct_encode(&mcx_body_data_desc, bodies, stored);
        for (gsize at = 0; at < stored->len; at++)
            g_assert_false(g_str_has_prefix(stored->str + at, SIGNATURE) ||
                           g_str_has_prefix(stored->str + at, "eyJ"));
    }
}

static void test_coordinates(void)
{
    static const struct {
        const char *text;
        McxPoint point;
    } cases[] = {
        {POSITION(CODED("106931", "4553932")), {48.858390, 2.294490}},
        {POSITION(CODED("14763460", "10527880")), {-22.951899, -43.210516}},
        {POSITION(CODED("8388608", "8388607")), {89.999989, -180}},
        {POSITION("<longitude>12582912</longitude><latitude>12582912</latitude>"), {-45, -90}},
        {POSITION("<longitude>2</longitude><latitude>-48.5</latitude>"), {-48.5, 2}},
        {POSITION(CODED("2", "48.5")), {48.5, 2}},
        {POSITION("<longitude>-121</longitude><latitude>38</latitude>"), {38, -121}},
        {REPORT("<PointCoordinate><longitude>2</longitude><latitude>48</latitude></PointCoordinate>"),
         {48, 2}},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxBodyData) bodies = read_text(LOCATION_TYPE, cases[i].text);
        const McxLocationInfo *report = only(bodies->locations);
        g_assert_true(report->position.known);
        g_assert_cmpfloat_with_epsilon(report->position.point.latitude, cases[i].point.latitude, 1e-6);
        g_assert_cmpfloat_with_epsilon(report->position.point.longitude, cases[i].point.longitude, 1e-6);
    }
}

static void test_report(void)
{
    g_autoptr(McxBodyData) bodies = read_text(
        LOCATION_TYPE,
        LOCATION("<Request RequestID=' a&amp;b&#38;&lt; '/><Report ReportID='r' ReportType='Emergency'>"
                 "<TriggerId>t</TriggerId><mcptt-reporting-uri>sip:a@b</mcptt-reporting-uri><CurrentLocation>"
                 "<MbmsSaId><SaId TriggerId='no'>1</SaId></MbmsSaId><CurrentCoordinate>"
                 "<longitude type='Encrypted'/><latitude><threebytes>1</threebytes></latitude><anyExt>"
                 "<horizontalaccuracy><onebyteunsignedhalfrange>20</onebyteunsignedhalfrange>"
                 "</horizontalaccuracy></anyExt></CurrentCoordinate><anyExt><CL_BearingAndSpeed>"
                 "<BearingAndSpeed>3167012C0A0101</BearingAndSpeed></CL_BearingAndSpeed>"
                 "<FunctionalAlias>sip:f@b</FunctionalAlias></anyExt></CurrentLocation></Report>"));
    assert_issues(bodies, "encrypted/encrypted");
    g_assert_cmpuint(bodies->locations->len, ==, 2);
    const McxLocationInfo *request = bodies->locations->pdata[0];
    g_assert_cmpint(request->kind, ==, MCX_LOCATION_REQUEST);
    g_assert_cmpstr(request->id, ==, "a&b&<");
    const McxLocationInfo *report = bodies->locations->pdata[1];
    g_assert_cmpstr(report->id, ==, "r");
    g_assert_true(report->emergency);
    g_assert_cmpstr(only(report->fired), ==, "t");
    g_assert_cmpstr(report->reporting_uri, ==, "sip:a@b");
    g_assert_cmpstr(report->functional_alias, ==, "sip:f@b");
    g_assert_false(report->position.known);
    g_assert_cmpfloat_with_epsilon(report->position.accuracy, 57.27, 0.01);
    g_assert_cmpuint(report->position.speed, ==, 300);
    g_assert_cmpuint(report->position.heading, ==, 359);
}

static void test_configuration(void)
{
    g_autoptr(McxBodyData) bodies = read_text(
        LOCATION_TYPE,
        LOCATION(
            "<Configuration ConfigScope='Update'><EmergencyLocationInformation><minimumIntervalLength>1"
            "</minimumIntervalLength></EmergencyLocationInformation><NonEmergencyLocationInformation>"
            "<MbmsSaId/><minimumIntervalLength>5</minimumIntervalLength></NonEmergencyLocationInformation>"
            "<TriggeringCriteria><GeographicalAreaChange><EnterSpecificAreaType TriggerId='in'>"
            "<GeographicalArea><PolygonArea>" CORNER CORNER CORNER "</PolygonArea></GeographicalArea>"
            "</"
            "EnterSpecificAreaType><ExitSpecificAreaType><GeographicalArea><EllipsoidArcArea><Center>" CODED(
                "0",
                "4194304") "</Center><Radius>100</Radius><OffsetAngle>45</OffsetAngle><IncludedAngle>"
                           "44</IncludedAngle></EllipsoidArcArea></GeographicalArea></ExitSpecificAreaType>"
                           "</GeographicalAreaChange><anyExt><AddaptiveTrigger TriggerId='a'><MinPeriod "
                           "TriggerId='a'>1"
                           "</MinPeriod><MinDistance>2</MinDistance></AddaptiveTrigger></anyExt></"
                           "TriggeringCriteria>"
                           "<anyExt><EmergencyTriggeringCriteria><PeriodicReport "
                           "TriggerId='p'>60</PeriodicReport>"
                           "</EmergencyTriggeringCriteria></anyExt></Configuration>"));
    assert_issues(bodies, "");
    const McxLocationInfo *configuration = only(bodies->locations);
    g_assert_true(configuration->is_update);
    g_assert_cmpuint(configuration->minimum_interval, ==, 5);
    g_assert_cmpuint(configuration->triggers->len, ==, 5);
    McxTrigger **triggers = (McxTrigger **)configuration->triggers->pdata;
    g_assert_cmpstr(triggers[0]->id, ==, "in");
    g_assert_cmpuint(triggers[0]->shape->corners->len, ==, 3);
    g_assert_null(triggers[1]->id);
    g_assert_cmpstr(triggers[1]->element, ==, "ExitSpecificAreaType");
    const McxShape *arc = triggers[1]->shape;
    g_assert_true(arc->radius == 100 && arc->centre.latitude == 45 && arc->start_degrees == 90 &&
                  arc->width_degrees == 90);
    g_assert_cmpint(triggers[2]->kind, ==, MCX_TRIGGER_OTHER);
    g_assert_cmpint(triggers[3]->kind, ==, MCX_TRIGGER_ADAPTIVE_PART);
    g_assert_true(!triggers[3]->emergency && triggers[4]->emergency);
    g_assert_cmpuint(triggers[4]->period, ==, 60);
}

static void test_presence_kinds(void)
{
    static const struct {
        const char *text;
        McxPresenceKind kind;
        gboolean hidden;
    } cases[] = {
        {PIDF("", "<basic>open</basic>"), MCX_PRESENCE_PLAIN},
        {PIDF(AFFILIATION_NS, ""), MCX_PRESENCE_AFFILIATION},
        {PIDF(ALIAS_NS, ""), MCX_PRESENCE_ALIAS},
        {PIDF(AFFILIATION_NS ALIAS_NS, "<f:functionalAlias functionalAliasID='sip:f@b'/>"),
         MCX_PRESENCE_ALIAS},
        {PIDF(AFFILIATION_NS, "<m:affiliation client='c'/>"), MCX_PRESENCE_GROUP},
        {PIDF(AFFILIATION_NS, "<m:groupStatus>emergency</m:groupStatus>"), MCX_PRESENCE_GROUP},
        {PIDF(AFFILIATION_NS, "<m:affiliation group='sip:AA;iv=A@mc1-encryption.3gppnetwork.org'/>"),
         MCX_PRESENCE_AFFILIATION, TRUE},
        {PIDF(AFFILIATION_NS, "<m:affiliation group='sip:g@b' status='new'/>"), MCX_PRESENCE_AFFILIATION,
         TRUE},
        {PIDF(AFFILIATION_NS, "<v:list xmlns:v='urn:v'><m:affiliation group='sip:g@b'/></v:list>"),
         MCX_PRESENCE_AFFILIATION, TRUE},
        {PIDF(AFFILIATION_NS, "<v:affiliation xmlns:v='urn:v' group='sip:g@b'/>"), MCX_PRESENCE_AFFILIATION,
         TRUE},
        {PIDF(AFFILIATION_NS, "<broken>"), MCX_PRESENCE_AFFILIATION, TRUE},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(McxBodyData) bodies = read_text(PIDF_TYPE, cases[i].text);
        gboolean is_mc = cases[i].kind != MCX_PRESENCE_PLAIN;
        g_assert_cmpint(bodies->presence->kind, ==, cases[i].kind);
        g_assert_cmpint(bodies->presence->groups_hidden, ==, cases[i].hidden);
        g_assert_cmpint(bodies->presence->service, ==, is_mc ? MCX_SERVICE_MCVIDEO : MCX_SERVICE_NONE);
        g_assert_cmpuint(bodies->mc_count, ==, is_mc);
    }
}

static void test_affiliations(void)
{
    g_autoptr(McxBodyData) bodies = read_text(
        PIDF_TYPE, PIDF(AFFILIATION_NS,
                        "<m:affiliation group='sip:1@B'/><m:affiliation group='sip:2@b' "
                        "status='affiliating'/><m:affiliation group='sip:3@b' status='deaffiliating'/>"));
    const McxTuple *tuple = only(bodies->presence->tuples);
    g_assert_cmpstr(bodies->presence->entity, ==, "sip:a@mc.example.org");
    g_assert_cmpstr(tuple->client_id, ==, "c");
    g_assert_cmpstr(only(tuple->groups), ==, "sip:1@b");
    g_assert_cmpstr(only(tuple->groups_joining), ==, "sip:2@b");
    g_assert_cmpstr(only(tuple->groups_leaving), ==, "sip:3@b");
}

static void test_other_bodies(void)
{
    g_autoptr(McxBodyData) list = read_text("application/resource-lists+xml", "<resource-lists/>");
    g_assert_true(list->has_resource_list && !list->mc_count);
    g_autoptr(McxBodyData) command = read_text("application/vnd.3gpp.mcdata-affiliation-command+xml",
                                               "<command-list xmlns='urn:3gpp:ns:affiliationCommand:1.0'/>");
    assert_issues(command, "");
    g_assert_true(command->has_affiliation_command);
    g_assert_cmpuint(command->services, ==, MCX_SERVICE_BIT(MCX_SERVICE_MCDATA));
}

static void test_fingerprint(void)
{
    g_autoptr(McxBodyData) one = read_text(INFO_TYPE, INFO(AREA("1")));
    g_autoptr(McxBodyData) spaced = read_text(INFO_TYPE, INFO(AREA("1")) "\r\n");
    g_autoptr(McxBodyData) other = read_text(INFO_TYPE, INFO(AREA("0")));
    g_autoptr(McxBodyData) presence = read_text(PIDF_TYPE, PIDF("", ""));
    g_assert_cmpuint(one->fingerprint, ==, spaced->fingerprint);
    g_assert_cmpuint(one->fingerprint, !=, other->fingerprint);
    g_assert_cmpuint(presence->fingerprint, !=, 0);
}

static void test_warnings(void)
{
    g_assert_cmpstr(mcx_warning_meaning(MCX_SERVICE_NONE, 120), ==,
                    "the user is not affiliated to the group");
    g_assert_cmpstr(mcx_warning_meaning(MCX_SERVICE_MCPTT, 164), ==,
                    mcx_warning_meaning(MCX_SERVICE_MCDATA, 228));
    g_assert_cmpstr(mcx_warning_meaning(MCX_SERVICE_MCPTT, 166), !=,
                    mcx_warning_meaning(MCX_SERVICE_MCVIDEO, 166));
    g_assert_null(mcx_warning_meaning(MCX_SERVICE_NONE, 166));
    g_assert_null(mcx_warning_meaning(MCX_SERVICE_MCDATA, 100));
    g_assert_null(mcx_warning_meaning(MCX_SERVICE_MCDATA, 0));
    g_assert_null(mcx_warning_meaning(MCX_SERVICE_MCPTT, 120 + 256));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/body/info", test_info);
    g_test_add_func("/body/encrypted", test_encrypted);
    g_test_add_func("/body/token/claims", test_token_claims);
    g_test_add_func("/body/token/goes-nowhere", test_token_goes_nowhere);
    g_test_add_func("/body/location/coordinates", test_coordinates);
    g_test_add_func("/body/location/report", test_report);
    g_test_add_func("/body/location/configuration", test_configuration);
    g_test_add_func("/body/presence/kinds", test_presence_kinds);
    g_test_add_func("/body/presence/affiliations", test_affiliations);
    g_test_add_func("/body/other", test_other_bodies);
    g_test_add_func("/body/fingerprint", test_fingerprint);
    g_test_add_func("/body/warnings", test_warnings);
    return g_test_run();
}
