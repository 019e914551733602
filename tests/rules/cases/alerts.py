"""The alert that an area makes due, its form, and the messages that only look like one."""
from support import DEPOT, SERVER, TUNNEL, YARD, bodies
from support.parties import Node
from support.sip import Message

from .table import bent, pair, single

CONTROLLER = Node("server", "192.0.2.11", "Signalbox-CF/4.2")
NO_HEADERS = {"Accept-Contact": None, "P-Preferred-Service": None, "P-Asserted-Service": None}


@pair("alert-missing", each={"named": YARD, "nameless": None})
def entered_and_never_alerted(s, fault, group):
    driver = s.authorised()
    entry = s.notify(driver, "alert", group)
    if not fault:
        s.alert(driver, YARD)
    return entry


@pair("alert-missing")
def alert_may_ride_in_an_invite(s, fault):
    driver = s.authorised()
    entry = s.notify(driver, "alert", YARD)
    s.call(driver, YARD, **bent(not fault, emergency=True, alert=True))
    return entry


@pair("alert-missing")
def alert_may_come_before_the_answer(s, fault):
    driver, mate = s.authorised(), s.authorised("mate")
    entry = s.notify(driver, "alert", YARD, delay=3)
    s.alert(mate if fault else driver, YARD)
    return entry


@single()
def refused_alert_counts_and_sets_the_emergency_state(s):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    refused = s.expect("request-refused", s.alert(driver, YARD, status=403))
    refused.response.parts.append(bodies.Info(s.service, {"alert-ind": False}))
    s.notify(driver, "alert", TUNNEL)


@pair("alert-missing")
def exit_cancels_the_alert_that_was_due(s, fault):
    driver = s.authorised()
    entry = s.notify(driver, "alert", YARD)
    s.notice(driver, TUNNEL if fault else YARD)
    return entry


@pair("alert-missing")
def emergency_call_sets_the_emergency_state(s, fault):
    driver = s.authorised()
    s.call(driver, YARD, emergency=not fault, alert=False)
    return s.notify(driver, "alert", YARD)


@pair("alert-missing")
def cancellation_ends_the_emergency_state(s, fault):
    driver = s.authorised()
    s.alert(driver, YARD)
    s.receipt(driver)
    if fault:
        s.cancel_alert(driver, YARD)
        s.receipt(driver, raised=False)
    return s.notify(driver, "alert", YARD)


@pair("alert-missing")
def only_a_re_invite_cancels_an_alert(s, fault):
    driver = s.authorised()
    call = s.call(driver, YARD, emergency=True, alert=True)
    s.call(driver, YARD, emergency=not fault, alert=False, within=call if fault else None)
    return s.notify(driver, "alert", YARD)


@pair("alert-missing")
def cancelling_anothers_alert_leaves_the_own(s, fault):
    driver, mate = s.authorised(), s.authorised("mate")
    s.alert(driver, YARD)
    s.cancel_alert(driver, YARD, **bent(not fault, info={"originated-by": mate.mc_id}))
    return s.notify(driver, "alert", YARD)


@single(each={"leaving": lambda s, user: s.notice(user, YARD), "a-gap": lambda s, user: s.gap(3600)})
def emergency_state_survives(s, event):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    s.alert(driver, YARD)
    event(s, driver)
    s.notify(driver, "alert", TUNNEL)


@single(each={"delivery": lambda s, user: s.deliver_alert(user, s.user("mate"), YARD),
              "receipt": lambda s, user: s.receipt(user),
              "cancellation": lambda s, user: s.cancel_alert(user, YARD)})
def alert_is_not_raised_by_a(s, other):
    driver = s.authorised()
    s.expect("alert-missing", s.notify(driver, "alert", YARD))
    other(s, driver)


@pair("alert-missing")
def emergency_state_under_an_identity_becomes_the_mc_ids(s, fault):
    s.alert(s.user("mate" if fault else "driver"), YARD)
    return s.notify(s.user(), "alert", YARD)


@pair("alert-wrong-group")
def alerted_another_group(s, fault):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    return s.alert(driver, DEPOT if fault else YARD)


@pair("alert-wrong-group")
def called_another_group(s, fault):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    return s.call(driver, DEPOT if fault else YARD, emergency=True, alert=True)


@pair("alert-wrong-group")
def any_group_will_do_for_a_nameless_area(s, fault):
    driver = s.authorised()
    s.notify(driver, "alert", YARD if fault else None)
    return s.alert(driver, DEPOT)


@pair("alert-wrong-group")
def one_alert_serves_two_pending_notifications(s, fault):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    s.notify(driver, "alert", TUNNEL)
    return s.alert(driver, DEPOT if fault else TUNNEL)


@pair("alert-wrong-group")
def only_the_first_alert_is_compared(s, fault):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    first = s.alert(driver, DEPOT if fault else YARD)
    s.alert(driver, TUNNEL)
    return first


@pair("alert-wrong-group")
def no_group_is_wrong_when_no_alert_is_due(s, fault):
    driver = s.authorised()
    if not fault:
        s.alert(driver, YARD)
    s.notify(driver, "alert", YARD)
    return s.alert(driver, DEPOT)


@pair("alert-request-uri", each={"group": lambda user: YARD, "own-identity": lambda user: user.identity,
                                 "own-mc-id": lambda user: user.mc_id})
def alert_sent_to_the(s, fault, name):
    driver = s.authorised()
    return s.alert(driver, YARD, uri=name(driver) if fault else "sip:any-function@mc.rail.example")


@pair("alert-client-id-missing", each={"absent": None, "empty": ""})
def client_id(s, fault, value):
    return s.alert(s.authorised(), YARD, **bent(fault, info={"client-id": value}))


@pair("alert-location-missing")
def alert_without_a_location(s, fault):
    return s.alert(s.authorised(), YARD, **bent(fault, position=None))


@pair("alert-location-missing")
def location_body_needs_a_report_but_no_position(s, fault):
    content = "" if fault else bodies.report(None, emergency=True)
    return s.alert(s.authorised(), YARD, position=None, parts=[bodies.location(s.service, content)])


@single()
def only_an_alert_is_judged_as_one(s):
    driver, mate = s.authorised(), s.authorised("mate")
    s.alert(driver, YARD)
    s.receipt(driver, headers=NO_HEADERS)
    s.deliver_alert(mate, driver, YARD, headers=NO_HEADERS)
    s.cancel_alert(driver, YARD, headers=NO_HEADERS, info={"client-id": None})
    s.receipt(driver, raised=False, headers=NO_HEADERS)
    s.deliver_alert(mate, driver, YARD, raised=False, headers=NO_HEADERS)
    s.call(driver, YARD, emergency=True, alert=True, headers=NO_HEADERS, info={"client-id": None})


@pair("alert-missing")
def copy_between_servers_counts_but_is_not_judged(s, fault):
    driver, mate = s.authorised(), s.authorised("mate")
    entry = s.notify(driver, "alert", YARD)
    values = {"request-uri": YARD, "calling-user-id": (mate if fault else driver).mc_id, "alert-ind": True}
    copy = Message("MESSAGE", YARD, {"From": f"<{s.service.psi}>"}, [bodies.Info(s.service, values)])
    s.send(SERVER, CONTROLLER, copy)
    return entry
