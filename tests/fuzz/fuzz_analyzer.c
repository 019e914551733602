/*
 * Sequences of messages through the analyzer. The bytes pick each message from a small vocabulary, so that
 * messages meet. An analyzer that is saved and restored on the way must say exactly what an undisturbed one
 * says, and one that is restored from damaged bytes must not crash.
 */
#include "base/struct_desc.h"
#include "geo/areas.h"
#include "mcx/analyzer.h"
#include "net/event_source.h"
#include "target.h"

#define INFO(content)                                                                                        \
    "--b\nContent-Type: application/vnd.3gpp.mcptt-info+xml\n\n"                                             \
    "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params>" content "</mcptt-Params></mcpttinfo>\n"
#define LOCATION(content)                                                                                    \
    "--b\nContent-Type: application/vnd.3gpp.mcptt-location-info+xml\n\n"                                    \
    "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'>" content "</location-info>\n"
#define PIDF(extension, content)                                                                             \
    "--b\nContent-Type: application/pidf+xml\n\n<presence xmlns='urn:ietf:params:xml:ns:pidf' "              \
    "xmlns:x='urn:3gpp:ns:mcptt" extension ":1.0' entity='$U'><tuple id='c'><status>" content                \
    "</status></tuple></presence>\n"
#define TARGET(uri) "<mcptt-request-uri>" uri "</mcptt-request-uri>"
#define GROUP "<associated-group-id>$G</associated-group-id>"
#define POSITION                                                                                             \
    "<CurrentLocation><CurrentCoordinate><longitude>$C</longitude><latitude>93000</latitude>"                \
    "</CurrentCoordinate></CurrentLocation>"
#define PICK(input, table) (table)[take(input) % G_N_ELEMENTS(table)]

typedef struct {
    const char *method;
    const char *headers;
    const char *body;
} Kind;

static const Kind kinds[] = {
    {"MESSAGE", "", INFO(TARGET("$U") GROUP "<group-geo-area-ind>$B</group-geo-area-ind>")},
    {"MESSAGE", "", INFO(TARGET("$U") GROUP "<emergency-alert-area-ind>$B</emergency-alert-area-ind>")},
    {"MESSAGE", "", INFO("<emergency-alert-area-ind>$B</emergency-alert-area-ind>")},
    {"MESSAGE", "", INFO(TARGET("$G") TARGET("$U") "<group-geo-area-ind>$B</group-geo-area-ind>")},
    {"MESSAGE", "", INFO(TARGET("$G") "<alert-ind>$B</alert-ind>") LOCATION("<Report>" POSITION "</Report>")},
    {"MESSAGE", "", INFO(TARGET("$G") "<alert-ind>$B</alert-ind><originated-by>$U</originated-by>")},
    {"MESSAGE", "", INFO("<mcptt-calling-user-id>$U</mcptt-calling-user-id><alert-ind>$B</alert-ind>")},
    {"MESSAGE", "", INFO(TARGET("$U") "<alert-ind>$B</alert-ind><alert-ind-rcvd>true</alert-ind-rcvd>")},
    {"MESSAGE", "",
     LOCATION("<Configuration ConfigScope='$S'><NonEmergencyLocationInformation><minimumIntervalLength>5"
              "</minimumIntervalLength></NonEmergencyLocationInformation><TriggeringCriteria>"
              "<PeriodicReport TriggerId='$N'>9</PeriodicReport><TravelledDistance TriggerId='$N'>9"
              "</TravelledDistance></TriggeringCriteria></Configuration>")},
    {"MESSAGE", "", INFO(TARGET("$U")) LOCATION("<Request RequestId='$N'/>")},
    {"MESSAGE", "", LOCATION("<Report ReportID='$N'><TriggerId>$N</TriggerId>" POSITION "</Report>")},
    {"MESSAGE", "", INFO(GROUP "<group-geo-area-ind>$B</group-geo-area-ind><unclosed>")},
    {"INVITE", "", INFO(TARGET("$G") "<emergency-ind>$B</emergency-ind><alert-ind>$B</alert-ind>")},
    {"PUBLISH", "Event: poc-settings\nExpires: $E\n", INFO(TARGET("$U"))},
    {"PUBLISH", "Event: presence\nExpires: $E\n", PIDF("PresInfo", "<x:affiliation group='$G'/>")},
    {"PUBLISH", "Event: presence\nExpires: $E\nSIP-If-Match: $N\n", INFO(TARGET("$U"))},
    {"PUBLISH", "Event: presence\n", PIDF("PresInfoFA", "<x:functionalAlias functionalAliasID='$U'/>")},
    {"NOTIFY", "Event: presence\n", PIDF("PresInfo", "<x:affiliation group='$G'/>")},
    {"REGISTER", "Contact: <$U>\nExpires: $E\n",
     INFO("<mcptt-access-token>$N</mcptt-access-token>" TARGET("$U"))},
    {"REGISTER", "Expires: $E\n", ""},
};

