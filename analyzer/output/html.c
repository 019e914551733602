/* --format html: one file that loads nothing. The verdict is plain HTML; page/ draws the rest from JSON. */
#include <string.h>

#include "output/format.h"
#include "output/html.h"
#include "output/page/embedded.h"
#include "output/writer.h"

enum {
    MAX_LISTED_CAPTURES = 100,
    SHA256_SIZE = 32
};

static char *policy_hash(const char *text)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    guint8 digest[SHA256_SIZE];
    gsize size = sizeof digest;
    g_checksum_update(checksum, (const guchar *)text, (gssize)strlen(text));
    g_checksum_get_digest(checksum, digest, &size);
    return g_base64_encode(digest, size);
}

static void append_head(GString *out, const McxOutcome *outcome)
{
    g_autofree char *style = policy_hash(mcx_page_style);
    g_autofree char *leaflet = policy_hash(mcx_page_leaflet);
    g_autofree char *script = policy_hash(mcx_page_script);
    g_string_append_printf(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
        "style-src 'sha256-%s'; script-src 'sha256-%s' 'sha256-%s'; base-uri 'none'; "
        "form-action 'none'\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>",
        style, leaflet, script);
    gsize start = g_string_append(out, "mcxcheck: ")->len;
    mcx_outcome_append_verdict(out, outcome);
    mcx_html_escape_from(out, start);
    g_string_append_printf(out, "</title>\n<style>%s</style>\n</head>\n", mcx_page_style);
}

static void append_omissions(GString *out, const McxUserHistories *all, const McxSelection *selection,
                             const McxOutcome *outcome, guint areas_left_out)
{
    guint64 findings = 0;
    for (McxSeverity severity = 0; severity < MCX_SEVERITY_COUNT; severity++)
        findings += outcome->by_severity[severity];
    guint listed = selection->findings->len;

    g_autoptr(GPtrArray) omissions = g_ptr_array_new_with_free_func(g_free);
    mcx_sentences_add_count(omissions, findings - listed, "finding", ": counted above, but not listed.");
    mcx_sentences_add_count(omissions, listed - MIN(listed, MCX_HTML_MAX_DETAILED_FINDINGS), "finding",
                            ": listed without the message's text and a ladder diagram.");
    mcx_sentences_add_count(omissions, all->histories->len - selection->user_count, "user",
                            " with the fewest findings: not listed.");
    mcx_sentences_add_count(
        omissions, selection->events_left_out, "event",
        ": not on the timelines and the map, which keep those around each user's worst finding.");
    mcx_sentences_add_count(omissions, areas_left_out, "area",
                            ": not on the map, for having too many corners.");
    mcx_sentences_add_count(omissions, all->captures->len - MIN(all->captures->len, MAX_LISTED_CAPTURES),
                            "capture", ": analysed, but not listed.");
    if (omissions->len)
        g_ptr_array_add(omissions,
                        g_strdup("--user gives one user's report, and --format jsonl every finding."));
    mcx_html_append_remarks(out, "omissions", "Left out to keep this report small", omissions);
}

static void append_capture(GString *out, const McxTimeSpan *capture)
{
    gsize start = g_string_append(out, "<tr><td>")->len;
    mcx_append_frame_ref(out, &(McxFrameRef){capture->first.capture});
    mcx_html_escape_from(out, start);
    g_string_append(out, "</td><td>");
    if (capture->last.frame) {
        mcx_append_time(out, capture->first.time);
        mcx_append_safe(out, " UTC, for %s", mcx_span_text(capture->last.time - capture->first.time).text);
    }
    mcx_append_count(g_string_append(out, "</td><td>"), capture->counters.frames, "frame");
    mcx_append_count(g_string_append(out, ", "), capture->counters.mc_messages, "MC message");
    g_string_append(out, "</td></tr>\n");
}

static void append_footer(GString *out, const McxUserHistories *all, const McxSettings *settings)
{
    g_string_append(out, "<section id=\"captures\"><h2>Captures</h2><table>\n");
    for (guint i = 0; i < MIN(all->captures->len, MAX_LISTED_CAPTURES); i++)
        append_capture(out, &g_array_index(all->captures, McxTimeSpan, i));
    g_string_append(out, "</table></section>\n<footer><p>Made by mcxcheck " MCX_VERSION ".");
    mcx_append_safe(out, " An answer was due within %s and a reaction within %s.",
                    mcx_span_text(settings->ack_timeout).text,
                    mcx_span_text(settings->reaction_timeout).text);
    g_string_append(
        out, " An error breaks the specification, or is a procedure that failed. A warning is probably a "
             "fault, but something that a capture cannot show may excuse it. All times are UTC. Access "
             "tokens and keys are left out.</p>\n");
    mcx_html_printf(out,
                    "<details><summary>The map is drawn with Leaflet, under its BSD licence</summary>"
                    "<pre>%s</pre></details></footer>\n",
                    mcx_page_leaflet_licence);
}

static void finish(gpointer state, const McxOutcome *outcome)
{
    McxUserHistories *all = state;
    mcx_user_histories_close(all);
    McxSelection selection = mcx_selection_make(all);
    g_autoptr(GString) data = g_string_new(NULL);
    guint areas_left_out = mcx_html_data_append(data, all, &selection, outcome);

    g_autoptr(GString) out = g_string_new(NULL);
    append_head(out, outcome);
    g_string_append(out, "<body>\n<p class=\"brand\"><b>mcxcheck</b> Mission-critical signalling report</p>\n"
                         "<section id=\"verdict\">\n");
    mcx_html_verdict_append(out, all, outcome);
    append_omissions(out, all, &selection, outcome, areas_left_out);
    g_string_append(
        out, "</section>\n<main><p class=\"aside\">To see each finding with its message, the timelines "
             "and the map, save this file and open it in a web browser.</p></main>\n");
    append_footer(out, all, outcome->options->settings);
    g_string_append_printf(out,
                           "<script id=\"data\" type=\"application/json\">%s</script>\n<script>%s</script>\n"
                           "<script type=\"module\">%s</script>\n</body>\n</html>\n",
                           data->str, mcx_page_leaflet, mcx_page_script);
    mcx_writer_drain(out, outcome->options->out);
    g_array_unref(selection.findings);
}

const McxWriter mcx_html_writer = {"html", mcx_writer_keep_histories, finish,
                                   (GDestroyNotify)mcx_user_histories_free};
