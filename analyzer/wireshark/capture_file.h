/* One capture as libwiretap reads it. */
#pragma once

#include <string.h>

#include <wiretap/wtap.h>

#include "mcx/frame_ref.h"
#include "net/packet.h"

/* Keys that a pcapng file carries. */
typedef struct {
    guint32 type;
    guint size;
    guint8 data[];
} McxDsb;

typedef struct {
    wtap_rec record;
    const guint8 *data;
    int file_type;
    McxTime time;         /* a record without one has that of the record before */
    GPtrArray *secrets;   /* McxDsb: those that came just before it, or NULL */
    guint64 bytes_read;   /* of the file so far, for showing progress */
    gboolean is_evidence; /* as all before it were */
} McxFrame;

/*
 * Whether it has the comment "Frame 3 of NAME", as each frame of an evidence file has. The section header
 * would be plainer, but Wireshark does not show it to a plugin. Inline, to keep the reader out of that.
 */
static inline gboolean mcx_record_is_evidence(const wtap_rec *record)
{
    char *comment = NULL;
    for (guint i = 0; record->block && wtap_block_get_nth_string_option_value(
                                           record->block, OPT_COMMENT, i, &comment) == WTAP_OPTTYPE_SUCCESS;
         i++)
        if (g_pattern_match_simple("Frame * of *", comment) && g_ascii_isdigit(comment[strlen("Frame ")]))
            return TRUE;
    return FALSE;
}

/* In some formats other than pcap and pcapng, a record points into the open file. */
gboolean mcx_frame_can_be_kept(const McxFrame *frame);

McxFrame *mcx_frame_copy(const McxFrame *frame);
void mcx_frame_free(McxFrame *frame);

/* The bytes that a frame has; 0 for a record that is no packet. */
static inline gsize mcx_frame_size(const McxFrame *frame)
{
    return frame->record.rec_type == REC_TYPE_PACKET ? frame->record.rec_header.packet_header.caplen : 0;
}

/* The first layer of frames with this WTAP_ENCAP_ value. */
McxLayer mcx_link_layer(int encapsulation);

/* Not yet opened. */
McxPacket mcx_frame_packet(const McxFrame *frame);

/* The message of an error is its cause, in plain words and without the file's name. */
#define MCX_FILE_ERROR g_quark_from_static_string("mcx-file-error")
enum {
    MCX_FILE_ERROR_FAILED,
    MCX_FILE_ERROR_NO_CAPTURE,
    MCX_FILE_ERROR_CUT
};

typedef struct McxCaptureFile McxCaptureFile;

/* By its magic number or its format's own extension, even if it is damaged; or it cannot be looked at. */
gboolean mcx_capture_file_is_recognised(const char *path);

McxCaptureFile *mcx_capture_file_open(const char *path, GError **error);
void mcx_capture_file_close(McxCaptureFile *file);

/* The frame is good until the next call. NULL at the end, which may be an error. */
McxFrame *mcx_capture_file_read(McxCaptureFile *file, GError **error);
