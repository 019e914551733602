/* Registers the protocols, fields and preference that the tables in analyzer/body describe. */
#pragma once

#include <epan/packet.h>

#include "body/display.h"

typedef struct {
    int protocol;   /* that owns its fields */
    int body_field; /* of the whole body: the protocol itself, if it has its own */
    int extras[MCX_EXTRA_COUNT];
    int subtree;
    wmem_map_t *defs; /* McxElementDef to McxElementIds */
} McxBodyIds;

typedef struct {
    int field;
    int subtree; /* its own, since the GUI remembers by this what is open */
} McxElementIds;

typedef struct {
    McxBodyIds body_types[MCX_BODY_COUNT];
    int warning_fields[MCX_WARNING_FIELD_COUNT];
    int warning_subtree;
    int other_subtree;
    int analysis_protocol;
    wmem_array_t *analysis_fields; /* int: those of ours that belong to it */
    int radius_step;               /* the preference, in metres */
} McxRegistry;

extern McxRegistry mcx_registry;

void mcx_registry_fill(int analysis_protocol);

/* Whether anything that belongs to this protocol would be shown or filtered on. */
gboolean mcx_registry_is_wanted(proto_tree *tree, int protocol);
