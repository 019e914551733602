/* A frame on its way from a capture into the evidence file. */
#pragma once

#include "base/place.h"
#include "evidence/ties.h"

typedef struct {
    McxKey key;        /* where it came from */
    McxTime time;      /* shifted */
    guint nanoseconds; /* beyond `time` */
    McxTime clock;     /* the latest time so far in its capture */
    McxTime began;     /* the time of its capture's first frame */
    int link_type;     /* a WTAP_ENCAP_ value */
    void *pseudo_header;
    guint8 *data;
    guint size;
    guint wire_size;
    guint accounted;     /* its bytes up to here are headers, or messages that were searched for secrets */
    GPtrArray *comments; /* char * */
} McxFrame;

/* Takes the data over. */
McxFrame *mcx_frame_new(McxFrame values);
void mcx_frame_free(McxFrame *frame);
