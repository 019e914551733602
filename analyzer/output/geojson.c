/* --format geojson (RFC 7946): the areas, and a Point for each reported position. */
#include "base/list.h"
#include "output/format.h"
#include "output/json.h"
#include "output/map_shape.h"
#include "output/writer.h"

#define ANTIMERIDIAN (MCX_FULL_TURN / 2)

typedef struct {
    GString *buffer;
    FILE *out;
    gboolean has_features;
} Collection;

/* Leaves the feature's properties open. One feature stands on each line. */
static GString *begin_feature(Collection *collection, const char *layer)
{
    GString *out = g_string_append(collection->buffer, collection->has_features ? ",\n" : "\n");
    collection->has_features = TRUE;
    mcx_json_open(out, NULL, '{');
    mcx_json_string(out, "type", "Feature");
    mcx_json_open(out, "properties", '{');
    mcx_json_string(out, "layer", layer);
    return out;
}

static void begin_geometry(GString *out, const char *type)
{
    mcx_json_close(out, '}');
    mcx_json_open(out, "geometry", '{');
    mcx_json_string(out, "type", type);
}

static void end_feature(Collection *collection)
{
    mcx_writer_drain(g_string_append(collection->buffer, "}}"), collection->out);
}

/* Areas */

/* The piece of a ring west or east of the antimeridian, with longitudes from -180 to 180. It may be empty. */
static GArray *clip(const GArray *ring, gboolean east)
{
    GArray *piece = g_array_new(FALSE, FALSE, sizeof(McxPoint));
    double shift = east ? -MCX_FULL_TURN : 0;
    for (guint i = 1; i < ring->len; i++) {
        McxPoint from = g_array_index(ring, McxPoint, i - 1);
        McxPoint to = g_array_index(ring, McxPoint, i);
        gboolean from_east = from.longitude > ANTIMERIDIAN;
        if (from_east == east)
            g_array_append_vals(piece, &(McxPoint){from.latitude, from.longitude + shift}, 1);
        if (from_east == (to.longitude > ANTIMERIDIAN))
            continue;
        double share = (ANTIMERIDIAN - from.longitude) / (to.longitude - from.longitude);
        McxPoint cut = {from.latitude + share * (to.latitude - from.latitude), ANTIMERIDIAN + shift};
        g_array_append_val(piece, cut);
    }
    if (piece->len) {
        McxPoint first = g_array_index(piece, McxPoint, 0);
        g_array_append_val(piece, first);
    }
    return piece;
}

/* Turns an outline counterclockwise and a hole clockwise. */
static void wind(GArray *ring, gboolean is_hole)
{
    McxPoint *points = (McxPoint *)ring->data;
    double clockwise = 0;
    for (guint i = 1; i < ring->len; i++)
        clockwise +=
            (points[i].longitude - points[i - 1].longitude) * (points[i].latitude + points[i - 1].latitude);
    for (guint i = 0; (clockwise > 0) != is_hole && i < ring->len / 2; i++) {
        McxPoint held = points[i];
        points[i] = points[ring->len - 1 - i];
        points[ring->len - 1 - i] = held;
    }
}

static void append_side(GString *out, const char *key, const McxPolygon *polygon, gboolean east)
{
    mcx_json_open(out, key, '[');
    for (guint i = 0; i < polygon->rings->len; i++) {
        g_autoptr(GArray) piece = clip(polygon->rings->pdata[i], east);
        wind(piece, i > 0);
        if (piece->len)
            mcx_ring_append_json(out, piece);
    }
    mcx_json_close(out, ']');
}

static void end_with_polygon(Collection *collection, const McxPolygon *polygon)
{
    GString *out = collection->buffer;
    if (mcx_box_tree_bounds(&polygon->edges).east <= ANTIMERIDIAN) {
        begin_geometry(out, "Polygon");
        append_side(out, "coordinates", polygon, FALSE);
    } else {
        begin_geometry(out, "MultiPolygon");
        mcx_json_open(out, "coordinates", '[');
        append_side(out, NULL, polygon, FALSE);
        append_side(out, NULL, polygon, TRUE);
        mcx_json_close(out, ']');
    }
    end_feature(collection);
}

