"""Configurations, Requests and Reports."""
from dataclasses import replace

from support import YARD, bodies
from support.bodies import cell_change, distance, element, periodic
from support.story import STATION

from .coverage import in_esp
from .table import bent, pair, single

TRIANGLE = [(50.1, 8.6), (50.2, 8.6), (50.2, 8.7)]


def _adaptive(own_id, part_id):
    parts = element("MinPeriod", 10, TriggerId=part_id) + element("MinDistance", 100)
    parts += element("PersistencePeriod", 5, TriggerId=part_id) + element("AdditionalTime", 60)
    return element("anyExt", element("AddaptiveTrigger", parts, TriggerId=own_id))


def _configured(s, *triggers, **options):
    driver = s.authorised()
    s.configure(driver, *triggers, **options)
    return driver


@pair("trigger-id-missing", each={"distance": distance, "cell": cell_change,
                                  "area": lambda name: bodies.area_entry(name, TRIANGLE),
                                  "adaptive": lambda name: _adaptive(name, "part")})
def trigger_without_an_id(s, fault, trigger):
    return s.configure(s.authorised(), trigger(None if fault else "first"))


@pair("trigger-id-missing")
def emergency_trigger_with_an_empty_id(s, fault):
    return s.configure(s.authorised(), distance("far"), emergency_triggers=[distance("" if fault else "near")])


@pair("trigger-id-duplicate")
def triggers_share_an_id(s, fault):
    return s.configure(s.authorised(), cell_change("one"), distance("one" if fault else "two"))


@pair("trigger-id-duplicate")
def each_criteria_set_has_its_own_ids(s, fault):
    emergency = [cell_change("one"), distance("one" if fault else "two")]
    return s.configure(s.authorised(), distance("one"), emergency_triggers=emergency)


@pair("trigger-id-duplicate")
def adaptive_trigger_may_share_its_id_with_its_parts(s, fault):
    return s.configure(s.authorised(), distance("smart" if fault else "far"), _adaptive("smart", "smart"))


@single()
def update_may_redefine_a_trigger(s):
    s.configure(_configured(s, distance("far")), distance("far", 900), scope="Update")


@pair("trigger-id-unknown", each={"full": "Full", "no-scope": None})
def report_cites_a_strange_trigger(s, fault, scope):
    driver = _configured(s, cell_change("cell"), distance("far"), scope=scope)
    return s.report(driver, triggers=["cell", "other" if fault else "far"])


@pair("trigger-id-unknown", each={"none": lambda s, user: None,
                                  "an-update": lambda s, user: s.configure(user, distance("far"), scope="Update")})
def any_trigger_may_exist_after_seeing(s, fault, seen):
    driver = _configured(s) if fault else s.authorised()
    seen(s, driver)
    return s.report(driver, triggers=["other"])


@pair("trigger-id-unknown", each={"full": "Full", "no-scope": None})
def update_adds_where_a_configuration_replaces(s, fault, scope):
    driver = _configured(s, distance("old"))
    s.configure(driver, cell_change("new"), scope=scope if fault else "Update")
    return s.report(driver, triggers=["old", "new"])


@pair("trigger-id-unknown")
def both_configurations_count_until_the_answer(s, fault):
    driver = _configured(s, distance("old"))
    s.configure(driver, cell_change("new"), delay=0.5 if fault else 5)
    return s.report(driver, triggers=["old", "new"])


@pair("trigger-id-unknown")
def rejected_configuration_does_not_count(s, fault):
    driver = _configured(s, distance("old"))
    s.expect("ack-rejected", s.configure(driver, cell_change("new"), status=400))
    return s.report(driver, triggers=["new" if fault else "old"])


@single()
def emergency_triggers_and_adaptive_parts_may_be_cited(s):
    driver = _configured(s, _adaptive("smart", "part"), emergency_triggers=[distance("near")])
    s.report(driver, triggers=["smart", "part"])
    s.report(driver, triggers=["near"], emergency=True)


