/* Areas from a GeoJSON file, and where a position lies against them. */
#pragma once

#include "geo/polygon.h"
#include "mcx/analyzer.h"

enum {
    MCX_MAX_AREAS_FILE_SIZE = 64 * 1024 * 1024
};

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
    McxBoxTree *index;
    double widest_margin;
    guint borders[MCX_SERVICE_COUNT];
} McxZone;

/* "alert" or "group". */
const char *mcx_area_kind_name(McxAreaKind kind);

/* "entry" or "exit". */
const char *mcx_border_name(McxBorder border);

/* The error is printable, and names the feature and the cause; from mcx_areas_load, the file too. */
McxAreas *mcx_areas_load(const char *path, GError **error);
McxAreas *mcx_areas_parse(const char *data, gsize size, GError **error);
void mcx_areas_free(McxAreas *areas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxAreas, mcx_areas_free)

/* A stable hash of the file's content. */
guint64 mcx_areas_fingerprint(const McxAreas *areas);

guint mcx_areas_zone_count(const McxAreas *areas);
const McxZone *mcx_areas_zone(const McxAreas *areas, guint index);

/* A zone that gives only one of the two borders uses it for both. */
McxSide mcx_zone_side(const McxZone *zone, McxService service, McxBorder border, const McxPosition *position);
