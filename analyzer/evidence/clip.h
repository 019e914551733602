/* A frame cut out of its capture, on its way into the evidence file. */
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
} McxClip;

/* Takes the data over. */
McxClip *mcx_clip_new(McxClip values);
void mcx_clip_free(McxClip *frame);
