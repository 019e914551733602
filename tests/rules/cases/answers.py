"""Final responses: missing, late, refusing, challenging."""
from dataclasses import replace

from support import RADIO_RESENDS, UDP_RESENDS, YARD

from .procedures import FROM_CLIENT, FROM_SERVER, LOCATION_ORDERS, NOTIFICATIONS
from .table import bent, pair, single


@pair("ack-missing", each=FROM_SERVER | FROM_CLIENT)
def never_answered(s, fault, procedure):
    return procedure(s, s.authorised(), resends=UDP_RESENDS, **({"status": None} if fault else {"delay": 31.6}))


@pair("ack-missing", each=["register", "third-party"])
def registration_never_answered(s, fault, way):
    return s.authorise(s.user(), by=way, resends=UDP_RESENDS, **({"status": None} if fault else {"delay": 31.6}))


@pair("ack-missing")
def unanswered_without_retransmissions(s, fault):
    return s.notice(s.authorised(), **bent(fault, status=None))


@pair("ack-missing")
def provisional_response_is_no_answer(s, fault):
    return s.notice(s.authorised(), provisional=100, **bent(fault, status=None))


@pair("ack-missing", each={"branch": "Via", "call": "Call-ID", "sequence": "CSeq"})
def answer_with_another(s, fault, header):
    driver = s.authorised()
    notice = s.notice(driver)
    if fault:
        notice.response[header] = {"Via": notice.request["Via"] + "x", "Call-ID": "other", "CSeq": "2 MESSAGE"}[header]
    return notice


@single(each={"short": (5, 6, True), "long": (60, 59, False)})
def ack_timeout_is_an_option(s, variant):
    timeout, delay, is_late = variant
    s.options += ["--ack-timeout", timeout]
    notice = s.notice(s.authorised(), delay=delay)
    if is_late:
        s.expect("ack-missing", notice)
        s.expect("ack-late", notice)


@pair("ack-missing")
def radio_leg_waits_four_times_as_long(s, fault):
    return s.notice(s.authorised(), resends=RADIO_RESENDS, **({"status": None} if fault else {"delay": 127}))


@single(each={"1.4": (1.4, False), "1.6": (1.6, True), "2.4": (2.4, True), "2.6": (2.6, False)})
def radio_leg_is_told_by_a_first_retransmission_after(s, variant):
    first, is_radio = variant
    notice = s.notice(s.authorised(), resends=[first], delay=50)
    if not is_radio:
        s.expect("ack-missing", notice)
        s.expect("ack-late", notice)


@pair("ack-missing")
def only_the_first_retransmission_tells_the_timer(s, fault):
    bend = {"resends": [0.5, 2], "status": None} if fault else {"resends": [2], "delay": 50}
    return s.stop(s.notice(s.authorised(), **bend), 60)


@pair("ack-late")
def answered_after_the_timeout(s, fault):
    notice = s.notice(s.authorised(), delay=32.5 if fault else 31.5)
    if fault:
        s.expect("ack-missing", notice)
    return notice


@single(each={"remembered": 315, "forgotten": 325})
def answer_minutes_later(s, delay):
    notice = s.expect("ack-missing", s.notice(s.authorised(), delay=delay))
    if delay < 320:
        s.expect("ack-late", notice)
    s.ends_with()


@pair("area-repeat")
def copy_of_a_forgotten_request_is_a_new_one(s, fault):
    notice = s.notice(s.authorised(), YARD)
    again = replace(notice, time=notice.time + (325 if fault else 315))
    s.exchanges.append(again)
    return again


@pair("ack-rejected", each=FROM_SERVER)
def rejected(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, status=480))


@pair("ack-rejected", each=[302, 400, 408, 500, 603])
def rejected_with(s, fault, status):
    return s.notice(s.authorised(), **bent(fault, status=status))


@pair("ack-rejected")
def repeated_rejection_counts_once(s, fault):
    notice = s.notice(s.authorised(), YARD, **bent(fault, status=486))
    s.exchanges.append(replace(notice, time=notice.time + 0.5))
    return notice


@pair("ack-not-200", each=NOTIFICATIONS)
def answered_202(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, status=202))


@single(each=LOCATION_ORDERS | FROM_CLIENT)
def any_2xx_will_do_for(s, procedure):
    procedure(s, s.authorised(), status=202)


@pair("request-refused", each=FROM_CLIENT)
def refused(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, status=403))


@single(each={"call": lambda s, user, **bend: s.call(user, YARD, **bend),
              "options": lambda s, user, **bend: s.ping(user, **bend),
              "status": lambda s, user, **bend: s.confirm_affiliation(user, YARD, **bend)})
def answers_are_not_judged_for(s, procedure):
    driver = s.authorised()
    procedure(s, driver, status=486)
    procedure(s, driver, status=None)


@single(each=FROM_SERVER | FROM_CLIENT)
def challenged_and_retried(s, procedure):
    s.challenge(procedure(s, s.authorised()))


@pair("request-uri-is-mc-id", each=[401, 407])
def retried_registration_binds(s, fault, challenge):
    driver = s.user()
    s.challenge(s.authorise(driver, by="register"), challenge)
    return s.notice(driver, **bent(fault, uri=driver.mc_id))


@single()
def challenge_without_a_retry(s):
    s.notice(s.authorised(), YARD, status=407)
    s.ends_with()


@pair("ack-rejected")
def retry_is_judged_for_its_own_answer(s, fault):
    s.ends_with(*([] if fault else [("alert", YARD, "outside")]))
    return s.challenge(s.notice(s.authorised(), YARD), **bent(fault, status=480))


@single()
def retry_repeats_no_finding(s):
    driver = s.authorised()
    s.expect("request-uri-is-mc-id", s.challenge(s.notice(driver, uri=driver.mc_id)))


@single(each={"request": FROM_SERVER["request"], "alert": FROM_CLIENT["alert"]})
def retry_under_a_new_call_id(s, procedure):
    s.challenge(procedure(s, s.authorised())).request["Call-ID"] = "another-call"


@single()
def slow_answer_does_not_undo_a_newer_notification(s):
    driver = s.authorised()
    s.notify(driver, "alert", YARD, delay=5)
    s.notice(driver, YARD)
    s.ends_with(("alert", YARD, "outside"))
