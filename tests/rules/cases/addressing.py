"""The Request-URI of a server's request, and the bindings that it is judged by."""
from dataclasses import replace

from support import CORE, TUNNEL, YARD, bodies

from .procedures import FROM_SERVER, LOCATION_ORDERS, WAYS_TO_AUTHORISE
from .table import bent, pair, single

STRANGER = "sip:+15550999@ims.rail.example"


@pair("request-uri-is-group")
def sent_to_the_group(s, fault):
    return s.notice(s.authorised(), YARD, **bent(fault, uri=YARD))


@pair("request-uri-is-mc-id", each=FROM_SERVER)
def sent_to_the_mc_id(s, fault, procedure):
    driver = s.authorised()
    return procedure(s, driver, **bent(fault, uri=driver.mc_id))


@pair("request-uri-is-mc-id", each=WAYS_TO_AUTHORISE)
def bound_by(s, fault, way):
    driver = s.authorised(by=way)
    return s.notice(driver, **bent(fault, uri=driver.mc_id))


@pair("request-uri-is-mc-id")
def mc_id_may_be_the_public_identity(s, fault):
    driver = s.user()
    s.authorise(driver if fault else replace(driver, identity=driver.mc_id))
    return s.notice(driver, uri=driver.mc_id)


@pair("request-uri-is-mc-id", each=["register", "third-party"])
def mc_id_may_be_an_associated_identity(s, fault, way):
    driver = s.authorised(by=way, associated=[STRANGER if fault else s.user().mc_id])
    return s.notice(driver, uri=driver.mc_id)


@pair("request-uri-is-mc-id")
def without_an_info_body_the_target_is_the_user_addressed(s, fault):
    driver = s.authorised()
    configuration = s.configure(driver, **bent(fault, uri=driver.mc_id))
    del configuration.request.parts[0]
    return configuration


@single(each={"404": (404, "request-uri-is-mc-id"), "604": (604, "request-uri-is-mc-id"),
              "480": (480, "request-uri-unverified")})
def unbound_mc_id_answered(s, variant):
    status, rule = variant
    driver = s.user()
    notice = s.notice(driver, uri=driver.mc_id, receiver=CORE, status=status)
    s.expect(rule, notice)
    s.expect("ack-rejected", notice)


@single()
def core_cannot_route_the_mc_id(s):
    driver = s.authorised(by="third-party")
    notice = s.notify(driver, "alert", YARD, uri=driver.mc_id, receiver=CORE, status=404)
    s.expect("request-uri-is-mc-id", notice)
    s.expect("ack-rejected", notice)
    s.ends_with()


@pair("request-uri-unverified")
def sent_to_an_unbound_mc_id(s, fault):
    driver = s.user()
    return s.notice(driver, **bent(fault, uri=driver.mc_id))


@single()
def unverified_is_said_once_for_each_user(s):
    for user in (s.user(), s.user("mate")):
        s.expect("request-uri-unverified", s.notice(user, uri=user.mc_id), user.mc_id)
        s.configure(user, uri=user.mc_id)


@pair("request-uri-unverified")
def client_must_have_sent_from_the_mc_id_before(s, fault):
    driver = replace(s.user(), identity=s.user().mc_id)
    if not fault:
        s.report(driver)
    notice = s.notice(driver)
    s.report(driver)
    return notice


@single(each={"notification": lambda s, user: s.notice(user), "affiliation": lambda s, user: s.affiliate(user, YARD)})
def pairing_accuses_nobody(s, pairing):
    driver, mate = s.user(), s.user("mate")
    pairing(s, driver)
    pairing(s, mate)
    s.notice(driver, uri=STRANGER)
    s.notice(driver, uri=mate.identity)
    s.expect("request-uri-unverified", s.notice(driver, uri=driver.mc_id))


@single(each=WAYS_TO_AUTHORISE)
def log_off_ends_the_binding(s, way):
    driver = s.authorised(by=way)
    s.log_off(driver, by=way)
    s.notice(driver, uri=STRANGER)
    s.expect("request-uri-unverified", s.notice(driver, uri=driver.mc_id))


@single()
def refused_authorisation_binds_nothing(s):
    driver = s.user()
    s.expect("request-refused", s.authorise(driver, status=403))
    s.notice(driver, uri=STRANGER)


@single()
def registration_without_a_body_binds_nothing(s):
    driver = s.user()
    s.authorise(driver, by="register").request.parts.clear()
    s.notice(driver, uri=STRANGER)


@single(each={"dummy": "not-a-token", "encrypted": bodies.ENCRYPTED})
def unreadable_token_binds_nothing(s, token):
    driver = s.user()
    authorisation = s.authorise(driver, info={"access-token": token})
    if token is bodies.ENCRYPTED:
        s.expect("body-unreadable", authorisation, driver.identity)
    s.notice(driver, uri=STRANGER)


@pair("request-uri-other-user", each=FROM_SERVER)
def sent_to_another_user(s, fault, procedure):
    driver, mate = s.authorised(), s.authorised("mate")
    return procedure(s, driver, **bent(fault, uri=mate.identity))


@pair("request-uri-other-user")
def pool_radio_changes_hands(s, fault):
    driver = s.authorised()
    relief = replace(s.user("relief"), identity=driver.identity, node=driver.node)
    s.authorise(relief)
    return s.notice(driver if fault else relief)


