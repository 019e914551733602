#include "geo/areas.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/text.h"
#include "base/uri.h"
#include "geo/geometry.h"
#include "geo/zone.h"

/* A zone of many named features lists only the first few. */
enum {
    MAX_NAMES_LENGTH = 120
};

struct McxAreas {
    guint64 fingerprint;
    GPtrArray *zones;   /* McxZone, in the file's order */
    GHashTable *by_key; /* the same, by kind and group */
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

const char *mcx_area_kind_name(McxAreaKind kind)
{
    return kind == MCX_AREA_ALERT ? "alert" : "group";
}

const char *mcx_border_name(McxBorder border)
{
    return border == MCX_BORDER_ENTRY ? "entry" : "exit";
}

/* Properties */

static json_t *find_property(const json_t *feature, const char *name)
{
    json_t *properties = json_object_get(feature, "properties");
    if (json_object_get(properties, name))
        return json_object_get(properties, name);

    /* A layer that has been a shapefile has its column names in capitals. */
    for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at)) {
        g_autofree char *key = g_strstrip(g_strdup(json_object_iter_key(at)));
        if (g_ascii_strcasecmp(key, name) == 0)
            return json_object_iter_value(at);
    }
    return NULL;
}

/* As trimmed text, whatever its type. NULL when absent, null or blank, as an empty table cell is saved. */
static char *property(const json_t *feature, const char *name)
{
    const json_t *value = find_property(feature, name);
    if (!value || json_is_null(value))
        return NULL;
    g_autofree char *text = json_is_string(value)
                                ? g_strdup(json_string_value(value))
                                : json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
    if (json_is_real(value) && text && g_str_has_suffix(text, ".0"))
        *strrchr(text, '.') = '\0';
    return text && *g_strstrip(text) ? g_steal_pointer(&text) : NULL;
}

static gboolean read_kind(const json_t *feature, McxAreaKind *kind, GError **error)
{
    g_autofree char *text = property(feature, "kind");
    if (!text)
        return mcx_geometry_refuse(error,
                                   "it has no \"kind\" property, which must be \"alert\" or \"group\"");
    *kind =
        g_ascii_strcasecmp(text, mcx_area_kind_name(MCX_AREA_ALERT)) == 0 ? MCX_AREA_ALERT : MCX_AREA_GROUP;
    return g_ascii_strcasecmp(text, mcx_area_kind_name(*kind)) == 0 ||
           mcx_geometry_refuse(error, "its \"kind\" is \"%.80s\", not \"alert\" or \"group\"", text);
}

static gboolean read_group(const json_t *feature, McxAreaKind kind, char **group, GError **error)
{
    g_autofree char *text = property(feature, "group");
    if (!text)
        return kind == MCX_AREA_ALERT ||
               mcx_geometry_refuse(error, "it has no \"group\" property, which a group area needs");
    *group = mcx_uri_bare(text);
    /* Anything else would match no notification, and each crossing would blame the server. */
    return g_uri_peek_scheme(*group) ||
           mcx_geometry_refuse(
               error, "its \"group\" is \"%.80s\", not a group ID such as sip:yard@example.org", text);
}

static gboolean read_services(const json_t *feature, guint *services, GError **error)
{
    g_autofree char *text = property(feature, "service");
    McxService service = text ? mcx_service_from_id(text) : MCX_SERVICE_NONE;
    if (text && service == MCX_SERVICE_NONE)
        return mcx_geometry_refuse(
            error, "its \"service\" is \"%.80s\", not \"mcptt\", \"mcvideo\" or \"mcdata\"", text);
    *services = text ? MCX_SERVICE_BIT(service) : MCX_SERVICE_BIT(MCX_SERVICE_COUNT) - 1;
    return TRUE;
}

static gboolean read_borders(const json_t *feature, guint *borders, GError **error)
{
    g_autofree char *text = property(feature, "border");
    for (McxBorder border = 0; border < MCX_BORDER_COUNT; border++)
        if (!text || g_ascii_strcasecmp(text, mcx_border_name(border)) == 0)
            *borders |= MCX_BORDER_BIT(border);
    return *borders ||
           mcx_geometry_refuse(error, "its \"border\" is \"%.80s\", not \"entry\" or \"exit\"", text);
}

