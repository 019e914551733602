#include "geo/geometry.h"

#include <math.h>

#include "base/text.h"

#define SAVE_AS_WGS84 "save the layer as WGS 84 (EPSG:4326)"

enum {
    MAX_LATITUDE = 90,
    MAX_LONGITUDE = 540, /* web maps repeat the world, and save what was drawn on the next copy as it lies */
    MIN_CORNERS = 3,
};

gboolean mcx_geometry_refuse(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = mcx_text_printable(message);
    g_set_error_literal(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, printable);
    return FALSE;
}

static const char *type_of(const json_t *object)
{
    return json_string_value(json_object_get(object, "type"));
}

gboolean mcx_geometry_has_type(const json_t *object, const char *type)
{
    return type_of(object) && g_ascii_strcasecmp(type_of(object), type) == 0;
}

gboolean mcx_geometry_check_crs(const json_t *object, GError **error)
{
    const json_t *crs = json_object_get(object, "crs");
    if (!crs || json_is_null(crs))
        return TRUE;

    g_autofree char *text = json_dumps(crs, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(9));
    if (text && g_regex_match_simple("CRS:?84|\\b(4326|4979)\\b", text, G_REGEX_CASELESS, 0))
        return TRUE;
    const char *name = json_string_value(json_object_get(json_object_get(crs, "properties"), "name"));
    return mcx_geometry_refuse(error, "it is in the coordinate system %.200s; " SAVE_AS_WGS84,
                               name ? name : text);
}

static gboolean read_corner(const json_t *position, McxPoint *point, GError **error)
{
    const json_t *longitude = json_array_get(position, 0);
    const json_t *latitude = json_array_get(position, 1);
    if (!json_is_number(longitude) || !json_is_number(latitude))
        return mcx_geometry_refuse(error, "a corner is not a pair of numbers, [longitude, latitude]");

    *point = (McxPoint){json_number_value(latitude), json_number_value(longitude)};
    if (fabs(point->latitude) <= MAX_LATITUDE && fabs(point->longitude) <= MAX_LONGITUDE)
        return TRUE;

    char x[G_ASCII_DTOSTR_BUF_SIZE];
    char y[G_ASCII_DTOSTR_BUF_SIZE];
    gboolean swapped = fabs(point->longitude) <= MAX_LATITUDE && fabs(point->latitude) <= 2 * MAX_LATITUDE;
    return mcx_geometry_refuse(error, "the corner [%s, %s] is not a longitude and a latitude in degrees; %s",
                               g_ascii_formatd(x, sizeof x, "%.10g", point->longitude),
                               g_ascii_formatd(y, sizeof y, "%.10g", point->latitude),
                               swapped ? "the longitude must come first"
                                       : "it seems to be in another coordinate system, so " SAVE_AS_WGS84);
}

static gboolean read_ring(const json_t *positions, GPtrArray *rings, GError **error)
{
    gsize count = json_array_size(positions);
    GArray *ring = g_array_sized_new(FALSE, FALSE, sizeof(McxPoint), (guint)count + 1);
    g_ptr_array_add(rings, ring);
    for (gsize i = 0; i < count; i++) {
        McxPoint point;
        if (!read_corner(json_array_get(positions, i), &point, error))
            return FALSE;
        g_array_append_val(ring, point);
    }
    gboolean closed = count && json_equal(json_array_get(positions, 0), json_array_get(positions, count - 1));
    if (count - closed < MIN_CORNERS)
        return mcx_geometry_refuse(error, "a ring has fewer than %d corners", MIN_CORNERS);
    return TRUE;
}

typedef gboolean (*Reader)(const json_t *value, GPtrArray *results, GError **error);

static gboolean read_each(const json_t *array, Reader read, GPtrArray *results, GError **error)
{
    if (json_array_size(array) == 0)
        return mcx_geometry_refuse(error, "its geometry is empty");
    for (gsize i = 0; i < json_array_size(array); i++)
        if (!read(json_array_get(array, i), results, error))
            return FALSE;
    return TRUE;
}

static gboolean read_polygon(const json_t *coordinates, GPtrArray *polygons, GError **error)
{
    g_autoptr(GPtrArray) rings = mcx_polygon_rings_new();
    if (!read_each(coordinates, read_ring, rings, error))
        return FALSE;
    g_ptr_array_add(polygons, mcx_polygon_new(g_steal_pointer(&rings)));
    return TRUE;
}

gboolean mcx_geometry_read(const json_t *geometry, GPtrArray *polygons, GError **error)
{
    if (!type_of(geometry))
        return mcx_geometry_refuse(error, "it has no geometry");
    if (!mcx_geometry_check_crs(geometry, error))
        return FALSE;

    const json_t *coordinates = json_object_get(geometry, "coordinates");
    if (mcx_geometry_has_type(geometry, "Polygon"))
        return read_polygon(coordinates, polygons, error);
    if (mcx_geometry_has_type(geometry, "MultiPolygon"))
        return read_each(coordinates, read_polygon, polygons, error);
    if (mcx_geometry_has_type(geometry, "GeometryCollection"))
        return read_each(json_object_get(geometry, "geometries"), mcx_geometry_read, polygons, error);
    return mcx_geometry_refuse(error, "it is a %.40s, and an area must be a Polygon or a MultiPolygon",
                               type_of(geometry));
}
