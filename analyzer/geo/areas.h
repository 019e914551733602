/* Areas from a GeoJSON file. */
#pragma once

#include "geo/zone.h"
#include "mcx/analyzer.h"

enum {
    MCX_MAX_AREAS_FILE_SIZE = 64 * 1024 * 1024
};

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