static const char *const uris[] = {"sip:a@mc",  "sip:b@mc",  "sip:+1@ims;user=phone", "tel:+1",
                                   "sip:2@ims", "sip:pf@mc", "sip:ue@10.0.0.2",       "sip:g@mc"};
static const char *const addresses[] = {"10.0.0.1", "10.0.0.2", "10.0.0.3"};
static const char *const extras[] = {"",
                                     "P-Asserted-Identity: <$U>\n",
                                     "P-Called-Party-ID: <$U>\n",
                                     "Via: SIP/2.0/UDP p;branch=p\n",
                                     "P-Associated-URI: <$U>, <$U>\nSIP-ETag: $N\n",
                                     "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\n"};
static const char *const statuses[] = {"200", "200", "202", "404", "407", "480", "503", "180"};
static const McxTime pauses[] = {0, 0, 20000, 20000, 500000, 2000000, 7000000, 31000000, 400000000};
static const char areas_json[] =
    "{\"type\":\"Feature\",\"properties\":{\"kind\":\"group\",\"group\":\"sip:g@mc\"},"
    "\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[[[1,0.5],[3,0.5],[3,2],[1,2],[1,0.5]]]}}";

typedef struct {
    const uint8_t *data;
    size_t size;
} Input;

static guint take(Input *input)
{
    return input->size ? input->size--, *input->data++ : 0;
}

static const char *pick_word(Input *input, char letter)
{
    static const char *const words[][4] = {
        ['B'] = {"true", "false", "true", "maybe"},
        ['C'] = {"93000", "10", "93000", "139810"},
        ['E'] = {"600", "600", "600", "0"},
        ['G'] = {"sip:g@mc", "sip:g@mc", "sip:h@mc", ""},
        ['N'] = {"1", "2", "3", ""},
        ['S'] = {"Full", "Full", "Update", "Update"},
    };
    return letter == 'U' ? PICK(input, uris) : PICK(input, words[(guchar)letter]);
}

/* Replaces each $ and letter by a word. */
static void append_filled(GString *text, Input *input, const char *pattern)
{
    for (; *pattern; pattern++) {
        if (*pattern == '$')
            g_string_append(text, pick_word(input, *++pattern));
        else
            g_string_append_c(text, *pattern);
    }
}

static void send_message(McxEventSource *source, Input *input, gboolean is_response)
{
    guint call = take(input);
    const Kind *kind = &kinds[call % G_N_ELEMENTS(kinds)];
    g_autoptr(GString) text = g_string_new(NULL);
    if (is_response)
        g_string_printf(text, "SIP/2.0 %s Reason\n", PICK(input, statuses));
    else
        g_string_printf(text, "%s %s SIP/2.0\n", kind->method, PICK(input, uris));
    guint form = take(input);
    g_string_append_printf(text, "Via: SIP/2.0/UDP h;branch=%u\nCall-ID: %u\nCSeq: %u %s\n", form & 1, call,
                           form >> 1 & 1, kind->method);
    append_filled(text, input,
                  form & 4 ? "From: <$U>;tag=f\nTo: <$U>;tag=t\n" : "From: <$U>;tag=f\nTo: <$U>\n");
    append_filled(text, input, PICK(input, extras));
    append_filled(text, input, is_response ? "" : kind->headers);
    g_string_append(text, "Content-Type: multipart/mixed;boundary=b\n\n");
    append_filled(text, input, is_response && !(form & 8) ? "" : kind->body);
    g_string_append(text, "--b--\n");

    gsize cut = form >> 4 == 15 ? take(input) % text->len : 0;
    McxSipPdu packet = {(guint8 *)text->str, text->len - cut, cut > 0};
    packet.source = PICK(input, addresses);
    packet.destination = PICK(input, addresses);
    mcx_event_source_sip(source, &packet);
}

