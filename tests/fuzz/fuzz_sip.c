/* A whole message to a McxMessage with its text. */
#include "base/struct_desc.h"
#include "mcx/message.h"
#include "sip/display_text.h"
#include "target.h"

static void check(const McxMessage *message)
{
    g_assert_true(*message->call_id && *message->method_name);
    g_assert_true(g_utf8_validate(message->text, -1, NULL));
    g_assert_cmpuint(strlen(message->text), <, MCX_DISPLAY_TEXT_SIZE + 200);

    /* A case file must be able to hold it. */
    g_autoptr(GString) stored = g_string_new(NULL);
    mcx_struct_encode(&mcx_message_desc, message, stored);
    g_autoptr(McxMessage) restored = mcx_struct_decode(&mcx_message_desc, stored->str, stored->len);
    g_assert_nonnull(restored);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    McxDecoder *decoder = mcx_decoder_new(TRUE);
    for (gboolean cut = FALSE; cut <= TRUE; cut++) {
        g_autoptr(McxMessage) message = NULL;
        if (mcx_decoder_read(decoder, &(McxSipPdu){data, size, cut, "", ""}, &message) == MCX_DECODE_MESSAGE)
            check(message);
    }
    mcx_decoder_free(decoder);
    return 0;
}
