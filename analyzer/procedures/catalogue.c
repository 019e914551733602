#include "mcx/rule.h"

#include <string.h>

#define C(name) (1U << MCX_CLAUSE_##name)
#define AREAS (C(ALERT_AREA) | C(GROUP_AREA))
#define TO_CLIENT (AREAS | C(CONFIGURATION) | C(LOCATION_REQUEST))
#define AREA_ANSWERS (C(ALERT_AREA_CLIENT) | C(GROUP_AREA_CLIENT))
#define CLIENT_ANSWERS (AREA_ANSWERS | C(CONFIGURATION_CLIENT) | C(LOCATION_REQUEST_CLIENT) | C(REPORT))
#define FROM_CLIENT (C(AFFILIATION) | C(ALERT) | C(AUTHORISATION) | C(REPORT))
#define ANSWERS (CLIENT_ANSWERS | C(AFFILIATION) | C(ALERT) | C(AUTHORISATION))
#define BODIES (C(INFO_BODY) | C(LOCATION_BODY))

#define AN_ERROR MCX_SEVERITY_ERROR
#define A_WARNING MCX_SEVERITY_WARNING
#define A_NOTE MCX_SEVERITY_NOTE

static const char addressing[] = "Addressing";
static const char headers[] = "Headers";
static const char notifications[] = "Area notifications";
static const char answers[] = "Answers";
static const char reaction[] = "The client's reaction";
static const char alerts[] = "Alerts";
static const char location[] = "Location";
static const char position[] = "Position against area";
static const char bodies[] = "Bodies and captures";

