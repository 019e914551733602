/* The protocol mcx: its fields, subtrees and expert items. */
#pragma once

#include <epan/expert.h>
#include <epan/packet.h>

#include "mcx/rule.h"

typedef enum {
    MCX_HF_SERVICE,
    MCX_HF_PROCEDURE,
    MCX_HF_STEP,
    MCX_HF_USER,
    MCX_HF_IDENTITY,
    MCX_HF_GROUP,
    MCX_HF_AREA_STATE_BEFORE,
    MCX_HF_AREA_STATE,
    MCX_HF_CHANGE,
    MCX_HF_CHANGE_FROM,
    MCX_HF_CHANGE_TO,
    MCX_HF_REQUEST_IN,
    MCX_HF_ANSWER_IN,
    MCX_HF_ANSWER_TIME,
    MCX_HF_REACTION_TO,
    MCX_HF_REACTION_IN,
    MCX_HF_REACTION_TIME,
    MCX_HF_CONFIGURATION_IN,
    MCX_HF_AUTHORISATION_IN,
    MCX_HF_STATE_IN,
    MCX_HF_USED_IN,
    MCX_HF_CITED_IN,
    MCX_HF_ELAPSED,
    MCX_HF_EARLIER_CAPTURE,
    MCX_HF_EARLIER_FRAME,
    MCX_HF_FINDING,
    MCX_HF_FINDING_SEVERITY,
    MCX_HF_FINDING_FRAME,
    MCX_HF_FINDING_MESSAGE,
    MCX_HF_FINDING_CLAUSE,
    MCX_HF_FINDING_SUSPECT,
    MCX_HF_FINDING_SUSPECT_ADDRESS,
    MCX_HF_FINDING_SUSPECT_AGENT,
    MCX_HF_FINDING_RELATED,
    MCX_HF_OMITTED,
    MCX_HF_COUNT,
} McxHf;

typedef enum {
    MCX_ETT_ANALYSIS,
    MCX_ETT_CHANGE,
    MCX_ETT_LINK,
    MCX_ETT_FINDING,
    MCX_ETT_SUSPECT,
    MCX_ETT_COUNT,
} McxEtt;

/* What epan calls them. */
typedef struct {
    int protocol;
    int hf[MCX_HF_COUNT];
    int ett[MCX_ETT_COUNT];
    expert_field *rules; /* by McxRule */
    expert_field decode_as;
    expert_field bad_preference;
} McxIds;

extern McxIds mcx_ids;

void mcx_fields_register(void);