static gboolean read_margin(const json_t *feature, double *margin, GError **error)
{
    g_autofree char *text = property(feature, "margin");
    if (!text)
        return TRUE;
    char *unit = NULL;
    *margin = g_ascii_strtod(text, &unit);
    gboolean in_metres = unit != text && (!*g_strchug(unit) || strcmp(unit, "m") == 0);
    return (in_metres && isfinite(*margin) && *margin >= 0) ||
           mcx_geometry_refuse(
               error, "its \"margin\" is \"%.80s\", not a number of metres such as 25 or 12.5", text);
}

/* Features */

static McxZone *find_or_add_zone(McxAreas *areas, McxAreaKind kind, const char *group)
{
    g_autofree char *key = g_strconcat(mcx_area_kind_name(kind), " ", group, NULL);
    McxZone *zone = g_hash_table_lookup(areas->by_key, key);
    if (zone)
        return zone;
    zone = mcx_zone_new(kind, group);
    g_ptr_array_add(areas->zones, zone);
    g_hash_table_insert(areas->by_key, g_steal_pointer(&key), zone);
    return zone;
}

static void add_name(McxZone *zone, const char *name)
{
    if (!name || (zone->name && g_str_has_suffix(zone->name, ", ...")))
        return;
    g_autofree char *listed = g_strconcat(", ", zone->name ? zone->name : "", ", ", NULL);
    g_autofree char *item = g_strconcat(", ", name, ", ", NULL);
    if (strstr(listed, item))
        return;
    g_autofree char *before = zone->name;
    zone->name = before ? g_strconcat(before, ", ", strlen(before) < MAX_NAMES_LENGTH ? name : "...", NULL)
                        : g_strdup(name);
}

static gboolean read_feature(McxAreas *areas, const json_t *feature, const char *name, GError **error)
{
    if (!mcx_geometry_has_type(feature, "Feature"))
        return mcx_geometry_refuse(error,
                                   "its \"type\" is not \"Feature\", and only a Feature has properties");

    McxAreaKind kind = MCX_AREA_ALERT;
    McxZonePart part = {0};
    g_autofree char *group = NULL;
    g_autoptr(GPtrArray) polygons = g_ptr_array_new_with_free_func((GDestroyNotify)mcx_polygon_free);
    if (!mcx_geometry_check_crs(feature, error) ||
        !mcx_geometry_read(json_object_get(feature, "geometry"), polygons, error) ||
        !read_kind(feature, &kind, error) || !read_group(feature, kind, &group, error) ||
        !read_services(feature, &part.services, error) || !read_borders(feature, &part.borders, error) ||
        !read_margin(feature, &part.margin, error))
        return FALSE;

    McxZone *zone = find_or_add_zone(areas, kind, group);
    add_name(zone, name);
    g_ptr_array_set_free_func(polygons, NULL);
    MCX_FOREACH (McxPolygon, polygon, polygons) {
        part.polygon = polygon;
        mcx_zone_add_part(zone, part);
    }
    return TRUE;
}

static gboolean read_features(McxAreas *areas, const json_t *root, GError **error)
{
    if (!json_is_string(json_object_get(root, "type")))
        return mcx_geometry_refuse(error, "it is JSON, but not a GeoJSON FeatureCollection");
    gboolean is_collection = mcx_geometry_has_type(root, "FeatureCollection");
    const json_t *features = json_object_get(root, "features");
    gsize count = is_collection ? json_array_size(features) : 1;
    if (count == 0)
        return mcx_geometry_refuse(error, "it has no features");

    for (gsize i = 0; i < count; i++) {
        const json_t *feature = is_collection ? json_array_get(features, i) : root;
        g_autofree char *name = property(feature, "name");
        if ((i > 0 || mcx_geometry_check_crs(root, error)) && read_feature(areas, feature, name, error))
            continue;
        g_autofree char *printable = mcx_text_printable(name);
        g_prefix_error(error, name ? "feature %u (%s): " : "feature %u: ", (guint)i + 1, printable);
        return FALSE;
    }
    return TRUE;
}

