/*
 * A case file from anyone. Checksums would stop nearly every change to a whole file, so an input that is no
 * database is packed into one: a Header, a baseline, and then the events of a capture. The
 * baseline and each event are of format 2 if they begin with its mark, and else of format 1.
 */
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

#include "output/report.h"
#include "store/capture_dedup.h"
#include "store/case_run.h"
#include "store/checkpoint.h"
#include "store/query.h"
#include "target.h"

#define DATABASE_MAGIC "SQLite format 3"

/* Least significant byte first. */
typedef struct {
    gint64 began;
    gint64 cutoff;
    gint64 baseline_size;
} Header;

static char *folder;
static char *whole_path;
static char *packed_path;

static void remove_files(void)
{
    g_remove(whole_path);
    g_remove(packed_path);
    g_rmdir(folder);
}

static void name_files(void)
{
    folder = g_dir_make_tmp("fuzz-case-XXXXXX", NULL);
    g_assert_nonnull(folder);
    whole_path = g_build_filename(folder, "whole", NULL);
    packed_path = g_build_filename(folder, "packed", NULL);
    atexit(remove_files);
}

static void report(McxCase *file, McxFormat format)
{
    FILE *out = fopen("/dev/null", "w");
    g_assert_nonnull(out);
    McxSettings settings = MCX_DEFAULT_SETTINGS;
    settings.keep_text = format == MCX_FORMAT_HTML;
    g_autofree gboolean *ignored = g_new0(gboolean, mcx_rule_count());
    McxReportOptions options = {format, out, .ignored = ignored, .settings = &settings};
    McxReport *output = mcx_report_new(&options);
    McxSink sink = mcx_report_sink(output);

    g_autoptr(McxCaseRun) run = mcx_case_run_new(file, &settings, &sink);
    McxSummary summary = mcx_case_run_finish(run);
    mcx_report_finish(output, &summary);
    mcx_report_free(output);
    fclose(out);
}

static void try_whole(const uint8_t *data, size_t size)
{
    g_assert_true(g_file_set_contents_full(whole_path, (const char *)data, (gssize)size,
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    McxSettings settings = MCX_DEFAULT_SETTINGS;
    g_autoptr(GError) error = NULL;
    g_autoptr(McxAnalyzer) analyzer = mcx_case_resume(whole_path, &settings, MCX_LATEST_TIME, &error);
    g_assert_true(!analyzer != !error);
    g_autoptr(McxCase) file = mcx_case_open(whole_path, MCX_CASE_READ_ONLY, NULL);
    if (file)
        report(file, MCX_FORMAT_TEXT);
}

static void try_packed(const uint8_t *data, size_t size)
{
    Header header;
    if (size < sizeof header)
        return;
    memcpy(&header, data, sizeof header);
    gsize baseline_size = MIN(GUINT64_FROM_LE(header.baseline_size), size - sizeof header);
    const uint8_t *rest = data + sizeof header + baseline_size;
    g_autoptr(GBytes) baseline = g_bytes_new_static(data + sizeof header, baseline_size);
    g_autoptr(GBytes) events = g_bytes_new_static(rest, (gsize)(data + size - rest));
    g_autoptr(GBytes) counters = g_bytes_new_static("", 0);

    /* Never committed, so the file is empty again for the next input. */
    g_autoptr(McxCase) file = mcx_case_open(packed_path, MCX_CASE_CREATE, NULL);
    g_assert_nonnull(file);
    mcx_case_begin_writing(file);
    mcx_query_run(file, "INSERT INTO capture VALUES (1, 'a.pcap', ?, ?, 0, ?)", "iiz",
                  GINT64_FROM_LE(header.began), MCX_LATEST_TIME, counters);
    mcx_query_run(file, "INSERT INTO chunk VALUES (1, 1, ?, ?)", "iz", MCX_LATEST_TIME, events);
    if (baseline_size)
        mcx_query_run(file, "INSERT INTO baseline VALUES (?, ?)", "iz", GINT64_FROM_LE(header.cutoff),
                      baseline);
    report(file, (McxFormat)(size % MCX_FORMAT_COUNT));

    McxCaseCapture capture = {1, g_intern_string("a.pcap"), GINT64_FROM_LE(header.began), MCX_LATEST_TIME};
    if (mcx_case_check(file, NULL))
        g_assert_true(mcx_capture_contains(file, &capture, &capture, mcx_checkpoint_cutoff(file)) ||
                      !mcx_case_check(file, NULL));

    McxSettings settings = MCX_DEFAULT_SETTINGS;
    mcx_case_drop_before(file, &settings, MCX_LATEST_TIME);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!folder)
        name_files();
    if (size >= sizeof DATABASE_MAGIC && memcmp(data, DATABASE_MAGIC, sizeof DATABASE_MAGIC) == 0)
        try_whole(data, size);
    else
        try_packed(data, size);
    return 0;
}
