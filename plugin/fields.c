#include "fields.h"

McxIds mcx_ids;

#define FIELD(id, title, name, type, display, strings, blurb)                                                \
    [MCX_HF_##id] = {&mcx_ids.hf[MCX_HF_##id], {title, "mcx." name, type, display, strings, 0, blurb, HFILL}}
#define TEXT(id, title, name, blurb) FIELD(id, title, name, FT_STRING, BASE_NONE, NULL, blurb)
#define SPAN(id, title, name, blurb) FIELD(id, title, name, FT_RELATIVE_TIME, BASE_NONE, NULL, blurb)
#define NUMBER(id, title, name, blurb) FIELD(id, title, name, FT_UINT32, BASE_DEC, NULL, blurb)
/* `mark` is what the packet list draws beside the other frame. */
#define LINK(id, title, name, mark, blurb)                                                                   \
    FIELD(id, title, name, FT_FRAMENUM, BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_##mark), blurb)

static hf_register_info fields[MCX_HF_COUNT] = {
    TEXT(SERVICE, "Service", "service", "mcptt, mcvideo or mcdata"),
    TEXT(PROCEDURE, "Procedure", "procedure", "What the request is for, such as group area notification"),
    TEXT(STEP, "Step", "step", "request, copy, retransmission, answer (the one that counts) or other answer"),
    TEXT(USER, "User", "user", "The MC ID or, if that is never learnt, the public user identity"),
    TEXT(IDENTITY, "SIP identity", "identity", "The public user identity that the request is from or for"),
    TEXT(GROUP, "Group", "group", "The group that the request is about"),
    TEXT(AREA_STATE_BEFORE, "Area state before", "area.state_before",
         "inside, outside or unknown, before this message"),
    TEXT(AREA_STATE, "Area state after", "area.state",
         "inside, outside or unknown, after this message. Only a timely 200 changes it"),
    TEXT(CHANGE, "State change", "change", "The part of the user's state that this message changes"),
    TEXT(CHANGE_FROM, "From", "change.from", "Its value before"),
    TEXT(CHANGE_TO, "To", "change.to", "Its value after"),
    LINK(REQUEST_IN, "Request in", "request_in", REQUEST, "The request that this answers or repeats"),
    LINK(ANSWER_IN, "Answer in", "answer_in", RESPONSE, "The final response that counts"),
    SPAN(ANSWER_TIME, "Answer time", "answer_time", "From the request's first transmission to its answer"),
    LINK(REACTION_TO, "Reaction to", "reaction_to", NONE,
         "The notification or location request that made this due"),
    LINK(REACTION_IN, "Reaction in", "reaction_in", NONE,
         "The affiliation, alert or location report that this made due"),
    SPAN(REACTION_TIME, "Reaction time", "reaction_time", "From a request to the reaction to it"),
    LINK(CONFIGURATION_IN, "Trigger configured in", "configuration_in", NONE,
         "The location configuration that holds the report's trigger"),
    LINK(AUTHORISATION_IN, "Authorised in", "authorisation_in", NONE,
         "The service authorisation that bound the identity"),
    LINK(STATE_IN, "State set in", "state_in", NONE, "The request that set the state as it was before"),
    LINK(USED_IN, "Used in", "used_in", NONE,
         "A later request that rests on this authorisation, configuration or state"),
    LINK(CITED_IN, "Cited in", "cited_in", NONE, "A frame with a finding that rests on this one"),
    SPAN(ELAPSED, "Elapsed", "elapsed", "The time between this frame and the linked one"),
    TEXT(EARLIER_CAPTURE, "Earlier capture", "earlier.capture",
         "The case file's capture that a link or finding leads to"),
    NUMBER(EARLIER_FRAME, "Frame", "earlier.frame", "The frame in that capture"),
    TEXT(FINDING, "Finding", "finding", "The rule's id"),
    TEXT(FINDING_SEVERITY, "Severity", "finding.severity", "error, warning or note"),
    LINK(FINDING_FRAME, "About frame", "finding.frame", NONE, "The frame that the finding is about"),
    TEXT(FINDING_MESSAGE, "Message", "finding.message", "Who did what, and what was due instead"),
    TEXT(FINDING_CLAUSE, "Clause", "finding.clause", "Where the service's specification says so"),
    TEXT(FINDING_SUSPECT, "Suspect", "finding.suspect", "Where to look: server, client or network"),
    TEXT(FINDING_SUSPECT_ADDRESS, "Address", "finding.suspect.address", "The suspect's IP address"),
    TEXT(FINDING_SUSPECT_AGENT, "Agent", "finding.suspect.agent", "Its User-Agent or Server header"),
    LINK(FINDING_RELATED, "Related frame", "finding.related", NONE, "A frame that the finding rests on"),
    NUMBER(OMITTED, "Not shown", "omitted", "How many more links or findings there are than one frame shows"),
};

static ei_register_info describe_rule(McxRule rule)
{
    static const int severities[] = {
        [MCX_SEVERITY_NOTE] = PI_NOTE, [MCX_SEVERITY_WARNING] = PI_WARN, [MCX_SEVERITY_ERROR] = PI_ERROR};
    const McxRuleInfo *info = mcx_rule_info(rule);
    char *name = g_strdelimit(wmem_strdup_printf(wmem_epan_scope(), "mcx.rule.%s", info->id), "-", '_');
    return (ei_register_info){&mcx_ids.rules[rule],
                              {name, PI_PROTOCOL, severities[info->severity], info->title, EXPFILL}};
}

static void register_expert_items(void)
{
    guint count = mcx_rule_count();
    ei_register_info *items = wmem_alloc_array(wmem_epan_scope(), ei_register_info, count + 2);
    mcx_ids.rules = wmem_alloc_array(wmem_epan_scope(), expert_field, count);
    for (McxRule rule = 0; rule < count; rule++)
        items[rule] = describe_rule(rule);
    items[count++] = (ei_register_info){
        &mcx_ids.decode_as,
        {"mcx.decode_as", PI_UNDECODED, PI_NOTE, "MC signalling is not decoded as SIP", EXPFILL}};
    items[count++] = (ei_register_info){
        &mcx_ids.bad_preference,
        {"mcx.bad_preference", PI_UNDECODED, PI_WARN, "An MCX preference is ignored", EXPFILL}};
    for (guint i = 0; i < count; i++)
        *items[i].ids = (expert_field)EI_INIT;
    expert_register_field_array(expert_register_protocol(mcx_ids.protocol), items, (int)count);
}

void mcx_fields_register(void)
{
    mcx_ids.protocol = proto_register_protocol("Mission Critical Services Analysis", "MCX", "mcx");
    for (McxHf field = 0; field < MCX_HF_COUNT; field++)
        mcx_ids.hf[field] = -1;
    proto_register_field_array(mcx_ids.protocol, fields, MCX_HF_COUNT);

    for (McxEtt ett = 0; ett < MCX_ETT_COUNT; ett++) {
        int *id = &mcx_ids.ett[ett];
        *id = -1;
        proto_register_subtree_array(&id, 1);
    }
    register_expert_items();
}
