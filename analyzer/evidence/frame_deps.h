/* Which frames belong together. It takes 16 bytes for each edge, and holds no message. */
#pragma once

#include "evidence/keys.h"

typedef struct {
    McxDepKey from;
    McxDepKey to;
} McxDepEdge;

typedef struct {
    GArray *mutual; /* McxDepEdge, in both */
    GArray *needs;
} McxFrameDeps;

/* Neither makes sense without the other. */
void mcx_frame_deps_join(McxFrameDeps *deps, McxDepKey one, McxDepKey other);

/* Whoever chooses the first needs the second. */
void mcx_frame_deps_add_need(McxFrameDeps *deps, McxDepKey key, McxDepKey needed);

/* Adds to a set the exchanges that the frames in it belong to. */
void mcx_frame_deps_add_exchanges(const McxFrameDeps *deps, GHashTable *keys);

/* Adds to `chosen` all that its keys need, directly or not, short of what is excluded. TRUE if it grew. */
gboolean mcx_frame_deps_complete(const McxFrameDeps *deps, GHashTable *chosen, GHashTable *excluded);
