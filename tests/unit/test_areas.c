/* Reading areas, and where positions lie against them. */
#include <math.h>
#include <string.h>

#include "geo/areas.h"

/* JSON is written here with single quotes. A thousandth of a degree of latitude is 111 m. */
#define SQUARE "[[8,50],[9,50],[9,51],[8,51],[8,50]]"
#define POLYGON(rings) "{'type':'Polygon','coordinates':[" rings "]}"
#define FEATURE(properties, geometry)                                                                        \
    "{'type':'Feature','properties':{" properties "},'geometry':" geometry "}"
#define ALERT(rings) FEATURE("'kind':'alert'", POLYGON(rings))
#define ALERT_WITH(properties, rings) FEATURE("'kind':'alert'," properties, POLYGON(rings))
#define COLLECTION(features) "{'type':'FeatureCollection','features':[" features "]}"

static McxAreas *parse(const char *text, GError **error)
{
    g_autofree char *json = g_strdelimit(g_strdup(text), "'", '"');
    return mcx_areas_parse(json, strlen(json), error);
}

static McxAreas *parse_valid(const char *text)
{
    g_autoptr(GError) error = NULL;
    McxAreas *areas = parse(text, &error);
    g_assert_no_error(error);
    return areas;
}

typedef struct {
    const char *name;
    const char *json;
    McxPoint point;
    McxSide side;
    guint accuracy;
    McxBorder border;
} SideCase;

#define HOLED ALERT(SQUARE ",[[8.4,50.4],[8.6,50.4],[8.6,50.6],[8.4,50.6],[8.4,50.4]]")
#define NEIGHBOURS COLLECTION(ALERT(SQUARE) "," ALERT("[[9,50],[10,50],[10,50.5],[9,50.5],[9,50]]"))
#define WIDE_SQUARE "[[7,49],[10,49],[10,52],[7,52],[7,49]]"
#define TWO_BORDERS                                                                                          \
    COLLECTION(ALERT_WITH("'border':'entry'", SQUARE) "," ALERT_WITH("'border':'exit'", WIDE_SQUARE))
#define JUMPING                                                                                              \
    ALERT("[[179,-17],[-179,-17],[-179,-16],[179,-16],[179,-17]],[[-179.6,-16.9],[-179.4,-16.9],[-179.5,-"   \
          "16.7]]")
#define CUT_IN_TWO                                                                                           \
    FEATURE("'kind':'alert'",                                                                                \
            "{'type':'MultiPolygon','coordinates':[[[[179,-17],[180,-17],[180,-16],[179,-16]]],"             \
            "[[[-180,-17],[-179,-17],[-179,-16],[-180,-16]]]]}")

