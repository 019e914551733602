/* --list-captures. */
#include "cli/case_command.h"

#include <jansson.h>

#include "base/text.h"
#include "store/captures.h"
#include "store/checkpoint.h"

#define TEXT_ROW "%-27s  %-27s  %10s  %11s  "

static void write_row(FILE *out, const McxCaseCapture *capture)
{
    g_autofree char *frames = g_strdup_printf("%" G_GUINT64_FORMAT, capture->counters.frames);
    g_autofree char *messages = g_strdup_printf("%" G_GUINT64_FORMAT, capture->counters.mc_messages);
    g_autofree char *name = mcx_text_printable(capture->name);
    fprintf(out, TEXT_ROW "%s",
            capture->counters.frames ? mcx_time_text(mcx_case_capture_start(capture)).text : "-",
            capture->counters.frames ? mcx_time_text(mcx_case_capture_end(capture)).text : "-", frames,
            messages, name);
    if (capture->shift)
        fprintf(out, ", shifted by %+.16g s", (double)capture->shift / MCX_SECOND);
    fputc('\n', out);
}

static void write_text(FILE *out, const GArray *captures, McxTime cutoff)
{
    if (captures->len)
        fprintf(out, TEXT_ROW "%s\n", "First frame", "Last frame", "Frames", "MC messages", "Capture");
    else
        fputs("The case holds no captures.\n", out);
    for (guint i = 0; i < captures->len; i++)
        write_row(out, &g_array_index(captures, McxCaseCapture, i));
    if (cutoff)
        fprintf(out, "What is older than %s was dropped.\n", mcx_time_text(cutoff).text);
}

static void write_json(FILE *out, const McxCaseCapture *capture)
{
    const McxCounters *counters = &capture->counters;
    g_autofree char *name = g_utf8_make_valid(capture->name, -1);
    json_t *line = json_pack(
        "{ss ss ss? ss? sI sI sI sf}", "type", "capture", "capture", name, "first",
        counters->frames ? mcx_time_text(mcx_case_capture_start(capture)).text : NULL, "last",
        counters->frames ? mcx_time_text(mcx_case_capture_end(capture)).text : NULL, "frames",
        (json_int_t)counters->frames, "sip_messages", (json_int_t)counters->sip_messages, "mc_messages",
        (json_int_t)counters->mc_messages, "shift", (double)capture->shift / MCX_SECOND);
    json_dumpf(line, out, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(16));
    json_decref(line);
    fputc('\n', out);
}

gboolean mcx_case_command_list(const McxOptions *options, FILE *out, GError **error)
{
    g_autoptr(McxCase) file = mcx_case_open(options->case_file, MCX_CASE_UPDATE, error);
    if (!file)
        return FALSE;
    mcx_case_begin_reading(file);
    McxTime cutoff = mcx_checkpoint_cutoff(file);
    g_autoptr(GArray) captures = mcx_case_capture_lasting_until(file, cutoff);
    if (!mcx_case_commit(file, error))
        return FALSE;

    if (options->report.format == MCX_FORMAT_TEXT)
        write_text(out, captures, cutoff);
    else
        for (guint i = 0; i < captures->len; i++)
            write_json(out, &g_array_index(captures, McxCaseCapture, i));
    return TRUE;
}
