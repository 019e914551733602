#include "output/html_data.h"

#include <string.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/text.h"
#include "output/format.h"
#include "output/json.h"
#include "output/ladder.h"
#include "output/map_shape.h"

enum {
    MAX_RELATED = 24
};

typedef struct {
    GString *out;
    const McxUserHistories *chronicle;
    const McxSelection *selection;
    const McxOutcome *outcome;
    GHashTable *numbers; /* string to its index in `strings` */
    GPtrArray *strings;
    GString *scratch;
    GHashTable *figure_numbers; /* McxTrigger to a GSList of the indexes of its configured areas */
    guint corners;              /* written so far */
    guint areas_left_out;
} Data;

static void put_printable(Data *data, const char *key, const char *text)
{
    mcx_text_append_printable(g_string_truncate(data->scratch, 0), text);
    mcx_json_string(data->out, key, text ? data->scratch->str : NULL);
}

/* Text that recurs is written as its index in a list. */
static void put_shared(Data *data, const char *key, const char *text)
{
    gpointer number = NULL;
    if (!text) {
        mcx_json_null(data->out, key);
        return;
    }
    if (!g_hash_table_lookup_extended(data->numbers, text, NULL, &number)) {
        char *kept = g_strdup(text);
        number = GUINT_TO_POINTER(data->strings->len);
        g_ptr_array_add(data->strings, kept);
        g_hash_table_insert(data->numbers, kept, number);
    }
    mcx_json_integer(data->out, key, GPOINTER_TO_UINT(number));
}

/* In milliseconds after the origin. */
static void put_time(Data *data, const char *key, McxTime time)
{
    mcx_json_integer(data->out, key, time / 1000 - data->outcome->first / 1000);
}

/* Opens an array that begins with a time, a capture and a frame. */
static void open_row(Data *data, const char *key, const McxFrameRef *place)
{
    mcx_json_open(data->out, key, '[');
    put_time(data, NULL, place->time);
    put_shared(data, NULL, place->capture);
    mcx_json_integer(data->out, NULL, place->frame);
}

static void close_array(Data *data)
{
    mcx_json_close(data->out, ']');
}

/* Users */

static void put_event(Data *data, const McxHistoryEntry *entry)
{
    open_row(data, NULL, &entry->at);
    if (entry->kind == MCX_ENTRY_POSITION) {
        put_shared(data, NULL, "position");
        mcx_point_append_json(data->out, NULL, entry->position.point);
        mcx_json_real(data->out, NULL, entry->position.accuracy, 0);
        if (entry->position.has_velocity)
            mcx_json_integer(data->out, NULL, entry->position.speed);
    } else if (entry->kind == MCX_ENTRY_STEP) {
        put_shared(data, NULL, "notification");
        put_shared(data, NULL, entry->step.words);
    } else {
        put_shared(data, NULL, "change");
        put_shared(data, NULL, mcx_service_names(entry->service)->title);
        put_shared(data, NULL, mcx_state_kind_name(entry->change.aspect));
        put_shared(data, NULL, entry->group);
        put_shared(data, NULL, entry->change.from);
        put_shared(data, NULL, entry->change.to);
    }
    close_array(data);
}

static void put_events(Data *data, const McxHistory *history)
{
    McxWindow window = mcx_selection_window(data->selection, history);
    mcx_json_integer(data->out, "before", window.skipped);
    mcx_json_integer(data->out, "after", window.total - window.skipped - window.shown);

    g_autoptr(GPtrArray) earlier = mcx_window_earlier_states(&window, history, data->outcome->first);
    mcx_json_open(data->out, "earlierStates", '[');
    MCX_FOREACH (const McxHistoryEntry, entry, earlier)
        put_event(data, entry);
    close_array(data);

    mcx_json_open(data->out, "events", '[');
    for (guint i = 0, seen = 0; seen < window.skipped + window.shown; i++)
        if (mcx_entry_is_event(mcx_history_entry(history, i)) && seen++ >= window.skipped)
            put_event(data, mcx_history_entry(history, i));
    close_array(data);
}

static void put_counts(Data *data, const McxHistory *history)
{
    g_autofree guint *counts = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < history->entries->len; i++)
        if (mcx_history_entry(history, i)->kind == MCX_ENTRY_FINDING)
            counts[mcx_history_entry(history, i)->found.finding->rule]++;
    mcx_json_open(data->out, "counts", '[');
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
        if (!counts[rule])
            continue;
        mcx_json_open(data->out, NULL, '[');
        mcx_json_integer(data->out, NULL, rule);
        mcx_json_integer(data->out, NULL, counts[rule]);
        close_array(data);
    }
    close_array(data);
}

