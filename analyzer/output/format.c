#include "output/format.h"

#include "base/text.h"

void mcx_append_safe(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    mcx_text_append_printable(out, text);
}

static void append_grouped(GString *out, guint64 number)
{
    if (number >= 1000)
        append_grouped(out, number / 1000);
    g_string_append_printf(out, number >= 1000 ? ",%03u" : "%u", (guint)(number % 1000));
}

void mcx_append_count(GString *out, guint64 count, const char *noun)
{
    append_grouped(out, count);
    mcx_append_safe(out, " %s%s", noun, count == 1 ? "" : "s");
}

void mcx_sentences_add_count(GPtrArray *sentences, guint64 count, const char *noun, const char *rest)
{
    if (!count)
        return;
    GString *sentence = g_string_new(NULL);
    mcx_append_count(sentence, count, noun);
    g_ptr_array_add(sentences, g_string_free(g_string_append(sentence, rest), FALSE));
}

void mcx_append_time(GString *out, McxTime time)
{
    McxTimeText stamp = mcx_time_text(time);
    stamp.text[sizeof "2026-03-02" - 1] = ' ';
    g_string_append_len(out, stamp.text, sizeof "2026-03-02 08:15:00.250" - 1);
}

void mcx_append_frame_ref(GString *out, const McxFrameRef *frame_ref)
{
    mcx_text_append_printable(out, frame_ref->capture ? frame_ref->capture : "mcxcheck");
    if (frame_ref->frame)
        g_string_append_printf(out, ":%u", frame_ref->frame);
}

static gboolean has_text(const char *text)
{
    return text && *text;
}

gboolean mcx_finding_has_suspect(const McxFinding *finding)
{
    return finding->suspect != MCX_ROLE_NETWORK || has_text(finding->suspect_address) ||
           mcx_finding_severity(finding) != MCX_SEVERITY_NOTE;
}

void mcx_append_suspect(GString *out, const McxFinding *finding)
{
    mcx_append_safe(out, "the %s", mcx_role_name(finding->suspect));
    if (has_text(finding->suspect_address))
        mcx_append_safe(out, " at %s", finding->suspect_address);
    if (has_text(finding->suspect_agent))
        mcx_append_safe(out, " (%s)", finding->suspect_agent);
}

void mcx_append_suspect_and_clause(GString *out, const McxFinding *finding, McxService service)
{
    if (mcx_finding_has_suspect(finding)) {
        g_string_append(out, " Look at ");
        mcx_append_suspect(out, finding);
        g_string_append_c(out, '.');
    }
    const char *clause = mcx_clause_text(finding->clause, service);
    if (clause)
        mcx_append_safe(out, " See %s.", clause);
}

void mcx_append_state_kind(GString *out, McxService service, McxStateKind kind, const char *group)
{
    g_string_append_c(g_string_append(out, mcx_service_names(service)->title), ' ');
    for (const char *name = mcx_state_kind_name(kind); *name; name++)
        g_string_append_c(out, *name == '-' ? ' ' : *name);
    if (group)
        mcx_text_append_printable(g_string_append_c(out, ' '), group);
}

void mcx_html_printf(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(out, markup);
}

void mcx_html_escape_from(GString *out, gsize start)
{
    g_autofree char *escaped = g_markup_escape_text(out->str + start, (gssize)(out->len - start));
    g_string_append(g_string_truncate(out, start), escaped);
}