@single(each=["reporting-uri", "calling-user-id"])
def report_passed_on_is_not_the_clients(s, sign):
    driver, dispatcher = _configured(s, distance("far"), interval=60), s.authorised("dispatcher")
    s.expect("report-missing", s.request_location(driver, "where"))
    report = bodies.report(STATION, triggers=["other"], report_id="where", service=s.service,
                           **bent(sign == "reporting-uri", reporter=driver.mc_id))
    values = {"request-uri": dispatcher.mc_id, **bent(sign == "calling-user-id", **{sign: driver.mc_id})}
    for _ in range(2):
        s.to_client(dispatcher, "MESSAGE", {}, [bodies.Info(s.service, values), bodies.location(s.service, report)])


@pair("ack-rejected")
def report_passed_on_is_judged_for_its_answer(s, fault):
    report = bodies.report(STATION, reporter=s.user("mate").mc_id, service=s.service)
    return s.to_client(s.authorised(), "MESSAGE", {}, [bodies.location(s.service, report)], **bent(fault, status=480))


@pair("request-id-missing", each=["RequestId", "RequestID"])
def request_without(s, fault, attribute):
    driver = s.authorised()
    request = s.request_location(driver, None if fault else "where")
    if not fault:
        request.request.part("location").replace("RequestId", attribute)
        s.report(driver, report_id="where")
    return request


def _asked(s, user, request_id):
    request = s.request_location(user, request_id)
    s.report(user, report_id=request_id)
    return request


@pair("request-id-reused")
def request_id_used_twice(s, fault):
    driver = s.authorised()
    _asked(s, driver, "first")
    return _asked(s, driver, "first" if fault else "second")


@pair("request-id-reused")
def last_64_request_ids_are_remembered(s, fault):
    driver = s.authorised()
    for number in range(64 if fault else 65):
        _asked(s, driver, str(number))
    return _asked(s, driver, "0")


@pair("request-id-reused")
def request_ids_belong_to_an_identity(s, fault):
    driver = s.authorised()
    handheld = replace(s.user("handheld"), mc_id=driver.mc_id)
    s.authorise(handheld)
    _asked(s, driver if fault else handheld, "first")
    return _asked(s, driver, "first")


@pair("request-id-reused", each={"authorisation": lambda s, user: s.authorise(user), "gap": lambda s, user: s.gap(60)})
def request_ids_start_again_after(s, fault, event):
    driver = s.authorised()
    _asked(s, driver, "first")
    if not fault:
        event(s, driver)
    return _asked(s, driver, "first")


@pair("report-missing", each={"no-id": None, "another-id": "other"})
def request_met_by_a_report_with(s, fault, wrong_id):
    driver = s.authorised()
    request = s.request_location(driver, "where")
    s.report(driver, report_id=wrong_id if fault else "where")
    return request


@pair("report-missing")
def report_from_another_user(s, fault):
    driver, mate = s.authorised(), s.authorised("mate")
    request = s.request_location(driver, "where")
    s.report(mate if fault else driver, report_id="where")
    return request


@pair("report-missing")
def report_comes_too_late(s, fault):
    driver = s.authorised()
    request = s.request_location(driver, "where", status=202)
    s.report(driver, report_id="where", at=request.time + (30.5 if fault else 29.5))
    return request


@pair("report-missing")
def each_open_request_needs_its_report(s, fault):
    driver = s.authorised()
    first = s.request_location(driver, "first")
    _asked(s, driver, "second")
    if not fault:
        s.report(driver, report_id="first")
    return first


@single()
def report_may_come_before_the_answer(s):
    driver = s.authorised()
    s.request_location(driver, "where", delay=3)
    s.report(driver, report_id="where")


@single()
def no_report_is_due_to_a_rejected_request(s):
    s.expect("ack-rejected", s.request_location(s.authorised(), "where", status=486))


@pair("report-missing", each={"invite": lambda s, user, **bend: s.call(user, YARD, **bend),
                              "publish": lambda s, user, **bend: s.affiliate(user, YARD, **bend),
                              "options": lambda s, user, **bend: s.ping(user, **bend),
                              "alert": lambda s, user, **bend: s.alert(user, YARD, position=None, **bend)})
def report_may_ride_in(s, fault, carrier):
    driver = s.authorised()
    request = s.request_location(driver, "where")
    report = bodies.report(STATION, report_id="other" if fault else "where")
    carrier(s, driver, parts=[bodies.location(s.service, report)])
    return request