static void put_user(Data *data, const McxHistory *history)
{
    mcx_json_open(data->out, NULL, '{');
    put_printable(data, "name", history->user);
    mcx_json_open(data->out, "identities", '[');
    MCX_FOREACH (const char, identity, history->identities)
        put_printable(data, NULL, identity);
    close_array(data);
    mcx_json_open(data->out, "areas", '[');
    MCX_FOREACH (const McxTrigger, trigger, history->triggers)
        for (const GSList *at = g_hash_table_lookup(data->figure_numbers, trigger); at; at = at->next)
            mcx_json_integer(data->out, NULL, GPOINTER_TO_UINT(at->data));
    close_array(data);
    put_counts(data, history);
    put_events(data, history);
    mcx_json_close(data->out, '}');
}

/* Findings */

static void put_node(Data *data, const char *address, guint port)
{
    guint roles = GPOINTER_TO_UINT(g_hash_table_lookup(data->chronicle->roles, address));
    const char *role = roles & 1U << MCX_ROLE_NETWORK ? "proxy" : NULL;
    for (McxRole sole = MCX_ROLE_SERVER; sole < MCX_ROLE_COUNT; sole++)
        if (roles == 1U << sole)
            role = mcx_role_name(sole);
    mcx_json_open(data->out, NULL, '[');
    put_shared(data, NULL, address);
    mcx_json_integer(data->out, NULL, port);
    put_shared(data, NULL, role);
    close_array(data);
}

static void put_step(Data *data, const McxHistoryEntry *entry, const McxHistoryEntry *finding)
{
    const McxStepEntry *step = &entry->step;
    open_row(data, NULL, &entry->at);
    put_node(data, step->source, step->source_port);
    put_node(data, step->destination, step->destination_port);
    put_shared(data, NULL, step->method);
    mcx_json_integer(data->out, NULL, step->status);
    put_shared(data, NULL, step->words);
    mcx_json_boolean(data->out, NULL, step->kind == MCX_MESSAGE_RETRANSMISSION);
    mcx_json_boolean(data->out, NULL, entry->exchange == finding->exchange);
    close_array(data);
}

/* As printable lines; tabs, which fold headers and indent XML, stay. */
static void put_message_text(Data *data, const char *text)
{
    g_autofree char *start = g_strndup(text, MCX_HTML_MAX_TEXT_LENGTH);
    GString *shown = g_string_truncate(data->scratch, 0);
    for (char *at = start; *at;) {
        char *end = at + strcspn(at, "\n\t");
        char separator = *end;
        *end = '\0';
        mcx_text_append_printable(shown, at);
        g_string_append_len(shown, &separator, separator != '\0');
        at = end + (separator != '\0');
    }
    mcx_json_string(data->out, "text", shown->str);
    mcx_json_boolean(data->out, "cut", strlen(text) > MCX_HTML_MAX_TEXT_LENGTH);
}

static void put_details(Data *data, const McxHistory *history, guint index)
{
    const McxHistoryEntry *entry = mcx_history_entry(history, index);
    put_printable(data, "mark", entry->found.finding->mark);
    if (entry->found.text)
        put_message_text(data, entry->found.text);
    g_autoptr(GPtrArray) steps = mcx_ladder_around(history, index);
    mcx_json_open(data->out, "ladder", '[');
    MCX_FOREACH (const McxHistoryEntry, step, steps)
        put_step(data, step, entry);
    close_array(data);
}

static void put_finding(Data *data, const McxPick *pick)
{
    const McxHistory *history = data->chronicle->histories->pdata[pick->history];
    const McxHistoryEntry *entry = mcx_history_entry(history, pick->entry);
    const McxFinding *finding = entry->found.finding;
    mcx_json_open(data->out, NULL, '{');
    mcx_json_integer(data->out, "rule", finding->rule);
    mcx_json_integer(data->out, "user", pick->history);
    open_row(data, "at", &entry->at);
    close_array(data);
    put_printable(data, "message", finding->message);
    put_shared(data, "group", entry->group);
    put_shared(data, "clause", mcx_clause_text(finding->clause, entry->service));
    mcx_append_suspect(g_string_truncate(data->scratch, 0), finding);
    put_shared(data, "suspect", mcx_finding_has_suspect(finding) ? data->scratch->str : NULL);
    mcx_json_open(data->out, "related", '[');
    for (guint i = 0; i < MIN(mcx_list_length(finding->related), MAX_RELATED); i++) {
        const McxRelated *related = finding->related->pdata[i];
        open_row(data, NULL, &related->place);
        put_shared(data, NULL, mcx_relation_name(related->relation));
        close_array(data);
    }
    close_array(data);
    if (pick->detailed)
        put_details(data, history, pick->entry);
    mcx_json_close(data->out, '}');
}