static const SideCase side_cases[] = {
    {"inside", ALERT(SQUARE), {50.5, 8.5}, MCX_SIDE_INSIDE},
    {"outside", ALERT(SQUARE), {50.5, 9.5}, MCX_SIDE_OUTSIDE},
    {"level-with-corner", ALERT("[[8,50],[9,50.5],[8,51],[7,50.5]]"), {50.5, 8}, MCX_SIDE_INSIDE},
    {"in-notch", ALERT("[[8,50],[9,50],[9,51],[8.5,50.2],[8,51]]"), {50.8, 8.5}, MCX_SIDE_OUTSIDE},
    {"clockwise", ALERT("[[8,50],[8,51],[9,51],[9,50],[8,50]]"), {50.5, 8.5}, MCX_SIDE_INSIDE},
    {"altitudes", ALERT("[[8,50,9],[9,50,9],[9,51,9,0],[8,51,9],[8,50,9]]"), {50.5, 8.5}, MCX_SIDE_INSIDE},
    {"byte-order-mark", "\xef\xbb\xbf" ALERT(SQUARE), {50.5, 8.5}, MCX_SIDE_INSIDE},
    {"on-border", ALERT(SQUARE), {50, 8.5}, MCX_SIDE_UNSURE},
    {"anonymised", ALERT(SQUARE), {0, 0}, MCX_SIDE_UNSURE},
    {"in-hole", HOLED, {50.5, 8.5}, MCX_SIDE_OUTSIDE},
    {"beside-hole", HOLED, {50.5, 8.2}, MCX_SIDE_INSIDE},
    {"near-hole", HOLED, {50.399, 8.5}, MCX_SIDE_UNSURE, 115},
    {"within-accuracy", ALERT(SQUARE), {49.999, 8.5}, MCX_SIDE_UNSURE, 115},
    {"beyond-accuracy", ALERT(SQUARE), {49.999, 8.5}, MCX_SIDE_OUTSIDE, 108},
    {"within-accuracy-eastwards", ALERT(SQUARE), {50.5, 8.001}, MCX_SIDE_UNSURE, 73},
    {"beyond-accuracy-eastwards", ALERT(SQUARE), {50.5, 8.001}, MCX_SIDE_INSIDE, 69},
    {"beyond-accuracy-of-corner", ALERT(SQUARE), {49.999, 7.999}, MCX_SIDE_OUTSIDE, 125},
    {"within-margin", ALERT_WITH("'margin':115", SQUARE), {50.001, 8.5}, MCX_SIDE_UNSURE},
    {"margin-as-text", ALERT_WITH("'margin':' 115 m'", SQUARE), {49.999, 8.5}, MCX_SIDE_UNSURE},
    {"margin-and-accuracy-do-not-add",
     ALERT_WITH("'margin':100", SQUARE),
     {50.001, 8.5},
     MCX_SIDE_INSIDE,
     100},
    {"seam-is-no-border", NEIGHBOURS, {50.25, 9.0001}, MCX_SIDE_INSIDE, 100},
    {"end-of-seam", NEIGHBOURS, {50.4995, 8.9999}, MCX_SIDE_UNSURE, 100},
    {"overlap", COLLECTION(ALERT(SQUARE) "," ALERT(WIDE_SQUARE)), {50.0001, 8.5}, MCX_SIDE_INSIDE, 100},
    {"entry-border", TWO_BORDERS, {50.5, 9.5}, MCX_SIDE_OUTSIDE, 0, MCX_BORDER_ENTRY},
    {"exit-border", TWO_BORDERS, {50.5, 9.5}, MCX_SIDE_INSIDE, 0, MCX_BORDER_EXIT},
    {"one-border-for-both",
     ALERT_WITH("'border':'entry'", SQUARE),
     {50.5, 8.5},
     MCX_SIDE_INSIDE,
     0,
     MCX_BORDER_EXIT},
    {"other-service", ALERT_WITH("'service':'MCVideo'", SQUARE), {50.5, 8.5}, MCX_SIDE_UNSURE},
    {"part-for-other-service",
     COLLECTION(ALERT(SQUARE) "," ALERT_WITH("'service':'mcdata'", WIDE_SQUARE)),
     {50.5, 9.5},
     MCX_SIDE_OUTSIDE},
    {"antimeridian-west", JUMPING, {-16.5, 179.5}, MCX_SIDE_INSIDE},
    {"antimeridian-east", JUMPING, {-16.5, -179.5}, MCX_SIDE_INSIDE},
    {"antimeridian-hole", JUMPING, {-16.85, -179.5}, MCX_SIDE_OUTSIDE},
    {"antimeridian-far-side", JUMPING, {-16.5, 10}, MCX_SIDE_OUTSIDE},
    {"antimeridian-cut", CUT_IN_TWO, {-16.5, -179.9999}, MCX_SIDE_INSIDE, 100},
    {"beyond-180", ALERT("[[179,-17],[181,-17],[181,-16],[179,-16]]"), {-16.5, -179.5}, MCX_SIDE_INSIDE},
    {"next-copy-of-world", ALERT("[[-352,50],[-351,50],[-351,51],[-352,51]]"), {50.5, 8.5}, MCX_SIDE_INSIDE},
    {"whole-band", ALERT("[[-180,40],[180,40],[180,60],[-180,60]]"), {50.5, 8.5}, MCX_SIDE_INSIDE},
};

