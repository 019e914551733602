/* Frames that outlive their capture, and a pcapng file of them. */
#pragma once

#include "base/output_file.h"
#include "mcx/message.h"
#include "wireshark/capture_file.h"

typedef struct {
    McxTime time;
    guint nanoseconds; /* beyond `time` */
    int link_type;     /* a WTAP_ENCAP_ value */
    union wtap_pseudo_header *pseudo_header;
    guint8 *data;
    guint size;
    guint wire_size;
    GPtrArray *comments; /* char * */
} McxPcapngFrame;

/* A copy without the comments, names and keys that came with it. It is empty if pcapng cannot hold it. */
McxPcapngFrame mcx_pcapng_frame_of(const McxFrame *frame, McxTime time);

/* At that frame's time: only the message, with its addresses, as Wireshark's "Export PDUs" writes one. */
McxPcapngFrame mcx_pcapng_frame_of_pdu(const McxPcapngFrame *original, const McxSipPdu *pdu);

void mcx_pcapng_frame_clear(McxPcapngFrame *frame);

/* Writes a list of McxPcapngFrame to `path`, as an evidence file. Errors name `file`. */
gboolean mcx_pcapng_write(const char *path, const GPtrArray *frames, const char *comment,
                          const McxOutputFile *file, GError **error);