static void write_zone(Collection *collection, const McxZone *zone)
{
    MCX_FOREACH (const McxZonePart, part, zone->parts) {
        GString *out = begin_feature(collection, "given-area");
        mcx_json_string(out, "name", zone->name);
        mcx_json_string(out, "kind", mcx_area_kind_name(zone->kind));
        mcx_json_string(out, "group", zone->group);
        mcx_json_string(out, "service", mcx_zone_part_service(part));
        mcx_json_string(out, "border", mcx_zone_part_border(part));
        mcx_json_real(out, "margin", part->margin, 2);
        end_with_polygon(collection, part->polygon);
    }
}

/* Positions */

static void append_measure(GString *out, const char *key, gboolean known, double value)
{
    if (known)
        mcx_json_real(out, key, value, 1);
    else
        mcx_json_null(out, key);
}

static void add_to_list(GString *list, const char *item)
{
    g_string_append(g_string_append(list, list->len ? "; " : ""), item);
}

/* What came while the position at `index` was the user's latest. Flat text, which every GIS can show. */
static void append_later_events(GString *out, const McxHistory *history, guint index)
{
    g_autoptr(GString) notifications = g_string_new(NULL);
    g_autoptr(GString) findings = g_string_new(NULL);
    McxSeverity worst = MCX_SEVERITY_NOTE;
    while (++index < history->entries->len && mcx_history_entry(history, index)->kind != MCX_ENTRY_POSITION) {
        const McxHistoryEntry *entry = mcx_history_entry(history, index);
        if (mcx_entry_is_notification(entry))
            add_to_list(notifications, entry->message.summary);
        if (entry->kind == MCX_ENTRY_FINDING) {
            add_to_list(findings, mcx_rule_info(entry->finding.details->rule)->id);
            worst = MAX(worst, mcx_finding_severity(entry->finding.details));
        }
    }
    mcx_json_string(out, "notifications", notifications->len ? notifications->str : NULL);
    mcx_json_string(out, "findings", findings->len ? findings->str : NULL);
    mcx_json_string(out, "severity", findings->len ? mcx_severity_name(worst) : NULL);
}

static void write_position(Collection *collection, const McxHistory *history, guint index)
{
    const McxHistoryEntry *entry = mcx_history_entry(history, index);
    const McxPosition *position = &entry->position;
    GString *out = begin_feature(collection, "position");
    mcx_json_string(out, "user", history->user);
    mcx_json_string(out, "service", mcx_service_names(entry->service)->id);
    mcx_json_string(out, "time", mcx_time_text(entry->at.time).text);
    mcx_json_string(out, "capture", entry->at.capture);
    mcx_json_integer(out, "frame", entry->at.frame);
    append_measure(out, "accuracy", position->accuracy > 0, position->accuracy);
    append_measure(out, "speed", position->has_velocity, position->speed);
    append_measure(out, "heading", position->has_velocity, position->heading);
    append_later_events(out, history, index);
    begin_geometry(out, "Point");
    mcx_point_append_json(out, "coordinates", position->point);
    end_feature(collection);
}

static void write_features(Collection *collection, const McxUserHistories *all, const McxAreas *areas)
{
    for (guint i = 0; areas && i < mcx_areas_zone_count(areas); i++)
        write_zone(collection, mcx_areas_zone(areas, i));
    g_autoptr(GPtrArray) shapes = mcx_map_shapes_new(all->triggers);
    MCX_FOREACH (const McxMapShape, shape, shapes) {
        mcx_json_string(begin_feature(collection, "configured-area"), "name", shape->name);
        end_with_polygon(collection, shape->polygon);
    }
    MCX_FOREACH (const McxHistory, history, all->histories)
        for (guint i = 0; i < history->entries->len; i++)
            if (mcx_history_entry(history, i)->kind == MCX_ENTRY_POSITION)
                write_position(collection, history, i);
}

static void finish(gpointer state, const McxOutcome *outcome)
{
    mcx_user_histories_close(state);
    g_autoptr(GString) out = g_string_new(NULL);
    Collection collection = {out, outcome->options->out};
    mcx_json_open(out, NULL, '{');
    mcx_json_string(out, "type", "FeatureCollection");
    mcx_json_open(out, "summary", '{');
    mcx_jsonl_append_summary(out, outcome);
    mcx_json_close(out, '}');
    mcx_json_open(out, "features", '[');
    write_features(&collection, state, outcome->options->settings->areas);
    mcx_writer_drain(g_string_append(out, "\n]}\n"), collection.out);
}

const McxWriter mcx_geojson_writer = {"geojson", mcx_writer_keep_histories, finish,
                                      (GDestroyNotify)mcx_user_histories_free};