def _reported(s, interval=20):
    driver = _configured(s, distance("far"), interval=interval)
    s.wait(interval)
    return driver, s.report(driver, triggers=["far"])


@pair("report-too-soon")
def report_within_the_minimum_interval(s, fault):
    driver, first = _reported(s)
    return s.report(driver, triggers=["far"], at=first.time + (18.5 if fault else 19.5))


@pair("report-too-soon", each={"emergency": {"emergency": True}, "untriggered": {"triggers": []},
                               "requested": {"report_id": "where"}})
def minimum_interval_does_not_hold_for(s, fault, exemption):
    driver, _ = _reported(s)
    if not fault and "report_id" in exemption:
        s.request_location(driver, "where")
    return s.report(driver, **{"triggers": ["far"], **bent(not fault, **exemption)})


@pair("report-too-soon")
def requested_report_restarts_the_minimum_interval(s, fault):
    driver, _ = _reported(s)
    s.wait(30)
    if fault:
        s.locate(driver)
    return s.report(driver, triggers=["far"])


@pair("report-too-soon")
def update_keeps_the_minimum_interval(s, fault):
    driver, _ = _reported(s)
    s.configure(driver, distance("far"), scope="Update" if fault else "Full", interval=None)
    return s.report(driver, triggers=["far"])


@single()
def retransmitted_or_challenged_report_is_not_too_soon(s):
    driver, first = _reported(s)
    first.resends, first.delay = [0.5, 1.5], 2
    s.wait(30)
    s.challenge(s.report(driver, triggers=["far"]))


@pair("report-overdue")
def periodic_reports_stop(s, fault):
    driver = _configured(s, periodic("often", 20))
    reports = [s.report(driver, triggers=["often"], at=time) for time in range(21, 60 if fault else 200, 20)]
    return reports[-1]


@pair("report-overdue")
def periodic_reports_never_start(s, fault):
    return s.configure(s.authorised(), periodic("often", 20) if fault else distance("far"))


@pair("report-overdue", each={"period": (40, 10), "interval": (10, 40)})
def silence_is_measured_by_the_longer(s, fault, variant):
    period, interval = variant
    driver = _configured(s, periodic("often", period), interval=interval)
    last = s.report(driver, triggers=["often"], at=45)
    s.stop(s.report(driver, triggers=["often"], at=last.time + (71 if fault else 69)), 1)
    return last


@single()
def each_silence_is_reported_once(s):
    driver = _configured(s, periodic("often", 10))
    for time in (11, 500):
        s.expect("report-overdue", s.report(driver, triggers=["often"], at=time))
    s.wait(1000)


@pair("report-overdue", each={"log-off": lambda s, user: s.log_off(user), "esp": in_esp,
                              "new-configuration": lambda s, user: s.configure(user),
                              "gap": lambda s, user: s.gap(20)})
def silence_is_excused_by(s, fault, excuse):
    driver = _configured(s, periodic("often", 20))
    s.wait(20)
    last = s.report(driver, triggers=["often"])
    if not fault:
        excuse(s, driver)
    return last


@pair("report-overdue")
def capture_ends_before_a_report_is_overdue(s, fault):
    return s.stop(s.configure(s.authorised(), periodic("often", 20)), 51 if fault else 45)


@pair("report-overdue")
def emergency_period_is_not_for_normal_times(s, fault):
    often = [periodic("often", 20)]
    return s.configure(s.authorised(), *(often if fault else []), emergency_triggers=often)


@pair("report-overdue")
def update_replaces_the_period_of_the_same_trigger(s, fault):
    driver = _configured(s, periodic("often", 20))
    s.configure(driver, periodic("often", 30 if fault else 3600), scope="Update")
    return s.report(driver)


@pair("report-missing")
def one_body_may_hold_a_configuration_and_a_request(s, fault):
    driver = s.authorised()
    both = s.configure(driver, distance("far"))
    both.request.part("location").replace("</Configuration>", "</Configuration>" + bodies.request("where"))
    s.report(driver, triggers=["far"], **bent(not fault, report_id="where"))
    return both