static void put_rule(Data *data, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    if (!data->outcome->by_rule[rule]) {
        mcx_json_null(data->out, NULL);
        return;
    }
    mcx_json_open(data->out, NULL, '{');
    mcx_json_string(data->out, "id", info->id);
    mcx_json_string(data->out, "severity", mcx_severity_name(info->severity));
    mcx_json_string(data->out, "title", info->title);
    mcx_json_string(data->out, "due", info->due);
    mcx_json_string(data->out, "causes", info->causes);
    mcx_json_string(data->out, "next", info->next);
    mcx_json_close(data->out, '}');
}

/* Areas */

static void put_area(Data *data, const char *kind, const char *name, const McxPolygon *polygon)
{
    guint corners = 0;
    MCX_FOREACH (const GArray, ring, polygon->rings)
        corners += ring->len;
    if (data->corners + corners > MCX_HTML_MAX_CORNERS) {
        data->areas_left_out++;
        mcx_json_null(data->out, NULL);
        return;
    }
    data->corners += corners;
    mcx_json_open(data->out, NULL, '{');
    mcx_json_string(data->out, "kind", kind);
    put_printable(data, "name", name);
    mcx_json_open(data->out, "rings", '[');
    MCX_FOREACH (const GArray, ring, polygon->rings)
        mcx_ring_append_json(data->out, ring);
    close_array(data);
    mcx_json_close(data->out, '}');
}

static void put_zone(Data *data, const McxZone *zone)
{
    MCX_FOREACH (const McxZonePart, part, zone->parts) {
        const char *border = mcx_zone_part_border(part);
        g_autoptr(GString) name = g_string_new(zone->name);
        mcx_append_safe(name, "%s%s area", zone->name ? ": " : "", mcx_area_kind_name(zone->kind));
        if (zone->group)
            mcx_append_safe(name, " %s", zone->group);
        if (border)
            mcx_append_safe(name, ", %s border", border);
        put_area(data, mcx_area_kind_name(zone->kind), name->str, part->polygon);
    }
}

static void put_areas(Data *data)
{
    const McxAreas *areas = mcx_outcome_areas(data->outcome);
    mcx_json_open(data->out, "givenAreas", '[');
    for (guint i = 0; areas && i < mcx_areas_zone_count(areas); i++)
        put_zone(data, mcx_areas_zone(areas, i));
    close_array(data);
    mcx_json_open(data->out, "configuredAreas", '[');
    g_autoptr(GPtrArray) figures = mcx_map_shapes_new(data->chronicle->triggers);
    MCX_FOREACH (const McxMapShape, figure, figures) {
        put_area(data, "configured", figure->name, figure->polygon);
        GSList *numbers = g_hash_table_lookup(data->figure_numbers, figure->trigger);
        g_hash_table_steal(data->figure_numbers, figure->trigger);
        g_hash_table_insert(data->figure_numbers, (gpointer)figure->trigger,
                            g_slist_append(numbers, GUINT_TO_POINTER(figure_index)));
    }
    close_array(data);
}

/* The whole */

static void put_coverage(Data *data)
{
    mcx_json_integer(data->out, "origin", data->outcome->first / 1000);
    put_time(data, "end", data->outcome->last);
    mcx_json_open(data->out, "gaps", '[');
    for (guint i = 0; i < data->chronicle->gaps->len; i++) {
        const McxTimeSpan *gap = &g_array_index(data->chronicle->gaps, McxTimeSpan, i);
        mcx_json_open(data->out, NULL, '{');
        put_time(data, "from", gap->first.time);
        put_time(data, "to", gap->last.time);
        mcx_json_close(data->out, '}');
    }
    close_array(data);
}

static void put_lists(Data *data)
{
    mcx_json_open(data->out, "rules", '[');
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        put_rule(data, rule);
    close_array(data);
    mcx_json_open(data->out, "users", '[');
    for (guint i = 0; i < data->selection->user_count; i++)
        put_user(data, data->chronicle->histories->pdata[i]);
    close_array(data);
    mcx_json_open(data->out, "findings", '[');
    for (guint i = 0; i < data->selection->findings->len; i++)
        put_finding(data, &g_array_index(data->selection->findings, McxPick, i));
    close_array(data);
    mcx_json_open(data->out, "strings", '[');
    MCX_FOREACH (const char, text, data->strings)
        put_printable(data, NULL, text);
    close_array(data);
}

guint mcx_html_data_append(GString *out, const McxUserHistories *chronicle, const McxSelection *selection,
                           const McxOutcome *outcome)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new(mcx_hash_string, g_str_equal);
    g_autoptr(GPtrArray) strings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) scratch = g_string_new(NULL);
    g_autoptr(GHashTable) figure_numbers =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_slist_free);
    Data data = {out, chronicle, selection, outcome, numbers, strings, scratch, figure_numbers};
    mcx_json_open(out, NULL, '{');
    put_coverage(&data);
    put_areas(&data);
    put_lists(&data);
    mcx_json_close(out, '}');
    return data.areas_left_out;
}