@pair("request-uri-other-user")
def pool_radio_may_change_hands_in_a_gap(s, fault):
    mate = s.authorised("mate")
    s.gap(4 if fault else 600)
    return s.notice(s.user(), uri=mate.identity)


@single()
def after_a_gap_another_users_identity_is_only_unbound(s):
    driver, mate = s.authorised(), s.authorised("mate")
    s.gap(600)
    s.expect("request-uri-unbound", s.notice(driver, uri=mate.identity))


@pair("request-uri-other-user")
def log_off_frees_the_identity(s, fault):
    mate = s.authorised("mate")
    if not fault:
        s.log_off(mate)
    return s.notice(s.user(), uri=mate.identity)


@pair("request-uri-other-user")
def bindings_are_kept_for_each_service(s, fault):
    mate = s.user("mate", s.service if fault else s.other_service)
    s.authorise(mate)
    return s.notice(s.user(), uri=mate.identity)


@single()
def binding_outranks_a_later_pairing(s):
    mate = s.authorised("mate")
    s.expect("request-uri-other-user", s.notice(s.user(), uri=mate.identity))
    s.expect("request-refused", s.report(mate, status=403), mate.mc_id)


@pair("request-uri-unbound", each=FROM_SERVER)
def sent_to_a_stranger(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, uri=STRANGER))


@pair("request-uri-unbound")
def user_may_have_several_clients(s, fault):
    driver = s.authorised()
    handheld = replace(s.user("handheld"), mc_id=driver.mc_id)
    if not fault:
        s.authorise(handheld)
    s.notice(driver)
    return s.notice(handheld)


@pair("request-uri-unbound")
def log_off_ends_only_that_clients_binding(s, fault):
    driver = s.authorised()
    handheld = replace(s.user("handheld"), mc_id=driver.mc_id)
    s.authorise(handheld)
    s.log_off(handheld)
    return s.notice(handheld if fault else driver)


@pair("request-uri-unbound", each=["register", "third-party"])
def associated_identities_are_bound(s, fault, way):
    return s.notice(s.authorised(by=way, associated=[] if fault else [STRANGER]), uri=STRANGER)


@pair("request-uri-unbound")
def bindings_outlast_a_gap(s, fault):
    driver = s.authorised()
    s.gap(86400)
    return s.notice(driver, **bent(fault, uri=STRANGER))


# What is bound, another spelling of it, and a near miss.
@pair("request-uri-unbound", each={
    "host-case": ("sip:cab@ims.example", "SIP:cab@IMS.Example", "sip:Cab@ims.example"),
    "parameters": ("sip:cab@ims.example", "sip:cab@ims.example;transport=udp;gr=1", "sip:cab@ims.example.org"),
    "escapes": ("sip:cab-7@ims.example", "sip:%63ab%2D7@ims.example", "sip:cab%2D8@ims.example"),
    "tel-for-sip": ("sip:+15550123@ims.example;user=phone", "tel:+1-555-0123", "tel:+1-555-0124"),
    "sip-for-tel": ("tel:+1-555-0123", "sip:+15550123@ims.example;user=phone", "sip:+1555012@ims.example;user=phone"),
    "phone-hosts": ("sip:+15550123@ims.example;user=phone", "sip:+15550123@ims.example",
                    "sip:+15550123@elsewhere.example;user=phone"),
})
def uris_are_compared(s, fault, spellings):
    bound, same, different = spellings
    driver = replace(s.user(), identity=bound)
    s.authorise(driver)
    return s.notice(driver, uri=different if fault else same)


@pair("request-uri-unbound", each={
    "asserted": lambda right, wrong: {"P-Asserted-Identity": right, "P-Preferred-Identity": wrong, "From": wrong},
    "preferred": lambda right, wrong: {"P-Preferred-Identity": right, "From": wrong},
    "from": lambda right, wrong: {"P-Preferred-Identity": None, "From": right},
})
def sender_is_read_from(s, fault, headers):
    driver = s.authorised(headers=headers(f'"Cab, 7" <{s.user().identity}>;tag=1', f"<{STRANGER}>;tag=1"))
    return s.notice(driver, **bent(fault, uri=STRANGER))


@pair("request-uri-unbound", each=LOCATION_ORDERS)
def server_may_assert_any_identity_that_is_no_users(s, fault, procedure):
    headers = {"From": "<sip:location@mc.rail.example>;tag=1", "P-Asserted-Identity": "<sip:location@mc.rail.example>"}
    return procedure(s, s.authorised(), headers=headers, **bent(fault, uri=STRANGER))


@pair("request-uri-is-mc-id")
def one_registration_may_authorise_two_services(s, fault):
    driver = s.user()
    own = bodies.Info(s.service, {"access-token": bodies.token(driver)})
    s.authorise(s.user(service=s.other_service), by="register", parts=[own])
    return s.notice(driver, **bent(fault, uri=driver.mc_id))


@single()
def pool_radios_new_user_reacts_after_a_gap(s):
    driver = replace(s.user(), identity=s.authorised("mate").identity)
    s.gap(600)
    s.locate(driver)
    s.notify(driver, "alert", YARD)
    s.alert(driver, YARD)
    s.notify(driver, "group", TUNNEL)
    s.affiliate(driver, YARD, TUNNEL)