/* clang-format off */
static const McxRuleInfo rules[MCX_RULE_COUNT] = {
    [MCX_RULE_REQUEST_URI_IS_GROUP] = {"request-uri-is-group", AN_ERROR, AREAS, addressing,
        "The request is addressed to the group",
        "A notification goes to a public user identity of its target. This one is addressed to the group ID "
        "in its own body.",
        "The server builds the Request-URI from the wrong field of the notification.",
        "Ask the server's vendor to address the identity that the user authorised with."},
    [MCX_RULE_REQUEST_URI_IS_MC_ID] = {"request-uri-is-mc-id", AN_ERROR, TO_CLIENT, addressing,
        "The request is addressed to the MC ID",
        "The SIP core routes on public user identities, so the server must address one that is bound to the "
        "target. This request names the MC ID, and either the user is bound to other identities or the "
        "answer was 404 or 604.",
        "The server follows an early text of the clause, which said to use the MC ID. That only works where "
        "the two identities are the same.",
        "Compare the Request-URI with the identity in the user's authorisation, and see what the core answered."},
    [MCX_RULE_REQUEST_URI_UNVERIFIED] = {"request-uri-unverified", A_WARNING, TO_CLIENT, addressing,
        "The request is addressed to the MC ID, which may be routable here",
        "The server must address a public user identity. This request names the MC ID, but no authorisation "
        "shows whether the two differ. Raised once for a user, and not when the client has already sent "
        "from that identity.",
        "The capture began after the user logged on, or the token is encrypted.",
        "Add a capture of the log-on. If the network uses one URI for both, ignore this rule."},
    [MCX_RULE_REQUEST_URI_OTHER_USER] = {"request-uri-other-user", AN_ERROR, TO_CLIENT, addressing,
        "The request goes to another user's device",
        "The addressed identity must belong to the target. It is bound to somebody else, and the captures "
        "have no gap since that authorisation.",
        "A pool radio changed hands, and the server kept its old binding.",
        "Follow both users' log-ons and log-offs with --user."},
    [MCX_RULE_REQUEST_URI_UNBOUND] = {"request-uri-unbound", A_WARNING, TO_CLIENT, addressing,
        "The request goes to an identity that the user did not authorise with",
        "The addressed identity must be bound to the target. The target has bindings, and this is none of them.",
        "The server holds a stale binding, or the user has a second device whose log-on was not captured.",
        "List the user's bindings on the server, and the identities of their registration."},

    [MCX_RULE_ACCEPT_CONTACT_SERVICE_TAG] = {"accept-contact-service-tag", AN_ERROR, AREAS, headers,
        "Accept-Contact does not require the service's feature tag",
        "An area notification carries an Accept-Contact value with the service's feature tag, such as "
        "+g.3gpp.mcptt, and both require and explicit.",
        "The server sends only the ICSI, drops one of the two parameters, or uses another service's tag.",
        "If the capture is behind a border controller, compare with the request as the server sent it."},
    [MCX_RULE_ACCEPT_CONTACT_ICSI] = {"accept-contact-icsi", AN_ERROR, TO_CLIENT | C(ALERT), headers,
        "Accept-Contact does not require the service's ICSI",
        "Area notifications, location Configurations and Requests, and alerts carry an Accept-Contact value "
        "whose +g.3gpp.icsi-ref names the service, with both require and explicit.",
        "The sender gives only the feature tag, drops one of the two parameters, or names another service.",
        "If the capture is behind a border controller, compare with the request as it was sent."},
    [MCX_RULE_ASSERTED_IDENTITY] = {"asserted-identity", AN_ERROR, AREAS | C(CONFIGURATION), headers,
        "P-Asserted-Identity does not name the participating function",
        "Area notifications and location Configurations assert the participating function's identity, not "
        "the target's or the group's. Its absence counts only where no proxy can have removed it.",
        "The server leaves the header out, or copies it from another request.",
        "After a Configuration, see where the client sends its Reports: it takes the address from this header."},
    [MCX_RULE_SERVICE_HEADER] = {"service-header", AN_ERROR, TO_CLIENT | C(ALERT), headers,
        "The service header is missing or names another service",
        "A server names the service's ICSI in P-Asserted-Service, and a client in P-Preferred-Service. "
        "Its absence counts only where no proxy can have removed it.",
        "The sender leaves the header out, or uses MCPTT's ICSI for every service.",
        "See whether the core still routes the request to the right application server or client."},
    [MCX_RULE_SERVICE_HEADER_SPELLING] = {"service-header-spelling", A_NOTE, TO_CLIENT | C(ALERT), headers,
        "The service header is spelt P-Asserted-Service-Id",
        "RFC 6050 names the header P-Asserted-Service. The other spelling is accepted in its place.",
        "The sender copies a misspelling that stands in the 3GPP clauses.",
        "See whether the core and the receiver understand the header."},

    [MCX_RULE_TARGET_MISSING] = {"target-missing", AN_ERROR, AREAS | C(ALERT), notifications,
        "The info body names no target",
        "The info body's request-uri holds the user's MC ID in an area notification, and the group in an "
        "alert. Here it is absent or empty.",
        "The sender relies on the SIP Request-URI alone.",
        "See whether the receiver acted on the request all the same."},
    [MCX_RULE_TARGET_REPEATED] = {"target-repeated", AN_ERROR, AREAS, notifications,
        "The info body has two request-uri elements",
        "request-uri occurs once, with the user's MC ID. The value that is not the group is taken as the "
        "target, or else the first.",
        "The server follows an early text of the clause, which put the group there too.",
        "Ask the server's vendor to give the group in associated-group-id only."},
    [MCX_RULE_TARGET_IS_GROUP] = {"target-is-group", AN_ERROR, AREAS, notifications,
        "The info body's target is a group",
        "request-uri holds the user's MC ID. Here it holds the notification's own group, or a group seen "
        "earlier.",
        "The server follows an early text of the clause, and the group overwrote the user.",
        "Ask the server's vendor to give the group in associated-group-id only."},
    [MCX_RULE_GROUP_MISSING] = {"group-missing", AN_ERROR, C(GROUP_AREA), notifications,
        "A group area notification names no group",
        "group-geo-area-ind comes with associated-group-id. For an alert area that element is optional.",
        "The server builds both kinds of notification alike, or puts the group in request-uri.",
        "See whether the area is tied to a group in the server's settings."},
    [MCX_RULE_AREA_REPEAT] = {"area-repeat", A_WARNING, AREAS, notifications,
        "The server repeats what the client has acknowledged",
        "On a 200 the server records that the client knows. This notification names a group, repeats the "
        "recorded state, and goes to the identity that acknowledged it, with no authorisation in between.",
        "The server lost the 200 or restarted, or the opposite notification was not captured.",
        "Look for a gap in the captures, and for a restart in the server's log."},

    [MCX_RULE_ACK_MISSING] = {"ack-missing", AN_ERROR, ANSWERS, answers,
        "A request was never answered",
        "A final response must reach the sender within --ack-timeout, or four times that when the first "
        "retransmission came after 1.5 to 2.5 s, as on a radio leg. This holds for area notifications, "
        "location messages, alerts, affiliation and authorisation.",
        "The receiver is out of coverage or ignores the request, or a proxy loses the request or its answer.",
        "Capture nearer the receiver, and see how far the request and any answer get."},
    [MCX_RULE_ACK_UNSEEN] = {"ack-unseen", A_WARNING, ANSWERS, answers,
        "No answer shows, but the capture may have missed it",
        "An answer was due and none shows. Either the capture is blind to the peer and the sender did not "
        "keep retransmitting, or the captures end after 4 s or more of waiting.",
        "Encrypted ESP or TLS, lost packets, a tap on one direction only, or a capture stopped early.",
        "Capture both directions for longer, or give the keys with -o."},
    [MCX_RULE_ACK_LATE] = {"ack-late", A_NOTE, ANSWERS, answers,
        "The answer came after the timeout",
        "An answer counts only within the timeout. A later one changes no state.",
        "The receiver was out of coverage or overloaded, or a proxy gave up and answered 408.",
        "If this network's SIP timers are longer, raise --ack-timeout."},
    [MCX_RULE_ACK_REJECTED] = {"ack-rejected", AN_ERROR, CLIENT_ANSWERS, answers,
        "A server's request was rejected",
        "The client accepts area notifications and location messages with 200. This one got 3xx to 6xx, so "
        "it took no effect. A 401 or 407 challenge is no rejection.",
        "From the core, 404 means that it cannot route the identity, and 408 or 480 that it cannot reach "
        "the client. From the client, 400, 403 or 415 mean that it does not accept the request.",
        "See who answered, and whether the user was registered at that time."},
    [MCX_RULE_ACK_NOT_200] = {"ack-not-200", AN_ERROR, AREA_ANSWERS, answers,
        "An area notification was accepted, but not with 200",
        "The client answers an area notification with 200. On any other 2xx the server records nothing.",
        "The client answers every MESSAGE with 202, or a message store accepted it on the client's behalf.",
        "See who answered, and whether the server sends the notification again."},
    [MCX_RULE_REQUEST_REFUSED] = {"request-refused", A_WARNING, FROM_CLIENT | C(CONFIGURATION) | C(LOCATION_REQUEST), answers,
        "A client's request was refused",
        "An alert, Report, affiliation or authorisation normally succeeds. This one got 3xx to 6xx, which "
        "may be the right answer. A 401 or 407 challenge is no refusal.",
        "The user lacks a right or a membership, the token has expired, or the server does not know the user.",
        "Read the MC code in the Warning header, and compare with the user's profile and the group's document."},

    [MCX_RULE_AFFILIATION_MISSING] = {"affiliation-missing", AN_ERROR, C(GROUP_AREA_CLIENT), reaction,
        "The client did not join the group on entering its area",
        "A client that is not affiliated and accepts the entry to a group's area sends a PUBLISH that lists "
        "the group, by --reaction-timeout after its answer.",
        "The client answers 200 to any MESSAGE without knowing group-geo-area-ind, or does not know the group.",
        "See whether the group is in the user's profile, and whether a PUBLISH came later."},
    [MCX_RULE_DEAFFILIATION_MISSING] = {"deaffiliation-missing", AN_ERROR, C(GROUP_AREA_CLIENT), reaction,
        "The client stayed in the group on leaving its area",
        "A client that is affiliated and accepts the exit from a group's area sends a PUBLISH without the "
        "group, or with Expires: 0, by --reaction-timeout after its answer.",
        "The client acts on entries only, or waits for a call on the group to end.",
        "See whether a PUBLISH came later, and whether a call was going on."},
    [MCX_RULE_AFFILIATION_UNCONFIRMED] = {"affiliation-unconfirmed", A_WARNING, C(GROUP_AREA_CLIENT), reaction,
        "No affiliation change followed, and the earlier state is unknown",
        "A client joins or leaves the group when it accepts a group area notification. No such PUBLISH "
        "followed, but the captures do not show whether it had anything to change.",
        "The capture began after the user's last affiliation, or has a gap since.",
        "Add a capture of the user's last affiliation PUBLISH or NOTIFY."},
    [MCX_RULE_ALERT_MISSING] = {"alert-missing", A_WARNING, C(ALERT_AREA_CLIENT), reaction,
        "The client raised no alert on entering an alert area",
        "A client that accepts the entry to an alert area raises an alert, by MESSAGE or INVITE, by "
        "--reaction-timeout after its answer, unless it is already in the emergency state.",
        "The client ignores emergency-alert-area-ind. It is excused if it was in emergency before the capture "
        "began, if the user may not raise alerts, or if the group is for preconfigured use only.",
        "Check the right to raise alerts in the user's profile, and look for an earlier alert."},
    [MCX_RULE_ALERT_WRONG_GROUP] = {"alert-wrong-group", A_WARNING, C(ALERT_AREA_CLIENT), reaction,
        "The alert went to another group than the area's",
        "When the notification names a group, the alert goes to that group. The first alert after it names "
        "a group of no pending notification.",
        "The client uses the alert group of its profile, or the user pressed the button just then.",
        "Compare with the EmergencyAlert entry in the user's profile."},

    [MCX_RULE_ALERT_REQUEST_URI] = {"alert-request-uri", AN_ERROR, C(ALERT), alerts,
        "An alert is not addressed to the participating function",
        "An alert's Request-URI is the participating function's identity. Here it is the group, or the sender.",
        "The client addresses the alert like an ordinary SIP message to the group.",
        "Check the participating function's identity in the client's settings."},
    [MCX_RULE_ALERT_CLIENT_ID_MISSING] = {"alert-client-id-missing", AN_ERROR, C(ALERT), alerts,
        "An alert has no client ID",
        "An alert's info body holds the client ID, by which the server checks the affiliation and the client "
        "knows its receipt.",
        "The client sends its ID in authorisations only.",
        "See whether the server accepted the alert and sent a receipt."},
    [MCX_RULE_ALERT_LOCATION_MISSING] = {"alert-location-missing", AN_ERROR, C(ALERT), alerts,
        "An alert has no location",
        "An alert carries a location body with a Report, so that helpers know where the user is.",
        "The client has no position fix and leaves the whole body out.",
        "See whether this client sends Reports at other times."},

    [MCX_RULE_TRIGGER_ID_MISSING] = {"trigger-id-missing", AN_ERROR, C(CONFIGURATION), location,
        "A trigger has no TriggerId",
        "Each trigger in a Configuration has a TriggerId, which the client cites when it fires.",
        "The server's template leaves the attribute out, or misspells it.",
        "See whether the client reports on this trigger at all."},
    [MCX_RULE_TRIGGER_ID_DUPLICATE] = {"trigger-id-duplicate", AN_ERROR, C(CONFIGURATION), location,
        "Two triggers share a TriggerId",
        "TriggerIds differ within one set of criteria. The parts of an adaptive trigger may share theirs.",
        "The server's template uses one fixed value.",
        "See which of the two triggers the client's Reports follow."},
    [MCX_RULE_TRIGGER_ID_UNKNOWN] = {"trigger-id-unknown", A_WARNING, C(REPORT), location,
        "A Report cites a trigger that is not configured",
        "A Report cites triggers of the active configuration, or of one that awaits its answer. Checked only "
        "once a full configuration has been seen.",
        "The client keeps old triggers after a full Configuration, or a Configuration was not captured.",
        "Look for the TriggerId in earlier Configurations, and for a gap in the captures."},
    [MCX_RULE_REQUEST_ID_MISSING] = {"request-id-missing", AN_ERROR, C(LOCATION_REQUEST), location,
        "A location Request has no RequestId",
        "A Request has a RequestId, or RequestID, which the Report repeats.",
        "The server leaves the attribute out or empty.",
        "See whether a Report followed all the same."},
    [MCX_RULE_REQUEST_ID_REUSED] = {"request-id-reused", AN_ERROR, C(LOCATION_REQUEST), location,
        "A RequestId is used again",
        "Each Request has its own RequestId. This one repeats one of the last 64 to the same identity, with "
        "no authorisation and no gap in between.",
        "The server uses a fixed value, or each node of a cluster counts by itself.",
        "Compare the senders of the two Requests."},
    [MCX_RULE_REPORT_MISSING] = {"report-missing", AN_ERROR, C(LOCATION_REQUEST_CLIENT), location,
        "A location Request brought no Report",
        "A client that accepts a Request sends a Report whose ReportID is the RequestId, in any SIP request, "
        "by --reaction-timeout after its answer.",
        "The client has no position fix, leaves ReportID out, or waits for its minimum interval.",
        "Look for a Report without that ID soon after the Request."},
    [MCX_RULE_REPORT_TOO_SOON] = {"report-too-soon", A_WARNING, C(REPORT), location,
        "Reports come faster than configured",
        "Triggered Reports are at least minimumIntervalLength apart, give or take 1 s. Emergency Reports and "
        "answers to a Request are exempt.",
        "The client keeps a timer for each trigger, or the network delayed the earlier Report.",
        "See whether it happens again, and on which triggers."},
    [MCX_RULE_REPORT_OVERDUE] = {"report-overdue", A_WARNING, C(REPORT), location,
        "Periodic Reports have stopped",
        "With PeriodicReport active, a Report comes within the longer of the period and the minimum interval, "
        "plus --reaction-timeout. Raised once for each silence, and not after a log-off, across a gap, or "
        "when the capture is blind.",
        "The client lost coverage or its position fix, was switched off, or restarted.",
        "See where the user was last, and whether the client sent anything else afterwards."},

    [MCX_RULE_NOTIFICATION_EXPECTED] = {"notification-expected", A_WARNING, AREAS, position,
        "The user crossed a border and was not notified",
        "When two successive positions cross the border of an area given with --areas, a notification of "
        "that direction comes between the first and --reaction-timeout after the second.",
        "The server's area differs from the given one, or it has criteria of its own: functional alias, "
        "ongoing emergency, speed or heading.",
        "Compare the server's area and criteria with the values in the message."},
    [MCX_RULE_NOTIFICATION_UNEXPECTED] = {"notification-unexpected", A_WARNING, AREAS, position,
        "A notification contradicts the user's position",
        "A notification agrees with the user's position against the areas given with --areas. This one "
        "contradicts a position at most --reaction-timeout old, and no Report in that time after it bears it out.",
        "The server's area differs from the given one, it has another source of positions, or it has criteria "
        "of its own.",
        "Compare the server's area and criteria with the values in the message."},

    [MCX_RULE_BODY_MALFORMED] = {"body-malformed", AN_ERROR, BODIES, bodies,
        "An MC body is not well-formed XML",
        "An MC body is well-formed XML. Its fields up to the fault are shown, and no other rule judges the request.",
        "The sender joins strings without escaping them, or gives a wrong Content-Length.",
        "Look at the line and column in the message."},
    [MCX_RULE_BODY_WRONG_TYPE] = {"body-wrong-type", AN_ERROR, BODIES, bodies,
        "A body's root element does not fit its media type",
        "Each MC media type has its own root element. A body with another type's root is read by its root.",
        "The sender uses one Content-Type for all services, or swaps two MIME parts' headers.",
        "See whether the receiver answered 415, or ignored the body."},
    [MCX_RULE_VALUE_INVALID] = {"value-invalid", AN_ERROR, BODIES, bodies,
        "A value cannot be read",
        "Each value fits its element's type and range. One that does not changes no state.",
        "The sender writes a word for a boolean, or a coordinate in another coding.",
        "Compare the value with its element's type in the field reference."},
    [MCX_RULE_BODY_DIALECT] = {"body-dialect", A_NOTE, BODIES, bodies,
        "A body departs from the schema but can be read",
        "Bodies follow the schema. This one does not, but its meaning is plain. Raised once for each sender "
        "and kind of departure.",
        "No namespace, a missing wrapper element, TRUE, decimal degrees, an element outside anyExt, a "
        "near-miss media type, stray bytes around the XML, and the others that the field reference lists.",
        "If the receiver validates strictly, this may be why it ignores the body."},
    [MCX_RULE_BODY_UNREADABLE] = {"body-unreadable", A_NOTE, BODIES, bodies,
        "Part of a body is encrypted or was not captured",
        "The rules need to read the body. Those that need the hidden part stay silent.",
        "XML confidentiality protection is on, or the capture has a snap length.",
        "Capture whole packets (-s 0), or repeat the test with protection off."},
    [MCX_RULE_LIMIT_EXCEEDED] = {"limit-exceeded", A_WARNING, 0, bodies,
        "A limit of this program was hit",
        "Input stays within the limits of size, depth and count that the manual states. What lies beyond "
        "is not checked.",
        "A faulty or hostile sender, a routing loop, or a capture of a very large network.",
        "Look at the frame. Split a very large capture by user or by time."},
    [MCX_RULE_CAPTURE_DAMAGED] = {"capture-damaged", A_NOTE, 0, bodies,
        "A capture is cut short, or its clock is wrong",
        "A capture ends on a whole packet, its clock runs forward, and it agrees with the other captures' "
        "clocks to within 1 s. What could be read counts.",
        "The file was copied while it was being written, or a probe's clock is not synchronised.",
        "Copy the file again, or correct the clock with --shift."},
    [MCX_RULE_NOTHING_TO_CHECK] = {"nothing-to-check", A_NOTE, 0, bodies,
        "There was nothing to check",
        "The input holds SIP with MC bodies, and with --user some of them concern that user. Without any, the "
        "absence of findings is no pass.",
        "The wrong interface or capture filter, or SIP hidden in ESP or TLS.",
        "Read what the message says was seen instead."},
    [MCX_RULE_UNDECIDED] = {"undecided", A_NOTE, ANSWERS | AREAS, bodies,
        "A check could not be decided",
        "An answer or a reaction was still due when the captures ended, or while they were blind to the peer.",
        "The capture was stopped too soon, has a gap, or holds traffic that cannot be read.",
        "Add the capture that follows. With --case, that settles it."},
};
/* clang-format on */

const McxRuleInfo *mcx_rule_info(McxRule rule)
{
    return &rules[rule];
}

McxRule mcx_rule_from_id(const char *id)
{
    McxRule rule = 0;
    while (rule < MCX_RULE_COUNT && strcmp(rules[rule].id, id) != 0)
        rule++;
    return rule;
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
