/* What each output format provides. Its results have already passed --user and --ignore. */
#pragma once

#include "output/outcome.h"
#include "results/user_history.h"

typedef struct {
    const char *name; /* for --format */
    /* The sink's data is the writer's state, which the other functions get. The options outlive it. */
    McxSink (*begin)(const McxReportOptions *options);
    void (*finish)(gpointer state, const McxOutcome *outcome);
    GDestroyNotify free; /* may be NULL */
} McxWriter;

extern const McxWriter mcx_text_writer;
extern const McxWriter mcx_jsonl_writer;
extern const McxWriter mcx_junit_writer;
extern const McxWriter mcx_html_writer;
extern const McxWriter mcx_geojson_writer;

/* Appends the keys of the summary line, which GeoJSON carries too, to an open JSON object. */
void mcx_jsonl_append_summary(GString *out, const McxOutcome *outcome);

/* The `begin` of a format that is written at the end, whose state is an McxUserHistories. */
static inline McxSink mcx_writer_keep_histories(G_GNUC_UNUSED const McxReportOptions *options)
{
    return mcx_user_histories_sink(mcx_user_histories_new());
}

/* Writes the buffer out and empties it. The stream's owner finds any error. */
static inline void mcx_writer_drain(GString *buffer, FILE *out)
{
    fwrite(buffer->str, 1, buffer->len, out);
    g_string_truncate(buffer, 0);
}
