/* Decides how each message is exported, and lays out the frames of the file. */
#pragma once

#include "evidence/pdu_collector.h"

/* Sets of keys. */
typedef struct {
    GHashTable *chosen; /* frames whose messages are wanted */
    GHashTable *timing; /* frames that matter only for their time */
    GHashTable *unread; /* frames whose messages an earlier draft did not give back */
} McxChoice;

/* A new list of McxExportFrame in the order of time, each with a comment that says where it came from. */
GPtrArray *mcx_layout_frames(const McxPduCollector *collector, const McxChoice *choice);
