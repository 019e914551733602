/* TS 24.379 4.4.2, TS 24.281 4.4.2, TS 24.282 4.9.2, in our own words. */
#include "body/warning.h"

/* MCData's codes about size, target, file and session, which share one description here. */
#define FIRST_DATA_CODE 202
#define LAST_DATA_CODE 227

static const struct {
    guint8 codes[MCX_SERVICE_COUNT - 1]; /* MCPTT, MCVideo, MCData; 0 where the service has none */
    const char *meaning;
} warnings[] = {
    {{100, 100, 0}, "function not allowed, for the reason given"},
    {{101, 101, 101}, "service authorisation failed"},
    {{102, 102, 102}, "too many simultaneous affiliations"},
    {{103, 103, 0}, "too many simultaneous group calls"},
    {{104, 104, 104}, "no conference focus is assigned"},
    {{105, 105, 0}, "no subscription is allowed in a broadcast call"},
    {{106, 106, 0}, "the user may not join this chat group"},
    {{107, 107, 0}, "the user may not make private calls"},
    {{108, 108, 0}, "the user may not make chat group calls"},
    {{109, 109, 0}, "the user may not make prearranged group calls"},
    {{110, 110, 110}, "the invited user declined"},
    {{111, 111, 0}, "the call went ahead without all required members"},
    {{112, 112, 0}, "the call was given up for lack of required members"},
    {{113, 113, 113}, "the group document does not exist"},
    {{114, 114, 114}, "the group document could not be fetched"},
    {{115, 115, 115}, "the group is disabled"},
    {{116, 116, 116}, "the user is not a member of the group"},
    {{117, 117, 0}, "the group is a prearranged group"},
    {{118, 118, 0}, "the group is a chat group"},
    {{119, 119, 0}, "the user may not start this group call"},
    {{120, 120, 120}, "the user is not affiliated to the group"},
    {{121, 121, 0}, "the user may not join this call"},
    {{122, 122, 0}, "the call has too many participants"},
    {{123, 123, 0}, "the session already exists"},
    {{124, 124, 0}, "too many simultaneous private calls"},
    {{125, 125, 0}, "the user may not use automatic commencement"},
    {{126, 126, 0}, "the user may not use manual commencement"},
    {{127, 127, 0}, "the called user may not receive private calls"},
    {{128, 128, 0}, "a conference focus is already assigned"},
    {{136, 0, 136}, "the MIKEY-SAKKE message failed authentication"},
    {{137, 137, 137}, "the group call does not exist"},
    {{138, 138, 138}, "no subscription to conference events is allowed"},
    {{139, 139, 139}, "the signature check failed"},
    {{140, 140, 140}, "the XML content could not be decrypted"},
    {{141, 141, 141}, "the participating function does not know the user"},
    {{142, 142, 142}, "the controlling function could not be found"},
    {{143, 143, 0}, "the user may not force an automatic answer"},
    {{144, 144, 0}, "the user may not call this user"},
    {{145, 145, 145}, "the called party could not be identified"},
    {{146, 146, 0}, "the called user's settings are unknown"},
    {{147, 147, 0}, "the user may make a temporary group call"},
    {{148, 148, 148}, "the group has been regrouped"},
    {{149, 149, 149}, "a SIP INFO request will follow"},
    {{150, 150, 150}, "values in the body contradict each other"},
    {{151, 0, 0}, "the user may not request a call-back"},
    {{152, 0, 0}, "the user may not cancel a call-back"},
    {{153, 0, 0}, "the user may call none of the first-to-answer targets"},
    {{154, 154, 0}, "the user may not use ambient listening or viewing"},
    {{155, 0, 0}, "the user may not change another user's selected group"},
    {{156, 0, 0}, "the user may not make first-to-answer calls"},
    {{157, 0, 0}, "the user may not start a group call remotely"},
    {{158, 0, 0}, "the user may not start a private call remotely"},
    {{159, 159, 0}, "the called user may not receive calls from this caller"},
    {{160, 160, 160}, "the user may not create a regroup"},
    {{161, 161, 161}, "the user may not remove a regroup"},
    {{162, 162, 162}, "required members are not affiliated"},
    {{163, 163, 163}, "the group is unknown"},
    {{165, 165, 165}, "the regroup's ID is already in use"},
    {{166, 0, 0}, "a constituent group is in emergency"},
    {{167, 167, 167}, "no call is allowed on a group for preconfigured use only"},
    {{168, 168, 168}, "no alert is allowed on a group for preconfigured use only"},
    {{169, 0, 0}, "the user may not remove a regroup that is in emergency"},
    {{170, 0, 0}, "the user may not transfer calls"},
    {{171, 171, 0}, "this functional alias may not call that alias"},
    {{172, 172, 0}, "this functional alias may not be called by that alias"},
    {{173, 0, 0}, "the user may not forward calls"},
    {{174, 0, 0}, "the call was forwarded too many times"},
    {{175, 0, 0}, "the call is forwarded"},
    {{176, 176, 176}, "the user may not bind a functional alias to a group"},
    {{177, 177, 177}, "the alias or the group to bind could not be identified"},
    {{178, 178, 178}, "the group is already bound to another functional alias"},
    {{179, 179, 179}, "the service is not authorised with the partner system"},
    {{180, 180, 180}, "the service is not authorised by the partner system"},
    {{181, 0, 0}, "the called user requires floor control"},
    {{182, 0, 0}, "the called user refuses floor control"},
    {{183, 0, 0}, "a mandatory codec is missing"},
    {{197, 0, 0}, "the emergency group call does not exist"},
    {{198, 0, 0}, "the emergency private call does not exist"},
    {{199, 0, 0}, "the remote user is not in emergency"},
    {{200, 0, 0}, "the user may not trigger a remote floor request"},
    {{201, 0, 0}, "the user may not change the functional alias status"},
    {{0, 0, 198}, "nobody is affiliated to the group"},
    {{0, 0, 199}, "required bodies are missing"},
    {{0, 0, 200}, "the user may not send data"},
    {{0, 0, 201}, "the user may not send data on this group"},
    {{0, 0, 229}, "one-to-one communication to this user is not allowed"},
    {{0, 0, 230}, "one-to-one communication from this user is not allowed"},
    {{0, 0, 231}, "the request is deferred"},
    {{0, 0, 232}, "the communication is stored for later delivery"},
    {{0, 0, 233}, "the user may not start an emergency communication"},
    {{0, 0, 234}, "the user may not control the message store"},
    {{0, 0, 235}, "the target of the message store control could not be identified"},
    {{0, 0, 236}, "the user may not start an imminent peril communication"},
    {{0, 0, 249}, "the one-to-one message is too large"},
    {{0, 0, 250}, "the target of the one-to-one message could not be identified"},

    /* The numbers differ by service. */
    {{164, 166, 228}, "too many clients are authorised for this user"},
    {{184, 184, 237}, "the user may not make ad hoc group calls"},
    {{185, 185, 238}, "the user may not start this ad hoc group call"},
    {{186, 186, 239}, "the system does not support ad hoc group calls"},
    {{187, 187, 240}, "the ad hoc participants could not be identified"},
    {{188, 188, 241}, "the user may not take part in ad hoc group calls"},
    {{189, 189, 242}, "too many ad hoc participants"},
    {{190, 190, 243}, "the user may not change the ad hoc participants"},
    {{191, 196, 248}, "forwarded because the user has migrated"},
    {{192, 191, 244}, "the location request's list of targets is invalid"},
    {{193, 192, 245}, "the user may not request locations"},
    {{194, 193, 246}, "the user may not change location configurations"},
    {{195, 194, 247}, "the ad hoc group could not be identified"},
    {{196, 195, 0}, "the user already takes part through another constituent group"},
};

static const char *meaning_in(McxService service, guint code)
{
    if (service == MCX_SERVICE_MCDATA && code >= FIRST_DATA_CODE && code <= LAST_DATA_CODE)
        return "a refusal or notice about the data's size, target, file or session";
    for (gsize i = 0; code && i < G_N_ELEMENTS(warnings); i++)
        if (warnings[i].codes[service - MCX_SERVICE_MCPTT] == code)
            return warnings[i].meaning;
    return NULL;
}

const char *mcx_warning_meaning(McxService service, guint code)
{
    if (service)
        return meaning_in(service, code);
    const char *shared = meaning_in(MCX_SERVICE_MCPTT, code);
    return shared == meaning_in(MCX_SERVICE_MCVIDEO, code) && shared == meaning_in(MCX_SERVICE_MCDATA, code)
               ? shared
               : NULL;
}
