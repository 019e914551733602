/* --format jsonl: each result as a line. */
#include <string.h>

#include "base/list.h"
#include "geo/areas.h"
#include "output/format.h"
#include "output/json.h"
#include "output/jsonl_schema.h"
#include "output/writer.h"

#define USUAL_LINE_SIZE 1000

static void append_keys(GString *out, const McxJsonKey *keys, const McxLine *line);

static void append_object(GString *out, const char *name, const McxJsonKey *keys, const McxLine *line)
{
    mcx_json_open(out, name, '{');
    append_keys(out, keys, line);
    mcx_json_close(out, '}');
}

static void append_list(GString *out, const McxJsonKey *key, const GArray *items)
{
    mcx_json_open(out, key->name, '[');
    for (guint i = 0; items && i < items->len; i++)
        append_object(out, NULL, key->members, &g_array_index(items, McxLine, i));
    mcx_json_close(out, ']');
}

static void append_time(GString *out, const char *name, const McxFrameRef *frame_ref)
{
    mcx_json_string(out, name,
                    frame_ref->frame || frame_ref->time ? mcx_time_text(frame_ref->time).text : NULL);
}

static void append_keys(GString *out, const McxJsonKey *keys, const McxLine *line)
{
    for (const McxJsonKey *key = keys; key->name; key++) {
        gconstpointer value = G_STRUCT_MEMBER_P(line, key->offset);
        const char *name = NULL;
        switch (key->type) {
        case MCX_KEY_STRING:
            mcx_json_string(out, key->name, *(const char *const *)value);
            break;
        case MCX_KEY_NAME:
            key->names(*(const guint *)value, &name);
            mcx_json_string(out, key->name, name);
            break;
        case MCX_KEY_COUNT:
            mcx_json_integer(out, key->name, *(const gint64 *)value);
            break;
        case MCX_KEY_FRAME:
            if (*(const guint32 *)value)
                mcx_json_integer(out, key->name, *(const guint32 *)value);
            else
                mcx_json_null(out, key->name);
            break;
        case MCX_KEY_TIME:
            append_time(out, key->name, value);
            break;
        case MCX_KEY_OBJECT:
            append_object(out, key->name, key->members, line);
            break;
        case MCX_KEY_LIST:
            append_list(out, key, *(GArray *const *)value);
            break;
        }
    }
}

static GArray *new_items(void)
{
    return g_array_new(FALSE, FALSE, sizeof(McxLine));
}

static GString *begin_line(McxLineType type)
{
    GString *out = g_string_sized_new(USUAL_LINE_SIZE);
    mcx_json_open(out, NULL, '{');
    mcx_json_string(out, "type", mcx_line_infos[type].name);
    return out;
}

static void end_line(const McxReportOptions *options, GString *out)
{
    mcx_writer_drain(g_string_append(out, "}\n"), options->out);
    if (options->live)
        fflush(options->out);
}

static void write_line(const McxReportOptions *options, McxLineType type, const McxLine *line)
{
    g_autoptr(GString) out = begin_line(type);
    append_keys(out, mcx_line_infos[type].keys, line);
    end_line(options, out);
}

static void write_finding(const McxReportOptions *options, const McxFinding *finding, McxLine *line)
{
    g_autoptr(GArray) related = new_items();
    MCX_FOREACH (const McxRelated, other, finding->related)
        g_array_append_vals(related, &(McxLine){.at = other->at, .kind = other->relation}, 1);
    line->related = related;
    line->rule = finding->rule;
    line->severity = mcx_finding_severity(finding);
    line->text = finding->message;
    line->clause = mcx_clause_text(finding->clause, line->service);
    line->role = finding->suspect;
    line->address = finding->suspect_address && *finding->suspect_address ? finding->suspect_address : NULL;
    line->agent = finding->suspect_agent;
    write_line(options, MCX_LINE_FINDING, line);
}

static void receive(const McxResult *result, gpointer data)
{
    McxLine line = {.at = result->at,
                    .user = result->user,
                    .identity = result->identity,
                    .group = result->group,
                    .service = result->service};
    if (result->kind == MCX_RESULT_FINDING) {
        write_finding(data, result->finding, &line);
        return;
    }
    const McxChange *change = result->change;
    line.from = change->from;
    line.to = change->to;
    if (result->kind == MCX_RESULT_TRANSITION) {
        line.kind = change->kind;
        write_line(data, MCX_LINE_TRANSITION, &line);
    } else if (mcx_state_kind_is_area(change->kind) && change->to) {
        gboolean is_alert = g_str_equal(mcx_state_kind_name(change->kind), "alert-area");
        line.kind = is_alert ? MCX_AREA_ALERT : MCX_AREA_GROUP;
        write_line(data, MCX_LINE_AREA, &line);
    }
}

void mcx_jsonl_append_summary(GString *out, const McxOutcome *outcome)
{
    const McxSummary *summary = &outcome->summary;
    g_autoptr(GArray) failures = new_items();
    MCX_FOREACH (const McxFailure, failure, outcome->failures)
        g_array_append_vals(failures, &(McxLine){.at.capture = failure->name, .text = failure->cause}, 1);

    g_autoptr(GArray) losses = new_items();
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (McxLossReason reason = 0; reason < MCX_LOSS_COUNT; reason++) {
        char *advice = mcx_loss_advice(&summary->counters, reason);
        McxLine item = {.kind = reason, .count = summary->counters.unreadable[reason], .text = advice};
        g_ptr_array_add(texts, advice);
        if (advice)
            g_array_append_val(losses, item);
    }

    const GPtrArray *paths = outcome->options->passed_over;
    g_autoptr(GArray) passed_over = new_items();
    for (guint i = 0; i < MIN(mcx_list_length(paths), MCX_MAX_LISTED_PASSED_OVER); i++)
        g_array_append_vals(passed_over, &(McxLine){.at.capture = paths->pdata[i]}, 1);

    McxLine line = {.kind = mcx_outcome_verdict(outcome),
                    .count = summary->captures,
                    .losses = losses,
                    .failures = failures,
                    .passed_over = passed_over,
                    .passed_over_count = mcx_list_length(paths),
                    .counters = summary->counters,
                    .users = summary->users,
                    .gaps = outcome->gaps};
    memcpy(line.by_severity, outcome->by_severity, sizeof line.by_severity);
    append_keys(out, mcx_line_infos[MCX_LINE_SUMMARY].keys, &line);
}

static McxSink begin(const McxReportOptions *options)
{
    return (McxSink){receive, (gpointer)options,
                     MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_TRANSITION) |
                         MCX_WANTS(MCX_RESULT_STATE)};
}

static void finish(gpointer state, const McxOutcome *outcome)
{
    g_autoptr(GString) out = begin_line(MCX_LINE_SUMMARY);
    mcx_jsonl_append_summary(out, outcome);
    end_line(state, out);
}

const McxWriter mcx_jsonl_writer = {"jsonl", begin, finish};
