/* The JSON from which the page's script draws. */
#include "output/html.h"

#include <string.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/text.h"
#include "output/format.h"
#include "output/json.h"
#include "output/map_shape.h"

enum {
    MAX_RELATED = 24
};

typedef struct {
    GString *out;
    const McxUserHistories *all;
    const McxSelection *selection;
    const McxOutcome *outcome;
    GHashTable *numbers; /* string to its index in `strings` */
    GPtrArray *strings;
    GString *scratch;
    GHashTable *shape_numbers; /* McxTrigger to a GSList of the indexes of its configured areas */
    guint corners;             /* written so far */
    guint areas_left_out;
} Page;

static void put_printable(Page *page, const char *key, const char *text)
{
    mcx_text_append_printable(g_string_truncate(page->scratch, 0), text);
    mcx_json_string(page->out, key, text ? page->scratch->str : NULL);
}

/* Text that recurs is written as its index in a list. */
static void put_shared(Page *page, const char *key, const char *text)
{
    gpointer number = NULL;
    if (!text) {
        mcx_json_null(page->out, key);
        return;
    }
    if (!g_hash_table_lookup_extended(page->numbers, text, NULL, &number)) {
        char *kept = g_strdup(text);
        number = GUINT_TO_POINTER(page->strings->len);
        g_ptr_array_add(page->strings, kept);
        g_hash_table_insert(page->numbers, kept, number);
    }
    mcx_json_integer(page->out, key, GPOINTER_TO_UINT(number));
}

/* In milliseconds after the origin. */
static void put_time(Page *page, const char *key, McxTime time)
{
    mcx_json_integer(page->out, key, time / 1000 - page->outcome->first / 1000);
}

/* Opens an array that begins with a time, a capture and a frame. */
static void open_row(Page *page, const char *key, const McxFrameRef *frame_ref)
{
    mcx_json_open(page->out, key, '[');
    put_time(page, NULL, frame_ref->time);
    put_shared(page, NULL, frame_ref->capture);
    mcx_json_integer(page->out, NULL, frame_ref->frame);
}

static void close_array(Page *page)
{
    mcx_json_close(page->out, ']');
}

/* Users */

static void put_event(Page *page, const McxHistoryEntry *entry)
{
    open_row(page, NULL, &entry->at);
    if (entry->kind == MCX_ENTRY_POSITION) {
        put_shared(page, NULL, "position");
        mcx_point_append_json(page->out, NULL, entry->position.point);
        mcx_json_real(page->out, NULL, entry->position.accuracy, 0);
        if (entry->position.has_velocity)
            mcx_json_integer(page->out, NULL, entry->position.speed);
    } else if (entry->kind == MCX_ENTRY_MESSAGE) {
        put_shared(page, NULL, "notification");
        put_shared(page, NULL, entry->message.summary);
    } else {
        put_shared(page, NULL, "change");
        put_shared(page, NULL, mcx_service_names(entry->service)->title);
        put_shared(page, NULL, mcx_state_kind_name(entry->change.kind));
        put_shared(page, NULL, entry->group);
        put_shared(page, NULL, entry->change.from);
        put_shared(page, NULL, entry->change.to);
    }
    close_array(page);
}

static void put_events(Page *page, const McxHistory *history)
{
    McxWindow window = mcx_selection_window(page->selection, history);
    mcx_json_integer(page->out, "before", window.skipped);
    mcx_json_integer(page->out, "after", window.total - window.skipped - window.shown);

    g_autoptr(GPtrArray) earlier = mcx_window_earlier_states(&window, history, page->outcome->first);
    mcx_json_open(page->out, "earlierStates", '[');
    MCX_FOREACH (const McxHistoryEntry, entry, earlier)
        put_event(page, entry);
    close_array(page);

    mcx_json_open(page->out, "events", '[');
    for (guint i = 0, seen = 0; seen < window.skipped + window.shown; i++)
        if (mcx_entry_is_event(mcx_history_entry(history, i)) && seen++ >= window.skipped)
            put_event(page, mcx_history_entry(history, i));
    close_array(page);
}

static void put_counts(Page *page, const McxHistory *history)
{
    guint *counts = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < history->entries->len; i++)
        if (mcx_history_entry(history, i)->kind == MCX_ENTRY_FINDING)
            counts[mcx_history_entry(history, i)->finding.details->rule]++;
    mcx_json_open(page->out, "counts", '[');
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
        if (!counts[rule])
            continue;
        mcx_json_open(page->out, NULL, '[');
        mcx_json_integer(page->out, NULL, rule);
        mcx_json_integer(page->out, NULL, counts[rule]);
        close_array(page);
    }
    close_array(page);
    g_free(counts);
}

