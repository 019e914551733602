#include "geo/zone.h"

#include <math.h>

#include "base/list.h"

/* Metres to each side of an edge at which we test whether the zone goes on. A narrower gap is no gap. */
#define SEAM_WIDTH 0.25

static void free_part(gpointer data)
{
    McxZonePart *part = data;
    mcx_polygon_free(part->polygon);
    g_free(part);
}

McxZone *mcx_zone_new(McxAreaKind kind, const char *group)
{
    McxZone *zone = g_new(McxZone, 1);
    *zone =
        (McxZone){.kind = kind, .group = g_strdup(group), .parts = g_ptr_array_new_with_free_func(free_part)};
    return zone;
}

void mcx_zone_free(McxZone *zone)
{
    g_free(zone->group);
    g_free(zone->name);
    g_ptr_array_unref(zone->parts);
    mcx_box_tree_clear(&zone->index);
    g_free(zone);
}

void mcx_zone_add_part(McxZone *zone, McxZonePart part)
{
    g_ptr_array_add(zone->parts, g_memdup2(&part, sizeof part));
    zone->services |= part.services;
    zone->widest_margin = MAX(zone->widest_margin, part.margin);
    for (McxService service = MCX_SERVICE_NONE; service < MCX_SERVICE_COUNT; service++)
        if (part.services & MCX_SERVICE_BIT(service))
            zone->borders[service] |= part.borders;
}

void mcx_zone_build_index(McxZone *zone)
{
    GArray *entries = g_array_sized_new(FALSE, FALSE, sizeof(McxBoxEntry), zone->parts->len);
    MCX_FOREACH (McxZonePart, part, zone->parts) {
        McxBoxEntry entry = {mcx_box_tree_bounds(&part->polygon->edges), part};
        g_array_append_val(entries, entry);
    }
    zone->index = mcx_box_tree_of(entries);
}

/* A search of the parts that make up one border in one service. */
typedef struct {
    const McxZone *zone;
    guint service; /* its bit */
    guint borders;
    McxPoint centre;
    double accuracy;
    gboolean inside; /* the centre */
    double reach;    /* metres from the centre within which the present part's border leaves doubt */
} Query;

/* Metres east and north of a query's centre. */
typedef struct {
    double x;
    double y;
} Offset;

static double metres_per_degree_east(McxPoint point)
{
    return MAX(MCX_METRES_PER_DEGREE * cos(point.latitude * MCX_RADIANS_PER_DEGREE), 1);
}

static McxBox box_around(McxPoint point, double metres)
{
    double across = metres / metres_per_degree_east(point);
    double up = metres / MCX_METRES_PER_DEGREE;
    return (McxBox){point.longitude - across, point.latitude - up, point.longitude + across,
                    point.latitude + up};
}

/* Searches a turn to the west and the east too, since parts run on across the antimeridian. */
static gboolean any_part(Query query, McxPoint centre, double metres, McxBoxVisitor test)
{
    for (int turn = -1; turn <= 1; turn++) {
        query.centre = (McxPoint){centre.latitude, centre.longitude + turn * MCX_FULL_TURN};
        McxBox box = box_around(query.centre, metres);
        if (mcx_box_tree_search(&query.zone->index, &box, test, &query))
            return TRUE;
    }
    return FALSE;
}

static gboolean applies(const McxZonePart *part, const Query *query)
{
    return (part->services & query->service) && (part->borders & query->borders);
}

static gboolean part_contains(gconstpointer item, gpointer data)
{
    const McxZonePart *part = item;
    const Query *query = data;
    return applies(part, query) && mcx_polygon_contains(part->polygon, query->centre);
}

static gboolean zone_contains(const Query *query, Offset offset)
{
    McxPoint point = {query->centre.latitude + offset.y / MCX_METRES_PER_DEGREE,
                      query->centre.longitude + offset.x / metres_per_degree_east(query->centre)};
    return any_part(*query, point, 0, part_contains);
}

static Offset offset_of(const Query *query, McxPoint point)
{
    return (Offset){(point.longitude - query->centre.longitude) * metres_per_degree_east(query->centre),
                    (point.latitude - query->centre.latitude) * MCX_METRES_PER_DEGREE};
}

/* Whether the zone lies on both sides of an edge at `distance` along it, as where two of its parts meet. */
static gboolean is_seam(const Query *query, Offset start, Offset direction, double distance)
{
    Offset spot = {start.x + distance * direction.x, start.y + distance * direction.y};
    Offset aside = {SEAM_WIDTH * direction.y, -SEAM_WIDTH * direction.x};
    return zone_contains(query, (Offset){spot.x + aside.x, spot.y + aside.y}) &&
           zone_contains(query, (Offset){spot.x - aside.x, spot.y - aside.y});
}

static gboolean edge_is_near_border(gconstpointer item, gpointer data)
{
    const McxPoint *edge = item;
    const Query *query = data;
    Offset start = offset_of(query, edge[0]);
    Offset end = offset_of(query, edge[1]);
    double length = hypot(end.x - start.x, end.y - start.y);
    if (length == 0)
        return FALSE;

    /* The stretch of the edge that is within reach runs from `first` to `last` metres along it. */
    Offset direction = {(end.x - start.x) / length, (end.y - start.y) / length};
    double along = -(start.x * direction.x + start.y * direction.y);
    double across = fabs(start.x * direction.y - start.y * direction.x);
    if (across > query->reach)
        return FALSE;
    double half = sqrt((query->reach - across) * (query->reach + across));
    double first = MAX(along - half, 0);
    double last = MIN(along + half, length);
    if (first > last)
        return FALSE;

    double inset = MIN(SEAM_WIDTH, (last - first) / 2);
    return !query->inside || !is_seam(query, start, direction, (first + last) / 2) ||
           !is_seam(query, start, direction, first + inset) ||
           !is_seam(query, start, direction, last - inset);
}

static gboolean part_has_near_border(gconstpointer item, gpointer data)
{
    const McxZonePart *part = item;
    Query *query = data;
    query->reach = MAX(query->accuracy, part->margin);
    McxBox box = box_around(query->centre, query->reach);
    return applies(part, query) &&
           mcx_box_tree_search(&part->polygon->edges, &box, edge_is_near_border, query);
}

McxSide mcx_zone_side(const McxZone *zone, McxService service, McxBorder border, const McxPosition *position)
{
    McxPoint point = position->point;
    guint given = zone->borders[service];
    if (!position->known || (point.latitude == 0 && point.longitude == 0) || !given)
        return MCX_SIDE_UNSURE;

    Query query = {
        .zone = zone,
        .service = MCX_SERVICE_BIT(service),
        .borders = given & MCX_BORDER_BIT(border) ? MCX_BORDER_BIT(border) : given,
        .accuracy = position->accuracy,
    };
    query.inside = any_part(query, point, 0, part_contains);
    if (any_part(query, point, MAX(position->accuracy, zone->widest_margin), part_has_near_border))
        return MCX_SIDE_UNSURE;
    return query.inside ? MCX_SIDE_INSIDE : MCX_SIDE_OUTSIDE;
}