enum {
    STEADY,
    RESTORED,
    DAMAGED,
    ANALYZER_COUNT
};

typedef struct {
    McxSettings settings;
    McxAnalyzer *analyzers[ANALYZER_COUNT];
    GString *said[ANALYZER_COUNT];
} Run;

static void write_down(const McxResult *result, gpointer said)
{
    mcx_struct_encode(&mcx_result_desc, result, said);
}

static McxSink sink_of(const Run *run, guint index)
{
    return (McxSink){write_down, run->said[index], MCX_WANTS_ALL};
}

static void install(Run *run, guint index, McxAnalyzer *analyzer)
{
    McxSink sink = sink_of(run, index);
    mcx_analyzer_free(run->analyzers[index]);
    run->analyzers[index] = analyzer;
    if (analyzer)
        mcx_analyzer_set_sink(analyzer, &sink);
}

static void feed(const McxInputEvent *event, gpointer data)
{
    const Run *run = data;
    for (guint i = 0; i < ANALYZER_COUNT; i++)
        if (run->analyzers[i])
            mcx_analyzer_feed(run->analyzers[i], event);
}

static void save_and_restore(Run *run, Input *input)
{
    gsize size = 0;
    g_autofree guint8 *bytes = g_bytes_unref_to_data(mcx_analyzer_save(run->analyzers[RESTORED]), &size);
    install(run, RESTORED, mcx_analyzer_restore(&run->settings, bytes, size));
    g_assert_nonnull(run->analyzers[RESTORED]);
    guint position = take(input) << 8;
    position |= take(input);
    if (size)
        bytes[position % size] ^= (guint8)take(input);
    install(run, DAMAGED, mcx_analyzer_restore(&run->settings, bytes, size));
}

static void play(Run *run, Input *input)
{
    static const char *const names[] = {"one", "two"};
    McxEventSource *sources[G_N_ELEMENTS(names)] = {NULL};
    McxTime now = MCX_SECOND;
    for (guint32 frame = 1; input->size; frame++) {
        guint choice = take(input);
        McxEventSource **source = &sources[choice & 1];
        if (!*source)
            *source = mcx_event_source_new(names[choice & 1], feed, run);
        now += PICK(input, pauses);
        mcx_event_source_frame(*source, frame, now);
        choice = choice >> 1 & 15;
        if (choice < 13) {
            send_message(*source, input, choice % 2 == 1);
        } else if (choice == 13) {
            mcx_event_source_gap(*source, MCX_LOSS_ESP, PICK(input, addresses));
        } else if (choice == 14) {
            save_and_restore(run, input);
        } else {
            mcx_event_source_end(*source);
            g_clear_pointer(source, mcx_event_source_free);
        }
    }
    for (gsize i = 0; i < G_N_ELEMENTS(sources); i++)
        mcx_event_source_free(sources[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(McxAreas) areas = mcx_areas_parse(areas_json, sizeof areas_json - 1, NULL);
    g_assert_nonnull(areas);
    Run run = {MCX_DEFAULT_SETTINGS};
    run.settings.areas = areas;
    for (guint i = 0; i < ANALYZER_COUNT; i++) {
        run.said[i] = g_string_new(NULL);
        install(&run, i, i == DAMAGED ? NULL : mcx_analyzer_new(&run.settings));
    }

    play(&run, &(Input){data, size});
    for (guint i = 0; i < ANALYZER_COUNT && run.analyzers[i]; i++) {
        McxSink sink = sink_of(&run, i);
        mcx_analyzer_finish(run.analyzers[i]);
        mcx_analyzer_report_states(run.analyzers[i], &sink);
        mcx_analyzer_free(run.analyzers[i]);
    }
    g_assert_true(g_string_equal(run.said[STEADY], run.said[RESTORED]));
    for (guint i = 0; i < ANALYZER_COUNT; i++)
        g_string_free(run.said[i], TRUE);
    return 0;
}