static void put_user(Page *page, const McxHistory *history)
{
    mcx_json_open(page->out, NULL, '{');
    put_printable(page, "name", history->user);
    mcx_json_open(page->out, "identities", '[');
    MCX_FOREACH (const char, identity, history->identities)
        put_printable(page, NULL, identity);
    close_array(page);
    mcx_json_open(page->out, "areas", '[');
    MCX_FOREACH (const McxTrigger, trigger, history->triggers)
        for (const GSList *at = g_hash_table_lookup(page->shape_numbers, trigger); at; at = at->next)
            mcx_json_integer(page->out, NULL, GPOINTER_TO_UINT(at->data));
    close_array(page);
    put_counts(page, history);
    put_events(page, history);
    mcx_json_close(page->out, '}');
}

/* Findings */

static void put_node(Page *page, const char *address, guint port)
{
    guint roles = GPOINTER_TO_UINT(g_hash_table_lookup(page->all->roles, address));
    const char *role = roles & 1U << MCX_ROLE_NETWORK ? "proxy" : NULL;
    for (McxRole sole = MCX_ROLE_SERVER; sole < MCX_ROLE_COUNT; sole++)
        if (roles == 1U << sole)
            role = mcx_role_name(sole);
    mcx_json_open(page->out, NULL, '[');
    put_shared(page, NULL, address);
    mcx_json_integer(page->out, NULL, port);
    put_shared(page, NULL, role);
    close_array(page);
}

static void put_message(Page *page, const McxHistoryEntry *entry, const McxHistoryEntry *finding)
{
    const McxMessageEntry *message = &entry->message;
    open_row(page, NULL, &entry->at);
    put_node(page, message->source, message->source_port);
    put_node(page, message->destination, message->destination_port);
    put_shared(page, NULL, message->method);
    mcx_json_integer(page->out, NULL, message->status);
    put_shared(page, NULL, message->summary);
    mcx_json_boolean(page->out, NULL, message->kind == MCX_MESSAGE_RETRANSMISSION);
    mcx_json_boolean(page->out, NULL, entry->exchange == finding->exchange);
    close_array(page);
}

/* As printable lines; tabs, which fold headers and indent XML, stay. */
static void put_message_text(Page *page, const char *text)
{
    g_autofree char *start = g_strndup(text, MCX_HTML_MAX_TEXT_LENGTH);
    GString *shown = g_string_truncate(page->scratch, 0);
    for (char *at = start; *at;) {
        char *end = at + strcspn(at, "\n\t");
        char separator = *end;
        *end = '\0';
        mcx_text_append_printable(shown, at);
        g_string_append_len(shown, &separator, separator != '\0');
        at = end + (separator != '\0');
    }
    mcx_json_string(page->out, "text", shown->str);
    mcx_json_boolean(page->out, "cut", strlen(text) > MCX_HTML_MAX_TEXT_LENGTH);
}

static void put_details(Page *page, const McxHistory *history, guint index)
{
    const McxHistoryEntry *entry = mcx_history_entry(history, index);
    put_printable(page, "mark", entry->finding.details->mark);
    if (entry->finding.text)
        put_message_text(page, entry->finding.text);
    g_autoptr(GPtrArray) messages = mcx_selection_ladder(history, index);
    mcx_json_open(page->out, "ladder", '[');
    MCX_FOREACH (const McxHistoryEntry, message, messages)
        put_message(page, message, entry);
    close_array(page);
}

static void put_finding(Page *page, const McxSelectedFinding *selected)
{
    const McxHistory *history = page->all->histories->pdata[selected->history];
    const McxHistoryEntry *entry = mcx_history_entry(history, selected->entry);
    const McxFinding *finding = entry->finding.details;
    mcx_json_open(page->out, NULL, '{');
    mcx_json_integer(page->out, "rule", finding->rule);
    mcx_json_integer(page->out, "user", selected->history);
    open_row(page, "at", &entry->at);
    close_array(page);
    put_printable(page, "message", finding->message);
    put_shared(page, "group", entry->group);
    put_shared(page, "clause", mcx_clause_text(finding->clause, entry->service));
    mcx_append_suspect(g_string_truncate(page->scratch, 0), finding);
    put_shared(page, "suspect", mcx_finding_has_suspect(finding) ? page->scratch->str : NULL);
    mcx_json_open(page->out, "related", '[');
    for (guint i = 0; i < MIN(mcx_list_length(finding->related), MAX_RELATED); i++) {
        const McxRelated *related = finding->related->pdata[i];
        open_row(page, NULL, &related->at);
        put_shared(page, NULL, mcx_relation_name(related->relation));
        close_array(page);
    }
    close_array(page);
    if (selected->detailed)
        put_details(page, history, selected->entry);
    mcx_json_close(page->out, '}');
}