static void test_side(gconstpointer data)
{
    const SideCase *test = data;
    g_autoptr(McxAreas) areas = parse_valid(test->json);
    g_assert_cmpuint(mcx_areas_zone_count(areas), ==, 1);
    McxPosition position = {TRUE, test->point, test->accuracy};
    g_assert_cmpint(mcx_zone_side(mcx_areas_zone(areas, 0), MCX_SERVICE_MCPTT, test->border, &position), ==,
                    test->side);
}

typedef struct {
    const char *name;
    const char *json;
    const char *message; /* a pattern */
} RefusalCase;

static const RefusalCase refusal_cases[] = {
    {"empty", "", "it is empty"},
    {"syntax", "{\n'type' 1}", "it is not valid JSON: line 2, column 8: *"},
    {"code-page", ALERT_WITH("'name':'S\xfc d'", SQUARE), "line 1 is not UTF-8 text; *"},
    {"other-json", "[1]", "it is JSON, but not a GeoJSON *"},
    {"no-features", COLLECTION(""), "it has no features"},
    {"bare-geometry", POLYGON(SQUARE), "feature 1: its \"type\" is not \"Feature\"*"},
    {"no-kind", COLLECTION(ALERT(SQUARE) "," FEATURE("'name':'Yard'", POLYGON(SQUARE))),
     "feature 2 (Yard): it has no \"kind\"*"},
    {"escape-codes", FEATURE("'name':'\\u001b[2J','kind':'\\u0007'", POLYGON(SQUARE)),
     "feature 1 (\\x1b[2J): its \"kind\" is \"\\x07\"*"},
    {"no-group", FEATURE("'kind':'group','group':' '", POLYGON(SQUARE)), "feature 1: it has no \"group\"*"},
    {"group-is-no-uri", ALERT_WITH("'group':'yard'", SQUARE), "*\"group\" is \"yard\", not a group ID*"},
    {"service", ALERT_WITH("'service':'tetra'", SQUARE), "*\"service\" is \"tetra\"*"},
    {"border", ALERT_WITH("'border':'inner'", SQUARE), "*\"border\" is \"inner\"*"},
    {"negative-margin", ALERT_WITH("'margin':-5", SQUARE), "*\"margin\" is \"-5\"*"},
    {"decimal-comma", ALERT_WITH("'margin':'1,500'", SQUARE), "*\"margin\" is \"1,500\"*"},
    {"line", FEATURE("'kind':'alert'", "{'type':'LineString','coordinates':" SQUARE "}"),
     "*it is a LineString*"},
    {"no-geometry", FEATURE("'kind':'alert'", "null"), "feature 1: it has no geometry"},
    {"two-corners", ALERT("[[8,50],[9,50],[8,50]]"), "*fewer than 3 corners"},
    {"corner-as-text", ALERT("[['8','50'],[9,50],[9,51]]"), "*not a pair of numbers*"},
    {"metres", ALERT("[[475000,5550000],[476000,5550000],[476000,5551000]]"),
     "*[475000, 5550000]*another coordinate system*"},
    {"swapped", ALERT("[[35,139],[36,139],[36,140]]"), "*the longitude must come first"},
    {"declared-system",
     "{'type':'FeatureCollection','crs':{'type':'name','properties':{'name':'urn:ogc:def:crs:EPSG::4277'}},"
     "'features':[" ALERT_WITH("'name':'Yard'", SQUARE) "]}",
     "feature 1 (Yard): it is in the coordinate system urn:ogc:def:crs:EPSG::4277; save the layer as WGS "
     "84*"},
};

static void test_refusal(gconstpointer data)
{
    const RefusalCase *test = data;
    g_autoptr(GError) error = NULL;
    g_assert_null(parse(test->json, &error));
    if (!g_pattern_match_simple(test->message, error->message))
        g_assert_cmpstr(error->message, ==, test->message);
}

