/* Areas from a GeoJSON file, and where a position lies against them. */
#pragma once

#include "body/facts.h"

typedef enum {
    MCX_AREA_ALERT,
    MCX_AREA_GROUP,
    MCX_AREA_KIND_COUNT,
} McxAreaKind;

typedef enum {
    MCX_BORDER_ENTRY,
    MCX_BORDER_EXIT,
} McxBorder;

typedef enum {
    MCX_SIDE_UNSURE, /* within the position's accuracy or the area's margin of the border, or at 0,0 */
    MCX_SIDE_INSIDE,
    MCX_SIDE_OUTSIDE,
} McxSide;

/* All features of one kind and group, which count as one area. */
typedef struct {
    McxAreaKind kind;
    char *group;    /* bare; NULL for an alert area that names none */
    char *name;     /* its features' names, or NULL */
    guint services; /* MCX_SERVICE_BIT of each service that some feature is for */
} McxZone;

typedef struct McxAreas McxAreas;

/* The error names the feature and the cause. */
McxAreas *mcx_areas_load(const char *path, GError **error);
void mcx_areas_free(McxAreas *areas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxAreas, mcx_areas_free)

/* A stable hash of the file's content. */
guint64 mcx_areas_fingerprint(const McxAreas *areas);

guint mcx_areas_zone_count(const McxAreas *areas);
const McxZone *mcx_areas_zone(const McxAreas *areas, guint index);

/* A zone that gives only one of the two borders uses it for both. */
McxSide mcx_zone_side(const McxZone *zone, McxService service, McxBorder border, const McxPosition *position);
