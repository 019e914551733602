/* Results to one of the output formats. */
#pragma once

#include <stdio.h>

#include "mcx/analyzer.h"

typedef enum {
    MCX_FORMAT_TEXT,
    MCX_FORMAT_JSONL,
    MCX_FORMAT_JUNIT,
    MCX_FORMAT_HTML,
    MCX_FORMAT_GEOJSON,
    MCX_FORMAT_COUNT,
} McxFormat;

/* MCX_FORMAT_COUNT when there is none. */
McxFormat mcx_format_from_name(const char *name);

typedef struct {
    McxFormat format;
    FILE *out; /* borrowed; the caller flushes it at the end and checks for errors */
    gboolean colour;
    gboolean live;       /* write and flush each finding at once, and keep memory flat */
    gboolean new_only;   /* the results and the summary are of what is new to a case */
    char *user;          /* --user as typed, or NULL */
    gboolean *ignored;   /* by McxRule, for --ignore */
    McxSeverity fail_on; /* MCX_SEVERITY_COUNT for never */
    const McxSettings *settings;
    GPtrArray *passed_over; /* the paths in the input's folders that are no captures */
    McxSink tee; /* if set, gets each finding that passes --user and --ignore, by mcx_report_finish */
} McxReportOptions;

typedef struct McxReport McxReport;

McxReport *mcx_report_new(const McxReportOptions *options);
void mcx_report_free(McxReport *report);

/* Receives the analyzer's results and, after them, its STATE results. */
McxSink mcx_report_sink(McxReport *report);

/* An input that could not be read, so that no format looks like a pass without it. */
void mcx_report_add_failure(McxReport *report, const char *name, const char *cause);

/* Writes what is left. Returns whether a finding at or above `fail_on` was reported. */
gboolean mcx_report_finish(McxReport *report, const McxSummary *summary);
