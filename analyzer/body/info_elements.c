/* The info bodies: TS 24.379 F.1, TS 24.281 F.1, TS 24.282 D.1. */
#include "body/elements.h"

/* Where the schema puts an element, and whether it wraps the value. */
#define PLAIN MCX_ELEMENT
#define WRAPPED(name, type, ...) MCX_ELEMENT(name, type, __VA_ARGS__, .wrapped = MCX_ALL)
#define EXTENSION(name, type, ...) MCX_ELEMENT(name, type, __VA_ARGS__, .extension = MCX_ALL)
#define WRAPPED_EXTENSION(name, type, ...) EXTENSION(name, type, __VA_ARGS__, .wrapped = MCX_ALL)

const McxElementDef mcx_info_elements[] = {
    PLAIN("*info", NONE, "Info body", MCX_ELEM_ROOT),
    PLAIN("*-Params", NONE, "Parameters", MCX_ELEM_PARAMETERS),
    PLAIN("*URI", URI, "URI", MCX_ELEM_VALUE),
    PLAIN("*String", STRING, "String", MCX_ELEM_VALUE),
    PLAIN("*Boolean", BOOLEAN, "Boolean", MCX_ELEM_VALUE),

    /* Who and what the message is about */
    WRAPPED("*-access-token", TOKEN, "Access token", MCX_ELEM_TOKEN),
    WRAPPED("*-request-uri", URI, "Request URI", MCX_ELEM_REQUEST_URI),
    WRAPPED("*-calling-user-id", URI, "Calling user ID", MCX_ELEM_CALLING_USER),
    WRAPPED("*-called-party-id", URI, "Called party ID"),
    WRAPPED("*-calling-group-id", URI, "Calling group ID", MCX_ELEM_CALLING_GROUP),
    WRAPPED("*-client-id", STRING, "Client ID", MCX_ELEM_CLIENT_ID),
    PLAIN("session-type", STRING, "Session type", MCX_ELEM_SESSION_TYPE, .only = MCX_PV),
    PLAIN("request-type", STRING, "Request type", MCX_ELEM_REQUEST_TYPE, .extension = MCX_PV),
    EXTENSION("response-type", STRING, "Response type"),
    WRAPPED_EXTENSION("req-type", STRING, "Request type (open list)", MCX_ELEM_REQUEST_TYPE, .only = MCX_PV),
    WRAPPED_EXTENSION("resp-type", STRING, "Response type (open list)", .only = MCX_PV),
    PLAIN("multiple-devices-ind", BOOLEAN, "Authorised on several clients", .wrapped = MCX_ALL,
          .extension = MCX_PD),
    PLAIN("gw-*-usage", BOOLEAN, "Uses a gateway UE"),

    /* Areas */
    EXTENSION("emergency-alert-area-ind", BOOLEAN, "Emergency alert area", MCX_ELEM_ALERT_AREA,
              .values = "entered|left"),
    EXTENSION("group-geo-area-ind", BOOLEAN, "Group geographic area", MCX_ELEM_GROUP_AREA,
              .values = "entered|left"),
    PLAIN("associated-group-id", URI, "Associated group ID", MCX_ELEM_ASSOCIATED_GROUP,
          .flags = MCX_DEF_EITHER_FORM, .extension = MCX_D),

    /* Emergencies and alerts */
    WRAPPED("alert-ind", BOOLEAN, "Emergency alert", MCX_ELEM_ALERT, .values = "raised|cancelled, or none"),
    PLAIN("alert-ind-rcvd", BOOLEAN, "Alert received", MCX_ELEM_ALERT_RECEIVED, .wrapped = MCX_PV,
          .extension = MCX_D),
    PLAIN("emergency-ind", BOOLEAN, "Emergency", MCX_ELEM_EMERGENCY, .wrapped = MCX_PV, .extension = MCX_D),
    EXTENSION("emergency-ind-rcvd", BOOLEAN, "Emergency cancellation received", .only = MCX_PD,
              .wrapped = MCX_P),
    PLAIN("imminentperil-ind", BOOLEAN, "Imminent peril", MCX_ELEM_IMMINENT_PERIL, .wrapped = MCX_PV,
          .extension = MCX_D),
    WRAPPED("originated-by", URI, "Alert originated by", MCX_ELEM_ORIGINATED_BY),
    PLAIN("mc-org", STRING, "Organisation", .extension = MCX_D),

    /* Calls */
    WRAPPED("required", BOOLEAN, "Has required members", .only = MCX_PV),
    PLAIN("broadcast-ind", BOOLEAN, "Broadcast call", .only = MCX_PV),
    PLAIN("floor-state", STRING, "Floor state", .only = MCX_P),
    EXTENSION("ambient-listening-type", STRING, "Ambient listening type", .only = MCX_P),
    EXTENSION("release-reason", STRING, "Release reason", .only = MCX_PV),
    EXTENSION("urgency-ind", STRING, "Call-back urgency", .only = MCX_P),
    EXTENSION("time-of-request", TIME, "Time of the call-back request", .only = MCX_P),
    EXTENSION("selected-group-change-outcome", STRING, "Outcome of the group change", .only = MCX_PV),
    EXTENSION("affiliation-required", BOOLEAN, "Affiliation required", .only = MCX_PV),
    EXTENSION("user-requested-priority", UNSIGNED, "Requested priority"),
    EXTENSION("used-priority", UNSIGNED, "Used priority", .only = MCX_PD),
    WRAPPED_EXTENSION("non-acknowledged-user", URI, "User who did not answer", .only = MCX_P),
    EXTENSION("end-to-end-security", BOOLEAN, "End-to-end security"),

    /* Remotely initiated calls */
    WRAPPED_EXTENSION("remotely-initiated-call-request-ind", BOOLEAN, "Remotely initiated", .only = MCX_P),
    EXTENSION("remotely-initiated-call-outcome", STRING, "Outcome of the remote call", .only = MCX_P),
    EXTENSION("notify-remote-user", BOOLEAN, "Notify the remote user", .only = MCX_P),
    EXTENSION("ric-app-level-priority", STRING, "Priority of the remote call", .only = MCX_P),
    EXTENSION("ric-commencement-mode", STRING, "Commencement mode of the remote call", .only = MCX_P),

    /* Functional aliases */
    WRAPPED_EXTENSION("functional-alias-URI", URI, "Functional alias", MCX_ELEM_ALIAS),
    WRAPPED_EXTENSION("called-functional-alias-URI", URI, "Called functional alias", .only = MCX_PD),
    WRAPPED_EXTENSION("connected-functional-alias-URI", URI, "Connected functional alias", .only = MCX_P),
    WRAPPED_EXTENSION("location-of-functional-alias-URI", URI, "Functional alias to locate"),
    EXTENSION("call-to-functional-alias-ind", BOOLEAN, "Call to a functional alias"),
    EXTENSION("binding-ind", BOOLEAN, "Alias binding", .values = "bind|unbind"),
    EXTENSION("binding-fa-uri", URI, "Functional alias to bind"),
    EXTENSION("unbinding-fa-uri", URI, "Functional alias to unbind"),

    /* Transfer and forwarding */
    EXTENSION("call-transfer-ind", BOOLEAN, "Transferred call", .only = MCX_P),
    EXTENSION("transfer-announced-ind", BOOLEAN, "Announced transfer", .only = MCX_P),
    EXTENSION("transfer-call-outcome", STRING, "Outcome of the transfer", .only = MCX_P),
    EXTENSION("replaces-header-value", STRING, "Dialog to replace", .only = MCX_P),
    EXTENSION("call-forwarding-ind", BOOLEAN, "Forwarded call", .only = MCX_P),
    EXTENSION("forwarding-call-outcome", STRING, "Outcome of the forwarding", .only = MCX_P),
    EXTENSION("forwarding-reason", STRING, "Forwarding reason"),
    EXTENSION("forwarding-sequence-number", UNSIGNED, "Forwarding sequence number", .only = MCX_P),
    EXTENSION("forwarding-immediate-list", NONE, "Users who forwarded at once", .only = MCX_P),
    EXTENSION("forwarding-other-list", NONE, "Other users who forwarded", .only = MCX_P),
    EXTENSION("forwarded-by-*-id", URI, "Forwarded by user", .only = MCX_P),
    EXTENSION("forwarded-by-functional-alias", URI, "Forwarded by functional alias", .only = MCX_P),
    EXTENSION("forwarding-target-id", URI, "Forwarding target"),
    EXTENSION("forwarding-target-orig-id", URI, "Original forwarding target", .only = MCX_P),
    EXTENSION("forwarding-target-is-functional-alias", BOOLEAN, "Forwarding target is an alias",
              .only = MCX_P),

    /* Ad hoc groups. Each service spells the criteria in its own way. */
    EXTENSION("call-participants-criterias", STRING, "Participant criteria", .only = MCX_P),
    EXTENSION("call-participants-criteria", STRING, "Participant criteria", .only = MCX_V),
    EXTENSION("comn-participants-criteria", STRING, "Participant criteria", .only = MCX_D),
    EXTENSION("preconfigured-group-id", URI, "Preconfigured group ID"),
    EXTENSION("adhoc-grp-emg-alert-grp-ind", BOOLEAN, "Uses an ad hoc alert's group"),
    EXTENSION("adhoc-alert-ind", BOOLEAN, "Ad hoc alert"),
    EXTENSION("adhoc-alert-ind-rcvd", BOOLEAN, "Ad hoc alert received"),
    EXTENSION("adhoc-emergency-ind", BOOLEAN, "Ad hoc emergency"),
    EXTENSION("adhoc-emergency-ind-rcvd", BOOLEAN, "Ad hoc emergency received", .only = MCX_P),
    EXTENSION("adhoc-additional-information", STRING, "Ad hoc additional information"),
    EXTENSION("adhoc-alert-participant-list", NONE, "Users alerted"),
    EXTENSION("adhoc-alert-participant-not-ack-list", NONE, "Alerted users who did not answer"),

    /* Lists */
    PLAIN("entry", NONE, "Entry"),
    PLAIN("uri-entry", URI, "Entry URI"),
    PLAIN("display-name", STRING, "Display name"),

    /* Migration and profiles */
    WRAPPED_EXTENSION("migration-auth-result", BOOLEAN, "Migration authorised"),
    WRAPPED_EXTENSION("partner-*-id", URI, "ID in the partner system"),
    WRAPPED_EXTENSION("primary-*-id", URI, "ID in the primary system"),
    EXTENSION("selected-user-profile-index", NONE, "Selected user profile"),
    PLAIN("user-profile-index", UNSIGNED, "User profile index"),

    /* Keys. The inner PrivateCallKMSURI stands outside anyExt, so the definition cannot demand it. */
    PLAIN("MKFC-GKTPs", KEY, "Group key transport payloads", .only = MCX_PV, .field = "mkfc_gktps"),
    PLAIN("GKTP", KEY, "Group key transport payload", .flags = MCX_DEF_ANY_NAMESPACE, .only = MCX_PV),
    PLAIN("PrivateCallKMSURI", NONE, "Key server for private calls", .only = MCX_P,
          .field = "private_call_kms_uri"),

    /* Video */
    WRAPPED("video-pull-url", URI, "Video to pull", .only = MCX_V),
    EXTENSION("video-push-url", URI, "Where to push video", .only = MCX_V),
    EXTENSION("ambient-viewing-type", STRING, "Ambient viewing type", .only = MCX_V),

    /* Data */
    WRAPPED("*-controller-psi", URI, "Controlling function", .only = MCX_D),
    EXTENSION("*-communication-state", STRING, "Communication state", .only = MCX_D),
    EXTENSION("pre-established-session-ind", BOOLEAN, "Pre-established session", .only = MCX_D),
    EXTENSION("application-data", STRING, "Application data", .only = MCX_D),
    EXTENSION("store-all-private-comms-in-msgstore", BOOLEAN, "Store all private messages", .only = MCX_D),
    EXTENSION("store-all-group-comms-in-msgstore", BOOLEAN, "Store all group messages", .only = MCX_D),
    EXTENSION("store-specific-private-comms-in-msgstore", STRING, "Store some private messages",
              .only = MCX_D),
    EXTENSION("store-specific-group-comms-in-msgstore", STRING, "Store some group messages", .only = MCX_D),
    {0},
};
