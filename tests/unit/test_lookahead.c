#include <string.h>

#include <glib/gstdio.h>

#include "input/reader.h"

enum {
    FRAMES = 600 /* enough for the reader to look ahead */
};

static void note_decoded(const McxInputEvent *event, gpointer decoded)
{
    if (event->kind == MCX_EVENT_MESSAGE)
        *(gboolean *)decoded = event->is_decoded && event->message;
}

/* Whether the last of many messages with this in its info body comes decoded. */
static gboolean comes_decoded(const char *content)
{
    g_autofree char *sip = g_strdup_printf(
        "MESSAGE sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nCall-ID: 1\r\nCSeq: 1 MESSAGE\r\n"
        "Content-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
        "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params>%s</mcptt-Params></mcpttinfo>",
        content);
    const guint8 ip_and_udp[28] = {0x45, [9] = 17};
    const guint32 size = sizeof ip_and_udp + (guint32)strlen(sip);
    const struct {
        guint32 magic;
        guint16 version[2];
        guint32 unused[2], snap_length, link_type;
    } header = {0xA1B2C3D4, {2, 4}, {0}, G_MAXUINT16, 101};
    g_autoptr(GString) pcap = g_string_new_len((const char *)&header, sizeof header);
    for (guint i = 0; i < FRAMES; i++) {
        const guint32 record[] = {1, i, size, size};
        g_string_append_len(pcap, (const char *)record, sizeof record);
        g_string_append_len(pcap, (const char *)ip_and_udp, sizeof ip_and_udp);
        g_string_append(pcap, sip);
    }
    g_autofree char *path = NULL;
    g_close(g_file_open_tmp(NULL, &path, NULL), NULL);
    g_assert_true(g_file_set_contents(path, pcap->str, (gssize)pcap->len, NULL));
    gboolean decoded = FALSE;
    mcx_reader_read(&(McxInput){path}, 1, &(McxReadOptions){0}, note_decoded, &decoded, NULL);
    g_remove(path);
    return decoded;
}

static void test_encrypted_values_are_left_to_the_analyzer(void)
{
    if (g_get_num_processors() < 2) {
        g_test_skip("there is no core to look ahead on");
        return;
    }
    g_assert_true(comes_decoded("<alert-ind><mcpttBoolean>true</mcpttBoolean></alert-ind>"));
    g_assert_false(comes_decoded("<alert-ind type='Encrypted'><EncryptedData/></alert-ind>"));
    mcx_reader_shut_down();
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lookahead/encrypted", test_encrypted_values_are_left_to_the_analyzer);
    return g_test_run();
}
