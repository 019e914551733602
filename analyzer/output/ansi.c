#include "output/ansi.h"

void mcx_ansi_style(GString *out, gsize start, const char *style, gboolean colour)
{
    if (!colour || start == out->len)
        return;
    g_autofree char *on = g_strconcat("\x1b[", style, "m", NULL);
    g_string_append(g_string_insert(out, (gssize)start, on), "\x1b[0m");
}

void mcx_ansi_finding(GString *out, const McxResult *result, gboolean colour)
{
    static const char *const styles[MCX_SEVERITY_COUNT] = {
        [MCX_SEVERITY_NOTE] = MCX_CYAN,
        [MCX_SEVERITY_WARNING] = MCX_YELLOW,
        [MCX_SEVERITY_ERROR] = MCX_RED,
    };
    gsize start = out->len;
    mcx_append_frame_ref(out, &result->at);
    mcx_ansi_style(g_string_append_c(out, ':'), start, MCX_BOLD, colour);

    McxSeverity severity = mcx_finding_severity(result->finding);
    start = g_string_append_c(out, ' ')->len;
    mcx_append_safe(out, "%s:", mcx_severity_name(severity));
    mcx_ansi_style(out, start, styles[severity], colour);
    mcx_append_safe(out, " %s", result->finding->message);
}

void mcx_ansi_rule(GString *out, McxRule rule, gboolean colour)
{
    gsize start = g_string_append_c(out, ' ')->len;
    mcx_append_safe(out, "[%s]", mcx_rule_info(rule)->id);
    mcx_ansi_style(out, start, MCX_BOLD, colour);
    g_string_append_c(out, '\n');
}
