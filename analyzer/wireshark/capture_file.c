#include "wireshark/capture_file.h"

#include <errno.h>
#include <string.h>

#include <glib/gstdio.h>

#include "wireshark/compat.h"
#include "wireshark/file_format.h"

struct McxCaptureFile {
    wtap *wiretap;
    Buffer buffer;
    McxFrame frame;
    GPtrArray *secrets; /* for the next frame */
};

/* libwiretap's callback has no argument for it. */
static _Thread_local McxCaptureFile *being_read;

gboolean mcx_frame_can_be_kept(const McxFrame *frame)
{
    return frame->file_type == wtap_pcap_file_type_subtype() ||
           frame->file_type == wtap_pcap_nsec_file_type_subtype() ||
           frame->file_type == wtap_pcapng_file_type_subtype();
}

McxFrame *mcx_frame_copy(const McxFrame *frame)
{
    McxFrame *copy = g_malloc(sizeof *frame + mcx_frame_size(frame));
    *copy = *frame;
    copy->data = memcpy(copy + 1, frame->data, mcx_frame_size(frame));
    copy->record.block = NULL;
    copy->record.options_buf = (Buffer){0};
    if (copy->secrets)
        g_ptr_array_ref(copy->secrets);
    return copy;
}

void mcx_frame_free(McxFrame *frame)
{
    g_clear_pointer(&frame->secrets, g_ptr_array_unref);
    g_free(frame);
}

McxLayer mcx_link_layer(int encapsulation)
{
    switch (encapsulation) {
    case WTAP_ENCAP_ETHERNET:
        return MCX_LAYER_ETHERNET;
    case WTAP_ENCAP_SLL:
        return MCX_LAYER_COOKED;
    case WTAP_ENCAP_SLL2:
        return MCX_LAYER_COOKED_2;
    case WTAP_ENCAP_NULL:
    case WTAP_ENCAP_LOOP:
        return MCX_LAYER_LOOPBACK;
    case WTAP_ENCAP_RAW_IP:
    case WTAP_ENCAP_RAW_IP4:
    case WTAP_ENCAP_RAW_IP6:
        return MCX_LAYER_IP;
    default:
        return MCX_LAYER_FOREIGN;
    }
}

McxPacket mcx_frame_packet(const McxFrame *frame)
{
    const wtap_packet_header *header = &frame->record.rec_header.packet_header;
    if (mcx_frame_size(frame) == 0)
        return (McxPacket){MCX_LAYER_NOTHING};
    return (McxPacket){mcx_link_layer(header->pkt_encap), frame->data, header->caplen,
                       MAX(header->len, header->caplen)};
}

static void keep_secret(guint32 type, const void *data, guint size)
{
    McxDsb *secret = g_malloc(sizeof *secret + size);
    *secret = (McxDsb){type, size};
    memcpy(secret->data, data, size);
    if (!being_read->secrets)
        being_read->secrets = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(being_read->secrets, secret);
}

static const char *describe(int code)
{
    switch (code) {
    case WTAP_ERR_FILE_UNKNOWN_FORMAT:
        return "it is not a capture in any format that Wireshark knows";
    case ESPIPE:
        return "it is not a capture in a format that can be streamed, such as pcap and pcapng";
    case WTAP_ERR_NOT_REGULAR_FILE:
        return "it is neither a file nor a pipe";
    case WTAP_ERR_SHORT_READ:
        return "it is not a capture, or ends within its header";
    case WTAP_ERR_BAD_FILE:
        return "it is damaged";
    case WTAP_ERR_DECOMPRESS:
        return "its compressed data is damaged";
    case WTAP_ERR_UNSUPPORTED:
        return "it uses a feature that this Wireshark cannot read";
    default:
        return code > 0 ? g_strerror(code) : wtap_strerror(code);
    }
}

static void set_error(GError **error, int code, char *detail)
{
    int kind = code == WTAP_ERR_FILE_UNKNOWN_FORMAT ? MCX_FILE_ERROR_NO_CAPTURE : MCX_FILE_ERROR_FAILED;
    g_set_error(error, MCX_FILE_ERROR, kind, detail ? "%s (%s)" : "%s", describe(code), detail);
    g_free(detail);
}

gboolean mcx_capture_file_is_recognised(const char *path)
{
    int code = 0;
    g_autofree char *detail = NULL;
    wtap *wiretap = mcx_file_format_open(path, MCX_FORMATS_CERTAIN, &code, &detail);
    if (!wiretap)
        return code != WTAP_ERR_FILE_UNKNOWN_FORMAT;
    wtap_close(wiretap);
    return TRUE;
}

McxCaptureFile *mcx_capture_file_open(const char *path, GError **error)
{
    GStatBuf status;
    if (g_stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0) {
        g_set_error(error, MCX_FILE_ERROR, MCX_FILE_ERROR_NO_CAPTURE, "it is empty");
        return NULL;
    }
    int code = 0;
    char *detail = NULL;
    wtap *wiretap = mcx_file_format_open(path, MCX_FORMATS_PLAUSIBLE, &code, &detail);
    if (!wiretap) {
        set_error(error, code, detail);
        return NULL;
    }

    McxCaptureFile *file = being_read = g_new0(McxCaptureFile, 1);
    file->wiretap = wiretap;
    file->frame.file_type = wtap_file_type_subtype(wiretap);
    file->frame.is_evidence = TRUE;
    MCX_RECORD_INIT(&file->frame.record);
    ws_buffer_init(&file->buffer, 2048);
    wtap_set_cb_new_secrets(wiretap, keep_secret);
    return file;
}

void mcx_capture_file_close(McxCaptureFile *file)
{
    wtap_rec_cleanup(&file->frame.record);
    ws_buffer_free(&file->buffer);
    wtap_close(file->wiretap);
    g_clear_pointer(&file->frame.secrets, g_ptr_array_unref);
    g_clear_pointer(&file->secrets, g_ptr_array_unref);
    g_free(file);
}

McxFrame *mcx_capture_file_read(McxCaptureFile *file, GError **error)
{
    McxFrame *frame = &file->frame;
    int code = 0;
    char *detail = NULL;
    gint64 offset = 0;
    being_read = file;
    wtap_rec_reset(&frame->record);
    if (!MCX_RECORD_READ(file->wiretap, &frame->record, &file->buffer, &code, &detail, &offset)) {
        if (code == WTAP_ERR_SHORT_READ)
            g_set_error(error, MCX_FILE_ERROR, MCX_FILE_ERROR_CUT, "it ends in the middle of a packet");
        else if (code)
            set_error(error, code, g_steal_pointer(&detail));
        g_free(detail);
        return NULL;
    }

    frame->data = MCX_RECORD_BYTES(&frame->record, &file->buffer);
    frame->bytes_read = (guint64)wtap_read_so_far(file->wiretap);
    if (frame->record.presence_flags & WTAP_HAS_TS)
        frame->time = CLAMP((gint64)frame->record.ts.secs, 0, MCX_LATEST_TIME / MCX_SECOND) * MCX_SECOND +
                      frame->record.ts.nsecs / 1000;
    g_clear_pointer(&frame->secrets, g_ptr_array_unref);
    frame->secrets = g_steal_pointer(&file->secrets);
    frame->is_evidence = frame->is_evidence && mcx_record_is_evidence(&frame->record);
    return frame;
}
