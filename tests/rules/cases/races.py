"""Correct traffic in which messages cross, devices change hands, or one request is easily taken for another."""
from dataclasses import replace

from support import CORE, DEPOT, YARD, bodies
from support.bodies import cell_change, periodic
from support.story import STATION

from .table import On, bent, pair, single


def _reporting(s, driver):
    s.configure(driver, periodic("tick", 15))
    s.wait(15)
    s.report(driver, triggers=["tick"])


@pair("request-id-reused")
def request_id_after_an_opaque_token(s, fault):
    driver = s.user()
    s.authorise(driver, parts=[bodies.Info(s.service, {"access-token": "opaque"})])
    for request_id in ("one", "one" if fault else "two"):
        request = s.request_location(driver, request_id)
        s.report(driver, report_id=request_id)
    return request


@pair("request-refused")
def third_party_register_is_no_copy_of_the_clients(s, fault):
    driver = s.authorised(by="register")
    return s.authorise(driver, by="third-party", **bent(fault, status=403))


@pair("alert-location-missing")
def alert_after_a_call_from_the_server(s, fault):
    s.to_client(s.user("guard"), "INVITE", {"P-Asserted-Service": s.service.icsi})
    headers = {"P-Preferred-Service": None, "P-Asserted-Service": s.service.icsi}
    alert = s.alert(s.user(), YARD, position=None if fault else STATION, headers=headers)
    return On(alert, s.user().identity)


@single()
def fork_with_a_branch_still_open_at_the_end(s):
    spare = s.user("spare").node
    s.tap(keep=lambda frame: frame.path[0].role != "server" and frame.path[1].role != "server")
    notice = s.notice(s.user(), via=[CORE], status=480, forks=[(spare, None)])
    s.expect("undecided", s.stop(notice, 1))


@single()
def leaving_with_no_body_and_no_service_header(s):
    driver = s.authorised()
    s.affiliate(driver, YARD)
    s.notify(driver, "group", YARD, inside=False)
    s.from_client(driver, "PUBLISH", {"Event": "presence", "Expires": "0"}, headers={"P-Preferred-Service": None})


@single()
def two_users_addressed_by_mc_id_behind_one_core(s):
    users = [replace(s.user(name), node=CORE) for name in ("driver", "guard")]
    for user in users:
        s.expect("request-uri-unverified", s.request_location(user, user.name, uri=user.mc_id), user.mc_id)
    for user in users:
        s.report(user, report_id=user.name)


@single()
def report_rides_in_another_services_request(s):
    s.authorised()
    s.request_location(s.user(), "where")
    report = s.report(s.user(), report_id="where").request.parts
    s.exchanges.pop()
    s.from_client(s.user(service=s.other_service), "MESSAGE", {}, [bodies.Info(s.other_service, {}), *report])


@single()
def notify_overtakes_the_answer_and_drops_a_group(s):
    driver = s.authorised()
    publish = s.affiliate(driver, YARD, DEPOT, delay=1)
    s.confirm_affiliation(driver, DEPOT, at=publish.time + 0.5)
    s.expect("affiliation-unconfirmed", s.notify(driver, "group", YARD, inside=False))


@single()
def alert_that_names_its_sender_makes_no_group_of_them(s):
    driver = s.user()
    s.alert(driver, driver.mc_id)
    s.notice(driver)


@single()
def retry_with_another_request_id(s):
    driver = s.authorised()
    challenged = s.request_location(driver, "first", status=407)
    s.request_location(driver, "second", headers={"Call-ID": challenged.request["Call-ID"], "CSeq": "2 MESSAGE"})
    s.report(driver, report_id="second")


@single()
def reports_end_when_another_user_takes_the_radio(s):
    driver = s.authorised()
    _reporting(s, driver)
    s.authorise(replace(driver, mc_id=s.user("relief").mc_id))


@single()
def reports_of_a_client_configured_by_its_mc_id(s):
    driver = s.user()
    s.expect("request-uri-unverified", s.configure(driver, periodic("tick", 15), uri=driver.mc_id))
    s.report(driver, triggers=["tick"])


@single()
def second_device_reports_after_the_configured_one_logs_off(s):
    cab = s.authorised()
    handheld = replace(s.user("handheld"), mc_id=cab.mc_id)
    s.authorise(handheld)
    _reporting(s, cab)
    s.log_off(cab)
    s.report(handheld)


@single()
def dispatcher_reconfigures_the_client(s):
    driver, dispatcher = s.authorised(), s.authorised("dispatcher")
    _reporting(s, driver)
    s.configure(driver, cell_change("cell"), headers={"P-Asserted-Identity": f"<{dispatcher.identity}>"})
    s.wait(60)
    s.report(driver, triggers=["cell"])


@single()
def entry_while_the_answer_to_the_exit_is_under_way(s):
    driver = s.authorised()
    s.affiliate(driver, YARD)
    s.notify(driver, "group", YARD)
    leaving = s.notify(driver, "group", YARD, inside=False, delay=1)
    s.notify(driver, "group", YARD, at=leaving.time + 0.5, delay=1)
    s.ends_with(("group", YARD, "inside"))
