/* GeoJSON geometries to polygons. */
#pragma once

#include <jansson.h>

#include "geo/polygon.h"

/* Sets an error whose message may quote the file, and returns FALSE. */
gboolean mcx_geometry_refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Whether an object's "type" is this one. */
gboolean mcx_geometry_has_type(const json_t *object, const char *type);

/* Refuses an object whose "crs" names anything but WGS 84 degrees. */
gboolean mcx_geometry_check_crs(const json_t *object, GError **error);

/* Adds each McxPolygon of a geometry to `polygons`. */
gboolean mcx_geometry_read(const json_t *geometry, GPtrArray *polygons, GError **error);