static void test_features_join_into_zones(void)
{
    g_autoptr(McxAreas) areas = parse_valid(
        "{'type':'FeatureCollection','crs':{'type':'name','properties':{'name':'urn:ogc:def:crs:OGC:1.3:"
        "CRS84'}},"
        "'features':[" FEATURE(
            "'kind':'group','group':'sip:yard@x.org','name':'North','service':'mcptt'",
            POLYGON(
                SQUARE)) "," FEATURE("'KIND':' "
                                     "Group','GROUP':'<sip:yard@X.org>','NAME':12,'SERVICE':'mcdata'",
                                     POLYGON(
                                         SQUARE)) "," ALERT_WITH("'group':null,'service':'','margin':null",
                                                                 SQUARE) "]}");
    g_assert_cmpuint(mcx_areas_zone_count(areas), ==, 2);
    const McxZone *yard = mcx_areas_zone(areas, 0);
    g_assert_cmpint(yard->kind, ==, MCX_AREA_GROUP);
    g_assert_cmpstr(yard->group, ==, "sip:yard@x.org");
    g_assert_cmpstr(yard->name, ==, "North, 12");
    g_assert_cmpuint(yard->services, ==,
                     MCX_SERVICE_BIT(MCX_SERVICE_MCPTT) | MCX_SERVICE_BIT(MCX_SERVICE_MCDATA));
    g_assert_null(mcx_areas_zone(areas, 1)->group);
}

static void test_utf16(void)
{
    g_autofree char *json =
        g_strdelimit(g_strdup("\xef\xbb\xbf" ALERT_WITH("'name':'Süd'", SQUARE)), "'", '"');
    gsize size = 0;
    g_autofree char *wide = g_convert(json, -1, "UTF-16BE", "UTF-8", NULL, &size, NULL);
    g_autoptr(McxAreas) areas = mcx_areas_parse(wide, size, NULL);
    g_assert_cmpstr(mcx_areas_zone(areas, 0)->name, ==, "Süd");
}

static void test_endless_file(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(mcx_areas_load("/dev/zero", &error));
    g_assert_cmpstr(error->message, ==, "/dev/zero: it is larger than the limit of 64 MiB");
}

/* A circle is its own reference: the distance from its middle tells the side. */
static void test_many_corners(void)
{
    enum {
        CORNERS = 20000,
        RADIUS = 5000,
        ACCURACY = 50,
        SAMPLES = 5000
    };
    g_autoptr(GString) ring = g_string_new(NULL);
    for (int i = 0; i < CORNERS; i++)
        g_string_append_printf(ring, "%s[%.9f,%.9f]", i ? "," : "",
                               10 + RADIUS * cos(2 * G_PI * i / CORNERS) / MCX_METRES_PER_DEGREE,
                               RADIUS * sin(2 * G_PI * i / CORNERS) / MCX_METRES_PER_DEGREE);
    g_autofree char *json = g_strdup_printf(ALERT("[%s]"), ring->str);
    g_autoptr(McxAreas) areas = parse_valid(json);

    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < SAMPLES; i++) {
        double beyond = g_rand_int_range(random, -200, 200) + 0.5;
        double degrees = (RADIUS + beyond) / MCX_METRES_PER_DEGREE;
        double angle = g_rand_double_range(random, 0, 2 * G_PI);
        McxPosition position = {TRUE, {degrees * sin(angle), 10 + degrees * cos(angle)}, ACCURACY};
        McxSide side = beyond > 0 ? MCX_SIDE_OUTSIDE : MCX_SIDE_INSIDE;
        g_assert_cmpint(
            mcx_zone_side(mcx_areas_zone(areas, 0), MCX_SERVICE_MCPTT, MCX_BORDER_EXIT, &position), ==,
            fabs(beyond) < ACCURACY ? MCX_SIDE_UNSURE : side);
    }
}

static void add_case(const char *topic, const char *name, gconstpointer test, GTestDataFunc run)
{
    g_autofree char *path = g_strconcat("/areas/", topic, "/", name, NULL);
    g_test_add_data_func(path, test, run);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(side_cases); i++)
        add_case("side", side_cases[i].name, &side_cases[i], test_side);
    for (gsize i = 0; i < G_N_ELEMENTS(refusal_cases); i++)
        add_case("refusal", refusal_cases[i].name, &refusal_cases[i], test_refusal);
    g_test_add_func("/areas/features-join-into-zones", test_features_join_into_zones);
    g_test_add_func("/areas/utf16", test_utf16);
    g_test_add_func("/areas/endless-file", test_endless_file);
    g_test_add_func("/areas/many-corners", test_many_corners);
    return g_test_run();
}
