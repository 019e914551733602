/* Reads the input as a file of areas, and asks each zone about the corners of its own parts. */
#include "geo/areas.h"
#include "target.h"

enum {
    PARTS_ASKED = 4
};

static void check_part(const McxZone *zone, const McxZonePart *part)
{
    const GArray *exterior = part->polygon->rings->pdata[0];
    g_assert_cmpuint(exterior->len, >=, 3);
    McxBox box = mcx_box_tree_bounds(&part->polygon->edges);
    McxPoint points[] = {g_array_index(exterior, McxPoint, 0),
                         {(box.south + box.north) / 2, (box.west + box.east) / 2}};
    McxService service = mcx_service_first(part->services);

    for (gsize i = 0; i < G_N_ELEMENTS(points); i++) {
        McxSide exact = mcx_zone_side(zone, service, MCX_BORDER_ENTRY, &(McxPosition){TRUE, points[i]});
        McxSide vague = mcx_zone_side(zone, service, MCX_BORDER_ENTRY, &(McxPosition){TRUE, points[i], 500});
        /* A worse fix may add doubt, but never changes sides. */
        g_assert_true(exact == vague || exact == MCX_SIDE_UNSURE || vague == MCX_SIDE_UNSURE);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(McxAreas) areas = mcx_areas_parse((const char *)data, size, &error);
    if (!areas) {
        g_assert_true(g_utf8_validate(error->message, -1, NULL));
        return 0;
    }
    for (guint i = 0; i < mcx_areas_zone_count(areas); i++) {
        const McxZone *zone = mcx_areas_zone(areas, i);
        for (guint part = 0; part < MIN(zone->parts->len, PARTS_ASKED); part++)
            check_part(zone, zone->parts->pdata[part]);
    }
    return 0;
}
