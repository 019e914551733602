#include "output/map_shape.h"

#include <math.h>

#include "base/list.h"
#include "output/json.h"

enum {
    ARC_STEPS = 48,
    RADIUS_STEP = 5,     /* metres, in TS 23.032 */
    DEGREE_DECIMALS = 7, /* a centimetre */
};

static void add_shape(GPtrArray *shapes, GArray *ring, const McxTrigger *trigger, const char *remark)
{
    GPtrArray *rings = mcx_polygon_rings_new();
    g_ptr_array_add(rings, ring);
    McxMapShape *shape = g_new(McxMapShape, 1);
    *shape = (McxMapShape){mcx_polygon_new(rings),
                           g_strdup_printf("%s%s%s%s", trigger->element ? trigger->element : "Trigger",
                                           trigger->id ? " " : "", trigger->id ? trigger->id : "", remark),
                           trigger};
    g_ptr_array_add(shapes, shape);
}

static void add_sector(GPtrArray *shapes, const McxTrigger *trigger, double metres)
{
    const McxShape *shape = trigger->shape;
    GArray *ring = g_array_new(FALSE, FALSE, sizeof(McxPoint));
    if (shape->width_degrees < MCX_FULL_TURN)
        g_array_append_val(ring, shape->centre);
    double up = MIN(metres / MCX_METRES_PER_DEGREE, 90);
    double across = MIN(up / fabs(cos(shape->centre.latitude * MCX_RADIANS_PER_DEGREE)), 90);
    for (int step = 0; step <= ARC_STEPS; step++) {
        double degrees = shape->start_degrees + MIN(shape->width_degrees, MCX_FULL_TURN) * step / ARC_STEPS;
        double latitude = shape->centre.latitude + up * cos(degrees * MCX_RADIANS_PER_DEGREE);
        McxPoint point = {CLAMP(latitude, -90, 90),
                          shape->centre.longitude + across * sin(degrees * MCX_RADIANS_PER_DEGREE)};
        g_array_append_val(ring, point);
    }
    g_autofree char *remark =
        g_strdup_printf(", with its radius of %u read as %.0f m", shape->radius, metres);
    add_shape(shapes, ring, trigger, remark);
}

static void add_trigger(GPtrArray *shapes, const McxTrigger *trigger)
{
    const McxShape *shape = trigger->shape;
    if (mcx_list_length(shape->corners) >= 3) {
        GArray *ring = g_array_new(FALSE, FALSE, sizeof(McxPoint));
        MCX_FOREACH (const McxPoint, corner, shape->corners)
            g_array_append_vals(ring, corner, 1);
        add_shape(shapes, ring, trigger, "");
    } else if (!shape->corners && shape->radius) {
        add_sector(shapes, trigger, (double)shape->radius * RADIUS_STEP);
        add_sector(shapes, trigger, shape->radius);
    }
}

static void free_shape(gpointer data)
{
    McxMapShape *shape = data;
    mcx_polygon_free(shape->polygon);
    g_free(shape->name);
    g_free(shape);
}

GPtrArray *mcx_map_shapes_new(const GPtrArray *triggers)
{
    GPtrArray *shapes = g_ptr_array_new_with_free_func(free_shape);
    MCX_FOREACH (const McxTrigger, trigger, triggers)
        add_trigger(shapes, trigger);
    return shapes;
}

const char *mcx_zone_part_service(const McxZonePart *part)
{
    McxService first = mcx_service_first(part->services);
    return part->services == MCX_SERVICE_BIT(first) ? mcx_service_names(first)->id : NULL;
}

const char *mcx_zone_part_border(const McxZonePart *part)
{
    for (McxBorder border = 0; border < MCX_BORDER_COUNT; border++)
        if (part->borders == MCX_BORDER_BIT(border))
            return mcx_border_name(border);
    return NULL;
}

void mcx_point_append_json(GString *out, const char *key, McxPoint point)
{
    mcx_json_open(out, key, '[');
    mcx_json_real(out, NULL, point.longitude, DEGREE_DECIMALS);
    mcx_json_real(out, NULL, point.latitude, DEGREE_DECIMALS);
    mcx_json_close(out, ']');
}

void mcx_ring_append_json(GString *out, const GArray *ring)
{
    mcx_json_open(out, NULL, '[');
    for (guint i = 0; i < ring->len; i++)
        mcx_point_append_json(out, NULL, g_array_index(ring, McxPoint, i));
    mcx_json_close(out, ']');
}