/* Files */

/* Reads UTF-8, and what Windows editors mark as another form of Unicode. */
static json_t *parse_json(const char *data, gsize size, GError **error)
{
    g_autofree char *converted = NULL;
    if (size >= 2 && (memcmp(data, "\xff\xfe", 2) == 0 || memcmp(data, "\xfe\xff", 2) == 0)) {
        converted = g_convert(data, (gssize)size, "UTF-8", "UTF-16", NULL, &size, NULL);
        if (!converted) {
            mcx_geometry_refuse(error, "it is marked as UTF-16 but is not; save it as UTF-8");
            return NULL;
        }
        data = converted;
    }
    for (; size >= 3 && memcmp(data, "\xef\xbb\xbf", 3) == 0; size -= 3)
        data += 3;

    json_error_t fault;
    json_t *root = json_loadb(data, size, JSON_DECODE_INT_AS_REAL, &fault);
    if (root)
        return root;
    if (size == 0)
        mcx_geometry_refuse(error, "it is empty");
    else if (json_error_code(&fault) == json_error_invalid_utf8 || memchr(data, '\0', size))
        mcx_geometry_refuse(error, "line %d is not UTF-8 text; save it as GeoJSON in UTF-8", fault.line);
    else
        mcx_geometry_refuse(error, "it is not valid JSON: line %d, column %d: %s", fault.line, fault.column,
                            fault.text);
    return NULL;
}

McxAreas *mcx_areas_parse(const char *data, gsize size, GError **error)
{
    g_autoptr(json_t) root = parse_json(data, size, error);
    if (!root)
        return NULL;

    McxAreas *areas = g_new(McxAreas, 1);
    areas->fingerprint = mcx_hash_stable(0, data, size);
    areas->zones = g_ptr_array_new_with_free_func((GDestroyNotify)mcx_zone_free);
    areas->by_key = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
    if (!read_features(areas, root, error)) {
        mcx_areas_free(areas);
        return NULL;
    }
    MCX_FOREACH (McxZone, zone, areas->zones)
        mcx_zone_build_index(zone);
    return areas;
}

/* Not g_file_get_contents, which would read a capture named by mistake whole. */
static gboolean read_file(const char *path, GString *content, GError **error)
{
    FILE *file = g_fopen(path, "rb");
    if (!file)
        return mcx_geometry_refuse(error, "%s", g_strerror(errno));
    char block[BUFSIZ];
    gsize got;
    while (content->len <= MCX_MAX_AREAS_FILE_SIZE && (got = fread(block, 1, sizeof block, file)) > 0)
        g_string_append_len(content, block, (gssize)got);
    int cause = ferror(file) ? errno : 0;
    fclose(file);

    if (cause)
        return mcx_geometry_refuse(error, "%s", g_strerror(cause));
    return content->len <= MCX_MAX_AREAS_FILE_SIZE ||
           mcx_geometry_refuse(error, "it is larger than the limit of %d MiB", MCX_MAX_AREAS_FILE_SIZE >> 20);
}

McxAreas *mcx_areas_load(const char *path, GError **error)
{
    g_autoptr(GString) content = g_string_new(NULL);
    McxAreas *areas =
        read_file(path, content, error) ? mcx_areas_parse(content->str, content->len, error) : NULL;
    if (!areas) {
        g_autofree char *printable = mcx_text_printable(path);
        g_prefix_error(error, "%s: ", printable);
    }
    return areas;
}

void mcx_areas_free(McxAreas *areas)
{
    if (!areas)
        return;
    g_hash_table_unref(areas->by_key);
    g_ptr_array_unref(areas->zones);
    g_free(areas);
}

guint64 mcx_areas_fingerprint(const McxAreas *areas)
{
    return areas->fingerprint;
}

guint mcx_areas_zone_count(const McxAreas *areas)
{
    return areas->zones->len;
}

const McxZone *mcx_areas_zone(const McxAreas *areas, guint index)
{
    return areas->zones->pdata[index];
}
