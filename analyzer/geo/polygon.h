/* A polygon with holes, whose edges are straight in longitude and latitude, as in GeoJSON. */
#pragma once

#include "geo/box_tree.h"
#include "mcx/body.h"

#define MCX_FULL_TURN 360.0
#define MCX_METRES_PER_DEGREE 111195.0
#define MCX_RADIANS_PER_DEGREE (G_PI / 180)

/*
 * Its longitudes never jump: its west end lies between -180 and 180, and across the antimeridian it runs
 * on beyond 180.
 */
typedef struct {
    GPtrArray *rings; /* GArray of McxPoint, each closed: the exterior, then the holes */
    McxBoxTree edges; /* each item is an edge's first McxPoint, which its second follows */
} McxPolygon;

/* An empty list for mcx_polygon_new, which frees the rings added to it. */
GPtrArray *mcx_polygon_rings_new(void);

/* Takes one or more rings of three or more corners, closed or not, in either winding. */
McxPolygon *mcx_polygon_new(GPtrArray *rings);
void mcx_polygon_free(McxPolygon *polygon);

/* The longitude is taken as it is: the caller tries the ones a full turn away. */
gboolean mcx_polygon_contains(const McxPolygon *polygon, McxPoint point);
