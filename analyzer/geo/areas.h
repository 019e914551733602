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

/* As mcx_areas_load, from memory. */
McxAreas *mcx_areas_parse(const char *data, gsize size, GError **error);

/* A stable hash of the file's content. */
guint64 mcx_areas_fingerprint(const McxAreas *areas);

guint mcx_areas_zone_count(const McxAreas *areas);
const McxZone *mcx_areas_zone(const McxAreas *areas, guint index);