static void put_rule(Page *page, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    if (!page->outcome->by_rule[rule]) {
        mcx_json_null(page->out, NULL);
        return;
    }
    mcx_json_open(page->out, NULL, '{');
    mcx_json_string(page->out, "id", info->id);
    mcx_json_string(page->out, "severity", mcx_severity_name(info->severity));
    mcx_json_string(page->out, "title", info->title);
    mcx_json_string(page->out, "due", info->due);
    mcx_json_string(page->out, "causes", info->causes);
    mcx_json_string(page->out, "next", info->next);
    mcx_json_close(page->out, '}');
}

/* Areas */

static void put_area(Page *page, const char *kind, const char *name, const McxPolygon *polygon)
{
    guint corners = 0;
    MCX_FOREACH (const GArray, ring, polygon->rings)
        corners += ring->len;
    if (page->corners + corners > MCX_HTML_MAX_CORNERS) {
        page->areas_left_out++;
        mcx_json_null(page->out, NULL);
        return;
    }
    page->corners += corners;
    mcx_json_open(page->out, NULL, '{');
    mcx_json_string(page->out, "kind", kind);
    put_printable(page, "name", name);
    mcx_json_open(page->out, "rings", '[');
    MCX_FOREACH (const GArray, ring, polygon->rings)
        mcx_ring_append_json(page->out, ring);
    close_array(page);
    mcx_json_close(page->out, '}');
}

static void put_zone(Page *page, const McxZone *zone)
{
    MCX_FOREACH (const McxZonePart, part, zone->parts) {
        const char *border = mcx_zone_part_border(part);
        g_autoptr(GString) name = g_string_new(zone->name);
        mcx_append_safe(name, "%s%s area", zone->name ? ": " : "", mcx_area_kind_name(zone->kind));
        if (zone->group)
            mcx_append_safe(name, " %s", zone->group);
        if (border)
            mcx_append_safe(name, ", %s border", border);
        put_area(page, mcx_area_kind_name(zone->kind), name->str, part->polygon);
    }
}

static void put_areas(Page *page)
{
    const McxAreas *areas = page->outcome->options->settings->areas;
    mcx_json_open(page->out, "givenAreas", '[');
    for (guint i = 0; areas && i < mcx_areas_zone_count(areas); i++)
        put_zone(page, mcx_areas_zone(areas, i));
    close_array(page);
    mcx_json_open(page->out, "configuredAreas", '[');
    g_autoptr(GPtrArray) shapes = mcx_map_shapes_new(page->all->triggers);
    MCX_FOREACH (const McxMapShape, shape, shapes) {
        put_area(page, "configured", shape->name, shape->polygon);
        GSList *numbers = g_hash_table_lookup(page->shape_numbers, shape->trigger);
        g_hash_table_steal(page->shape_numbers, shape->trigger);
        g_hash_table_insert(page->shape_numbers, (gpointer)shape->trigger,
                            g_slist_append(numbers, GUINT_TO_POINTER(shape_index)));
    }
    close_array(page);
}

/* The whole */

static void put_coverage(Page *page)
{
    mcx_json_integer(page->out, "origin", page->outcome->first / 1000);
    put_time(page, "end", page->outcome->last);
    mcx_json_open(page->out, "gaps", '[');
    for (guint i = 0; i < page->all->gaps->len; i++) {
        const McxTimeSpan *gap = &g_array_index(page->all->gaps, McxTimeSpan, i);
        mcx_json_open(page->out, NULL, '{');
        put_time(page, "from", gap->first.time);
        put_time(page, "to", gap->last.time);
        mcx_json_close(page->out, '}');
    }
    close_array(page);
}

static void put_lists(Page *page)
{
    mcx_json_open(page->out, "rules", '[');
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++)
        put_rule(page, rule);
    close_array(page);
    mcx_json_open(page->out, "users", '[');
    for (guint i = 0; i < page->selection->user_count; i++)
        put_user(page, page->all->histories->pdata[i]);
    close_array(page);
    mcx_json_open(page->out, "findings", '[');
    for (guint i = 0; i < page->selection->findings->len; i++)
        put_finding(page, &g_array_index(page->selection->findings, McxSelectedFinding, i));
    close_array(page);
    mcx_json_open(page->out, "strings", '[');
    MCX_FOREACH (const char, text, page->strings)
        put_printable(page, NULL, text);
    close_array(page);
}

guint mcx_html_data_append(GString *out, const McxUserHistories *all, const McxSelection *selection,
                           const McxOutcome *outcome)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new(mcx_hash_string, g_str_equal);
    g_autoptr(GPtrArray) strings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) scratch = g_string_new(NULL);
    g_autoptr(GHashTable) shape_numbers =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_slist_free);
    Page page = {out, all, selection, outcome, numbers, strings, scratch, shape_numbers};
    mcx_json_open(out, NULL, '{');
    put_coverage(&page);
    put_areas(&page);
    put_lists(&page);
    mcx_json_close(out, '}');
    return page.areas_left_out;
}
