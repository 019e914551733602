/* The public view of the rules, and the core's own: those about the input as a whole. */
#include "core/module.h"

/* clang-format off */
McxRuleInfo mcx_limit_exceeded = {"limit-exceeded", MCX_SEVERITY_WARNING, "Bodies and captures",
    "A limit of this program was hit",
    "Input stays within the limits of size, depth and count that the manual states. What lies beyond "
    "is not checked.",
    "A faulty or hostile sender, a routing loop, or a capture of a very large network.",
    "Look at the frame. Split a very large capture by user or by time."};
McxRuleInfo mcx_capture_damaged = {"capture-damaged", MCX_SEVERITY_NOTE, "Bodies and captures",
    "A capture is cut short, or its clock is wrong",
    "A capture ends on a whole packet, its clock runs forward, and it agrees with the other captures' "
    "clocks to within 1 s. What could be read counts.",
    "The file was copied while it was being written, or a probe's clock is not synchronised.",
    "Copy the file again, or correct the clock with --shift."};
McxRuleInfo mcx_nothing_to_check = {"nothing-to-check", MCX_SEVERITY_NOTE, "Bodies and captures",
    "There was nothing to check",
    "The input holds SIP with MC bodies, and with --user some of them concern that user. Without any, the "
    "absence of findings is no pass.",
    "The wrong interface or capture filter, or SIP hidden in ESP or TLS.",
    "Read what the message says was seen instead."};
McxRuleInfo mcx_undecided = {"undecided", MCX_SEVERITY_NOTE, "Bodies and captures",
    "A check could not be decided",
    "An answer or a reaction was still due when the captures ended, or while they were blind to the peer.",
    "The capture was stopped too soon, has a gap, or holds traffic that cannot be read.",
    "Add the capture that follows. With --case, that settles it.",
    .binds_senders = MCX_ONLY_TO_CLIENT, .binds_receivers = MCX_FROM_CLIENT | MCX_FROM_SERVER};
/* clang-format on */

const McxModule mcx_core_module = {
    MCX_LIST(&mcx_other_procedure),
    MCX_LIST(&mcx_limit_exceeded, &mcx_capture_damaged, &mcx_nothing_to_check, &mcx_undecided),
    MCX_LIST(&mcx_binding_state),
};

const McxRuleInfo *mcx_rule_info(McxRule rule)
{
    return mcx_rules->pdata[rule];
}

const char *mcx_severity_name(McxSeverity severity)
{
    static const char *const names[MCX_SEVERITY_COUNT] = {
        [MCX_SEVERITY_NOTE] = "note",
        [MCX_SEVERITY_WARNING] = "warning",
        [MCX_SEVERITY_ERROR] = "error",
    };
    return names[severity];
}

const char *mcx_clause_text(const char *clause, McxService service)
{
    if (!clause || !service)
        return NULL;
    g_auto(GStrv) words = g_strsplit(clause, " ", -1);
    g_autoptr(GString) text = g_string_new(mcx_service_names(service)->specification);
    g_autoptr(GPtrArray) listed = NULL;
    for (guint i = service - 1, count = g_strv_length(words); i + 1 < count; i += MCX_SERVICE_COUNT - 1) {
        if (!mcx_list_has_string(listed, words[i])) {
            g_string_append_printf(text, "%s %s", listed ? "," : "", words[i]);
            mcx_list_add(&listed, words[i]);
        }
    }
    return g_intern_string(text->str);
}
