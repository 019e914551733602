/* One capture as libwiretap reads it. */
#pragma once

#include <wiretap/wtap.h>

#include "capture/transport/parcel.h"
#include "replay/probe.h"

/* Keys that a pcapng file carries. */
typedef struct {
    guint32 type;
    guint size;
    guint8 data[];
} McxSecret;

typedef struct {
    wtap_rec record;
    const guint8 *data;
    int file_type;
    McxTime time;       /* a record without one has that of the record before */
    GPtrArray *secrets; /* McxSecret: those that came just before it, or NULL */
    McxForecast forecast;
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

/* Not yet opened. */
McxParcel mcx_frame_parcel(const McxFrame *frame);

/* The message of an error is its cause, in plain words and without the file's name. */
#define MCX_FILE_ERROR g_quark_from_static_string("mcx-file-error")
enum {
    MCX_FILE_ERROR_FAILED,
    MCX_FILE_ERROR_NO_CAPTURE,
    MCX_FILE_ERROR_CUT
};

typedef struct McxFile McxFile;

McxFile *mcx_file_open(const char *path, GError **error);
void mcx_file_close(McxFile *file);

/* The frame is good until the next call. NULL at the end, which may be an error. */
McxFrame *mcx_file_read(McxFile *file, GError **error);

guint64 mcx_file_bytes_read(const McxFile *file);
gboolean mcx_file_is_evidence(const McxFile *file);
