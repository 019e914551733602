/* A zone of polygons, and on which side of it a position lies. */
#pragma once

#include "geo/polygon.h"

typedef enum {
    MCX_AREA_ALERT,
    MCX_AREA_GROUP,
    MCX_AREA_KIND_COUNT,
} McxAreaKind;

typedef enum {
    MCX_BORDER_ENTRY,
    MCX_BORDER_EXIT,
    MCX_BORDER_COUNT,
} McxBorder;

#define MCX_BORDER_BIT(border) (1U << (border))

typedef enum {
    MCX_SIDE_UNSURE, /* within the position's accuracy or the area's margin of the border, or at 0,0 */
    MCX_SIDE_INSIDE,
    MCX_SIDE_OUTSIDE,
} McxSide;

/* One polygon of a feature. */
typedef struct {
    McxPolygon *polygon;
    guint services; /* MCX_SERVICE_BITs */
    guint borders;  /* MCX_BORDER_BITs */
    double margin;  /* metres */
} McxZonePart;

/* All features of one kind and group, which count as one area. */
typedef struct {
    McxAreaKind kind;
    char *group;      /* bare; NULL for an alert area that names none */
    char *name;       /* its features' names, or NULL */
    guint services;   /* MCX_SERVICE_BIT of each service that some feature is for */
    GPtrArray *parts; /* McxZonePart */

    /* For mcx_zone_side. */
    McxBoxTree index;
    double widest_margin;
    guint borders[MCX_SERVICE_COUNT];
} McxZone;

McxZone *mcx_zone_new(McxAreaKind kind, const char *group);
void mcx_zone_free(McxZone *zone);

/* Takes the part's polygon. */
void mcx_zone_add_part(McxZone *zone, McxZonePart part);

/* Call once, after adding at least one part. */
void mcx_zone_build_index(McxZone *zone);

/* A zone that gives only one of the two borders uses it for both. */
McxSide mcx_zone_side(const McxZone *zone, McxService service, McxBorder border, const McxPosition *position);
