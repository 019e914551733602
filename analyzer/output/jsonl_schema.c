#include "output/jsonl_schema.h"

#include "geo/areas.h"
#include "output/outcome.h"

#define DEFINE_NAMES(names, count, name_of_value)                                                            \
    static gboolean names(guint value, const char **name)                                                    \
    {                                                                                                        \
        *name = value < (count) ? (name_of_value) : NULL;                                                    \
        return value < (count);                                                                              \
    }

DEFINE_NAMES(rules, mcx_rule_count(), mcx_rule_info(value)->id)
DEFINE_NAMES(severities, MCX_SEVERITY_COUNT, mcx_severity_name(value))
DEFINE_NAMES(services, MCX_SERVICE_COUNT, mcx_service_names(value)->id)
DEFINE_NAMES(roles, MCX_ROLE_COUNT, mcx_role_name(value))
DEFINE_NAMES(relations, MCX_RELATION_COUNT, mcx_relation_name(value))
DEFINE_NAMES(state_kinds, mcx_state_kind_count(), mcx_state_kind_name(value))
DEFINE_NAMES(area_kinds, MCX_AREA_KIND_COUNT, mcx_area_kind_name(value))
DEFINE_NAMES(loss_reasons, MCX_LOSS_COUNT, mcx_loss_infos[value].name)
DEFINE_NAMES(verdicts, MCX_VERDICT_COUNT, mcx_verdict_name(value))

#define ALWAYS(name, type, member, ...)                                                                      \
    name, MCX_KEY_##type, FALSE, G_STRUCT_OFFSET(McxLine, member), __VA_ARGS__
#define OR_NULL(name, type, member, ...)                                                                     \
    name, MCX_KEY_##type, TRUE, G_STRUCT_OFFSET(McxLine, member), __VA_ARGS__

#define TIME OR_NULL("time", TIME, at, "The frame's capture time.")
#define CAPTURE OR_NULL("capture", STRING, at.capture, "The capture, as named on the command line.")
#define FRAME OR_NULL("frame", FRAME, at.frame, "The frame's number in that capture.")
#define SERVICE OR_NULL("service", NAME, service, "The MC service.", services)
#define USER OR_NULL("user", STRING, user, "The MC ID or, while that is unknown, the public user identity.")
#define GROUP OR_NULL("group", STRING, group, "The group ID.")

static const McxJsonKey suspect_keys[] = {
    {ALWAYS("role", NAME, role, "Whose fault it seems to be.", roles)},
    {OR_NULL("address", STRING, address, "That node's IP address.")},
    {OR_NULL("agent", STRING, agent, "Its User-Agent or Server header.")},
    {0},
};

static const McxJsonKey related_keys[] = {
    {CAPTURE},
    {FRAME},
    {ALWAYS("role", NAME, kind, "What that frame is to the finding.", relations)},
    {0},
};

static const McxJsonKey finding_keys[] = {
    {ALWAYS("rule", NAME, rule, "The rule's permanent id.", rules)},
    {ALWAYS("severity", NAME, severity, "The rule's severity.", severities)},
    {TIME},
    {CAPTURE},
    {FRAME},
    {SERVICE},
    {USER},
    {OR_NULL("identity", STRING, identity, "The public user identity that the request was from or for.")},
    {GROUP},
    {ALWAYS("message", STRING, text, "What happened, for a person. Its wording may change.")},
    {OR_NULL("clause", STRING, clause, "The clause of the service's specification.")},
    {"suspect", MCX_KEY_OBJECT, .description = "Where to look.", .members = suspect_keys},
    {ALWAYS("related", LIST, related, "Other frames that bear on it.", .members = related_keys)},
    {0},
};

static const McxJsonKey transition_keys[] = {
    {TIME},
    {CAPTURE},
    {FRAME},
    {SERVICE},
    {USER},
    {ALWAYS("what", NAME, kind, "The piece of state that changed.", state_kinds)},
    {GROUP},
    {OR_NULL("from", STRING, from, "Its value before; null when unknown.")},
    {OR_NULL("to", STRING, to, "Its value afterwards; null when unknown.")},
    {0},
};

static const McxJsonKey area_keys[] = {
    {SERVICE},
    {USER},
    {ALWAYS("kind", NAME, kind, "An emergency alert area or a group area.", area_kinds)},
    {GROUP},
    {ALWAYS("state", STRING, to, "inside or outside.")},
    {OR_NULL("since", TIME, at, "The time of the frame that set the state.")},
    {CAPTURE},
    {FRAME},
    {0},
};

static const McxJsonKey loss_keys[] = {
    {ALWAYS("kind", NAME, kind, "What hid the traffic.", loss_reasons)},
    {ALWAYS("count", COUNT, count, "How often.")},
    {ALWAYS("advice", STRING, text, "For a person: what would open it.")},
    {0},
};

static const McxJsonKey failure_keys[] = {
    {ALWAYS("input", STRING, at.capture, "Its name.")},
    {ALWAYS("cause", STRING, text, "For a person: why.")},
    {0},
};

static const McxJsonKey passed_over_keys[] = {
    {ALWAYS("input", STRING, at.capture, "Its path.")},
    {0},
};

static const McxJsonKey summary_keys[] = {
    {ALWAYS("captures", COUNT, count, "Captures read.")},
    {ALWAYS("frames", COUNT, counters.frames, "Frames in them.")},
    {ALWAYS("sip_messages", COUNT, counters.sip_messages, "SIP messages, counting every copy.")},
    {ALWAYS("mc_messages", COUNT, counters.mc_messages, "Those with an MC body, even a damaged one.")},
    {ALWAYS("users", COUNT, users, "Users in the input, whatever --user chose.")},
    {ALWAYS("errors", COUNT, by_severity[MCX_SEVERITY_ERROR], "Errors reported.")},
    {ALWAYS("warnings", COUNT, by_severity[MCX_SEVERITY_WARNING], "Warnings reported.")},
    {ALWAYS("notes", COUNT, by_severity[MCX_SEVERITY_NOTE], "Notes reported.")},
    {ALWAYS("verdict", NAME, kind, "incomplete: no error or warning, but not all could be checked.",
            verdicts)},
    {ALWAYS("gaps", COUNT, gaps, "Gaps between captures.")},
    {ALWAYS("encrypted_messages", COUNT, counters.encrypted_messages, "MC messages with encrypted values.")},
    {ALWAYS("opaque", LIST, losses, "Traffic that could not be read.", .members = loss_keys)},
    {ALWAYS("failures", LIST, failures, "Inputs that could not be read.", .members = failure_keys)},
    {ALWAYS("passed_over_count", COUNT, passed_over_count, "Entries of folders that are no captures.")},
    {ALWAYS("passed_over", LIST, passed_over,
            "The first " G_STRINGIFY(MCX_MAX_LISTED_PASSED_OVER) " of them.", .members = passed_over_keys)},
    {0},
};

const McxLineInfo mcx_line_infos[MCX_LINE_TYPE_COUNT] = {
    [MCX_LINE_FINDING] = {"finding", "A rule spoke. Findings come as they become known, not in frame order.",
                          finding_keys},
    [MCX_LINE_TRANSITION] = {"transition", "A piece of a user's state changed.", transition_keys},
    [MCX_LINE_AREA] = {"area", "The final state of one known area of one user.", area_keys},
    [MCX_LINE_SUMMARY] = {"summary", "The last line.", summary_keys},
};
