/* The core with none of the real modules, and one of this test's own. */
#include "core/module.h"

enum {
    RULE_COUNT = 100
};

static McxRuleInfo rules[RULE_COUNT];
static const void *rule_list[RULE_COUNT + 1];

/* Of a group. */
typedef struct {
    guint calls;
} Calls;

static const McxField calls_fields[] = {MCX_PLAIN(1, INT, Calls, calls)};
static const McxStructDesc calls_desc = MCX_SLOT_DESC("calls/1", Calls, calls_fields);

/* Reports, under the last rule, the Priority header and how many requests the group has had. */
static void on_request(const McxRuleCtx *ctx)
{
    static const char *const names[] = {[MCX_FLAG_FALSE] = "absent", [MCX_FLAG_UNREADABLE] = "unknown"};
    Calls *own = mcx_state_get(&mcx_group_get(ctx->analyzer, ctx->request->group)->state, &calls_desc);
    const char *value = NULL;
    McxFlag found = mcx_ctx_header(ctx, "Priority", &value);
    mcx_finding_add(ctx, &rules[RULE_COUNT - 1], NULL, "%s %u", value ? value : names[found], ++own->calls);
}

static const McxProcedure procedure = {"test", .on_request = on_request};

static gboolean classify(McxClassifier *classifier)
{
    return mcx_classify_to_group(classifier, &procedure);
}

static const McxModule module = {MCX_LIST(&procedure), rule_list, .states = MCX_LIST(&calls_desc),
                                 .classify = classify};

static void write_down(const McxResult *result, gpointer said)
{
    if (result->finding->rule != RULE_COUNT - 1)
        return;
    g_assert_cmpuint(result->user_id, ==, mcx_user_id(MCX_SERVICE_MCPTT, "sip:a@h"));
    g_assert_cmpuint(result->group_id, !=, 0);
    g_string_append_printf(said, "%s;", result->finding->message);
}

static McxAnalyzer *analyzer_new(GString *said)
{
    McxAnalyzer *analyzer = mcx_analyzer_create(&MCX_DEFAULT_SETTINGS);
    mcx_analyzer_set_sink(analyzer, &(McxSink){write_down, said, MCX_WANTS(MCX_RESULT_FINDING)});
    return analyzer;
}

typedef enum {
    BYTES,
    FORMAT_1,
    FORMAT_1_WITHOUT_TEXT,
} Form;

static void feed(McxAnalyzer *analyzer, guint32 frame, const char *header, Form form)
{
    g_autofree char *text = g_strdup_printf(
        "MESSAGE sip:s@h SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=%u\r\nFrom: <sip:a@h>\r\nCall-ID: %u\r\nCSeq: "
        "1 MESSAGE\r\n"
        "%sContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
        "<mcpttinfo><mcptt-Params><mcptt-request-uri>sip:g@h</mcptt-request-uri></mcptt-Params></mcpttinfo>",
        frame, frame, header);
    McxSipPdu pdu = {(const guint8 *)text, strlen(text), FALSE, "192.0.2.1", "192.0.2.2"};
    g_autoptr(McxMessage) message = NULL;
    if (form != BYTES) {
        McxDecoder *decoder = mcx_decoder_new(form == FORMAT_1);
        mcx_decoder_read(decoder, &pdu, &message);
        mcx_decoder_free(decoder);
        message->lacks_bytes = TRUE;
    }
    McxFrameRef at = {g_intern_string("test"), frame, frame * MCX_SECOND};
    mcx_analyzer_feed(analyzer, &(McxInputEvent){MCX_EVENT_MESSAGE, at, at.time, message ? NULL : &pdu,
                                                 .message = message});
}

static void test_what_was_not_stored_is_not_absent(void)
{
    g_autoptr(GString) said = g_string_new(NULL);
    g_autoptr(McxAnalyzer) analyzer = analyzer_new(said);
    for (Form form = BYTES; form <= FORMAT_1_WITHOUT_TEXT; form++) {
        feed(analyzer, 2 * form + 1, "priority: urgent\r\n", form);
        feed(analyzer, 2 * form + 2, "", form);
    }
    mcx_analyzer_finish(analyzer);
    g_assert_cmpstr(said->str, ==, "urgent 1;absent 2;urgent 3;absent 4;unknown 5;unknown 6;");
}

static void test_state_and_findings_are_restored(void)
{
    g_autoptr(GString) said = g_string_new(NULL);
    g_autoptr(McxAnalyzer) first = analyzer_new(said);
    feed(first, 1, "", BYTES);
    gsize size = 0;
    g_autofree char *saved = g_bytes_unref_to_data(mcx_analyzer_save(first), &size);
    g_assert_cmpstr(said->str, ==, "");

    g_autoptr(McxAnalyzer) second = analyzer_new(said);
    g_assert_true(mcx_analyzer_load(second, saved, size));
    feed(second, 2, "", BYTES);
    mcx_analyzer_finish(second);
    g_assert_cmpstr(said->str, ==, "absent 1;absent 2;");

    /* State of a version that no module knows must not be passed over. */
    for (gsize i = 0; i + sizeof "calls/1" <= size; i++)
        if (memcmp(saved + i, "calls/1", sizeof "calls/1") == 0)
            saved[i + strlen("calls/")] = '2';
    g_autoptr(McxAnalyzer) third = analyzer_new(said);
    g_assert_false(mcx_analyzer_load(third, saved, size));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    static char ids[RULE_COUNT][sizeof "rule-99"];
    for (guint i = 0; i < RULE_COUNT; i++) {
        g_snprintf(ids[i], sizeof ids[i], "rule-%u", i);
        rules[i].id = ids[i];
        rule_list[i] = &rules[i];
    }
    mcx_modules_register(MCX_LIST(&module, &mcx_core_module));

    g_test_add_func("/modules/not-stored", test_what_was_not_stored_is_not_absent);
    g_test_add_func("/modules/restored", test_state_and_findings_are_restored);
    return g_test_run();
}
