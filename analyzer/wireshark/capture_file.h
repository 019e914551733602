/* One capture as libwiretap reads it. */
#pragma once

#include <wiretap/wtap.h>

#include "mcx/frame_ref.h"
#include "net/packet.h"

/* The application named in an evidence file's section header. A reader that sees it knows that frames were
 * left out on purpose, and reports no TCP hole. */
#define MCX_EVIDENCE_APPLICATION "mcxcheck evidence"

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
    McxTime time;       /* a record without one has that of the record before */
    GPtrArray *secrets; /* McxDsb: those that came just before it, or NULL */
} McxFrame;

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

McxCaptureFile *mcx_capture_file_open(const char *path, GError **error);
void mcx_capture_file_close(McxCaptureFile *file);

/* The frame is good until the next call. NULL at the end, which may be an error. */
McxFrame *mcx_capture_file_read(McxCaptureFile *file, GError **error);

guint64 mcx_capture_file_bytes_read(const McxCaptureFile *file);
gboolean mcx_capture_file_is_evidence(const McxCaptureFile *file);
