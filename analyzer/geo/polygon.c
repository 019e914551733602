#include "geo/polygon.h"

#include <math.h>

static McxPoint *corner(GArray *ring, guint index)
{
    return &g_array_index(ring, McxPoint, index);
}

static void close_ring(GArray *ring)
{
    McxPoint first = *corner(ring, 0);
    const McxPoint *last = corner(ring, ring->len - 1);
    if (first.latitude != last->latitude || first.longitude != last->longitude)
        g_array_append_val(ring, first);
}

/* What to add to a longitude to bring it within half a turn of another. */
static double shift_towards(double longitude, double other)
{
    return MCX_FULL_TURN * nearbyint((other - longitude) / MCX_FULL_TURN);
}

/* A band around the globe or a polar cap has edges from -180 to 180 that mean the long way round. */
static gboolean circles_globe(GArray *ring)
{
    gboolean has_width = FALSE;
    double turns = 0;
    for (guint i = 1; i < ring->len; i++) {
        double from = corner(ring, i - 1)->longitude;
        double to = corner(ring, i)->longitude;
        double shift = shift_towards(to, from);
        has_width = has_width || to + shift != from;
        turns += shift;
    }
    return turns != 0 || !has_width;
}

static void unwrap(GArray *ring)
{
    if (circles_globe(ring))
        return;
    for (guint i = 1; i < ring->len; i++)
        corner(ring, i)->longitude +=
            shift_towards(corner(ring, i)->longitude, corner(ring, i - 1)->longitude);
}

static double west_end(GArray *ring)
{
    double west = corner(ring, 0)->longitude;
    for (guint i = 1; i < ring->len; i++)
        west = MIN(west, corner(ring, i)->longitude);
    return west;
}

/* Moves a ring by full turns until its west end lies less than one turn east of `limit`. */
static void move_east_of(GArray *ring, double limit)
{
    double shift = MCX_FULL_TURN * ceil((limit - west_end(ring)) / MCX_FULL_TURN);
    for (guint i = 0; i < ring->len; i++)
        corner(ring, i)->longitude += shift;
}

static void add_edges(GArray *entries, GArray *ring)
{
    for (guint i = 1; i < ring->len; i++) {
        const McxPoint *from = corner(ring, i - 1);
        const McxPoint *to = corner(ring, i);
        McxBoxEntry entry = {{MIN(from->longitude, to->longitude), MIN(from->latitude, to->latitude),
                              MAX(from->longitude, to->longitude), MAX(from->latitude, to->latitude)},
                             from};
        g_array_append_val(entries, entry);
    }
}

GPtrArray *mcx_polygon_rings_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
}

McxPolygon *mcx_polygon_new(GPtrArray *rings)
{
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(McxBoxEntry));
    double limit = -MCX_FULL_TURN / 2;
    for (guint i = 0; i < rings->len; i++) {
        GArray *ring = rings->pdata[i];
        close_ring(ring);
        unwrap(ring);
        move_east_of(ring, limit);
        add_edges(entries, ring);
        /* The degree of slack keeps a hole in place that was drawn slightly over the exterior ring. */
        if (i == 0)
            limit = west_end(ring) - 1;
    }
    return g_memdup2(&(McxPolygon){rings, mcx_box_tree_of(entries)}, sizeof(McxPolygon));
}

void mcx_polygon_free(McxPolygon *polygon)
{
    g_ptr_array_unref(polygon->rings);
    mcx_box_tree_clear(&polygon->edges);
    g_free(polygon);
}

typedef struct {
    McxPoint start;
    gboolean inside;
} Ray;

static gboolean cross_edge(gconstpointer item, gpointer data)
{
    const McxPoint *edge = item;
    Ray *ray = data;
    if ((edge[0].latitude > ray->start.latitude) == (edge[1].latitude > ray->start.latitude))
        return FALSE;
    double share = (ray->start.latitude - edge[0].latitude) / (edge[1].latitude - edge[0].latitude);
    if (edge[0].longitude + share * (edge[1].longitude - edge[0].longitude) > ray->start.longitude)
        ray->inside = !ray->inside;
    return FALSE;
}

gboolean mcx_polygon_contains(const McxPolygon *polygon, McxPoint point)
{
    Ray ray = {point, FALSE};
    McxBox eastwards = {point.longitude, point.latitude, INFINITY, point.latitude};
    mcx_box_tree_search(&polygon->edges, &eastwards, cross_edge, &ray);
    return ray.inside;
}
