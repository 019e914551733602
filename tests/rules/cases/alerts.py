"""The form of a client's emergency alert, and the messages that only look like one."""
from support import SERVER, YARD, bodies
from support.parties import Node
from support.sip import Message

from .table import bent, pair, single

CONTROLLER = Node("server", "192.0.2.11", "Signalbox-CF/4.2")
NO_HEADERS = {"Accept-Contact": None, "P-Preferred-Service": None, "P-Asserted-Service": None}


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
