/* A whole message to a McxMessage with its text. */
#include "replay/digest.h"
#include "sip/transcript.h"
#include "target.h"

static void check(const McxMessage *message)
{
    g_assert_true(*message->call_id && *message->method_name);
    g_assert_true(g_utf8_validate(message->text, -1, NULL));
    g_assert_cmpuint(strlen(message->text), <, MCX_TRANSCRIPT_SIZE + 200);

    /* A case file must be able to hold it. */
    g_autoptr(GString) stored = g_string_new(NULL);
    mcx_schema_encode(&mcx_message_schema, message, stored);
    g_autoptr(McxMessage) restored = mcx_schema_decode(&mcx_message_schema, stored->str, stored->len);
    g_assert_nonnull(restored);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    McxDigester *digester = mcx_digester_new(TRUE);
    for (gboolean cut = FALSE; cut <= TRUE; cut++) {
        g_autoptr(McxMessage) message = NULL;
        if (mcx_digester_read(digester, &(McxPacket){data, size, cut, "", ""}, &message) ==
            MCX_DIGEST_MESSAGE)
            check(message);
    }
    mcx_digester_free(digester);
    return 0;
}
