/* A frame cut out of its capture, on its way into the evidence file. */
#pragma once

#include "evidence/frame_deps.h"
#include "mcx/frame_ref.h"

typedef struct {
    McxDepKey key;     /* where it came from */
    McxTime time;      /* shifted */
    guint nanoseconds; /* beyond `time` */
    McxTime clock;     /* the latest time so far in its capture */
    McxTime began;     /* the time of its capture's first frame */
    int link_type;     /* a WTAP_ENCAP_ value */
    void *pseudo_header;
    guint8 *data;
    guint size;
    guint wire_size;
    guint searched;      /* its bytes up to here are headers, or messages that were searched for secrets */
    GPtrArray *comments; /* char * */
} McxExportFrame;

/* Takes the data over. */
McxExportFrame *mcx_export_frame_new(McxExportFrame values);
void mcx_export_frame_free(McxExportFrame *frame);
