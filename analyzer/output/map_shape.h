/* The areas that a map shows: those given with --areas, and those in a Configuration's triggers. */
#pragma once

#include "geo/areas.h"

typedef struct {
    McxPolygon *polygon;
    char *name;
    const McxTrigger *trigger;
} McxMapShape;

/* A new list of McxMapShape. A sector gets two, since its radius is read in metres or in steps of 5 m. */
GPtrArray *mcx_map_shapes_new(const GPtrArray *triggers);

/* The name of the one service or border that a part is for; NULL when it is for all. */
const char *mcx_zone_part_service(const McxZonePart *part);
const char *mcx_zone_part_border(const McxZonePart *part);

/* Appends a ring of McxPoint as a GeoJSON array. */
void mcx_ring_append_json(GString *out, const GArray *ring);

/* Appends [longitude, latitude]. */
void mcx_point_append_json(GString *out, const char *key, McxPoint point);
