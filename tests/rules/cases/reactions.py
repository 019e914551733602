"""What a client must do after an area notification, and the state that decides whether it must."""
from dataclasses import replace

from support import DEPOT, TUNNEL, YARD, bodies

from .table import bent, pair, single

ALIAS = "sip:train-4711@alias.rail.example"


def _member_of(s, *groups):
    driver = s.authorised()
    s.affiliate(driver, *groups)
    return driver


@pair("affiliation-missing")
def entered_and_never_joined(s, fault):
    driver = _member_of(s, DEPOT)
    entry = s.notify(driver, "group", YARD)
    if not fault:
        s.affiliate(driver, DEPOT, YARD)
    return entry


@pair("affiliation-missing")
def joined_another_group(s, fault):
    driver = _member_of(s)
    entry = s.notify(driver, "group", YARD)
    s.affiliate(driver, TUNNEL if fault else YARD)
    return entry


@pair("affiliation-missing", each={"user": lambda s: s.authorised("mate"),
                                   "service": lambda s: s.user(service=s.other_service)})
def joined_by_another(s, fault, other):
    driver, somebody = _member_of(s), other(s)
    entry = s.notify(driver, "group", YARD)
    s.affiliate(somebody if fault else driver, YARD)
    return entry


@pair("affiliation-missing", each={"default": (30, []), "option": (5, ["--reaction-timeout", 5])})
def reaction_timeout_runs_from_the_answer(s, fault, variant):
    timeout, s.options = variant
    driver = _member_of(s)
    entry = s.notify(driver, "group", YARD, delay=10)
    s.affiliate(driver, YARD, at=entry.time + 10 + timeout + (0.5 if fault else -0.5))
    return entry


@single()
def reaction_may_come_before_the_answer(s):
    driver = _member_of(s)
    s.notify(driver, "group", YARD, delay=5)
    s.affiliate(driver, YARD)


@single()
def refused_reaction_counts(s):
    driver = _member_of(s)
    s.notify(driver, "group", YARD)
    s.expect("request-refused", s.affiliate(driver, YARD, status=403))


@single(each={"rejection": (480, "ack-rejected"), "silence": (None, "ack-missing")})
def nothing_is_due_after(s, variant):
    status, rule = variant
    s.expect(rule, s.notify(_member_of(s), "group", YARD, status=status))


@single()
def reaction_is_due_after_any_2xx(s):
    entry = s.notify(_member_of(s), "group", YARD, status=202)
    s.expect("ack-not-200", entry)
    s.expect("affiliation-missing", entry)


@pair("affiliation-missing")
def newer_notification_cancels_the_affiliation(s, fault):
    driver = _member_of(s)
    entry = s.notify(driver, "group", YARD)
    s.notify(driver, "group", TUNNEL if fault else YARD, inside=False)
    return entry


@single()
def repeated_entry_takes_over_what_is_due(s):
    driver = _member_of(s)
    s.notify(driver, "group", YARD)
    again = s.notify(driver, "group", YARD)
    s.expect("area-repeat", again)
    s.expect("affiliation-missing", again)


@pair("affiliation-missing")
def notify_gives_the_full_set(s, fault):
    driver = _member_of(s, YARD)
    s.confirm_affiliation(driver, DEPOT, *([] if fault else [YARD]))
    return s.notify(driver, "group", YARD)


@pair("affiliation-missing")
def publish_gives_the_full_set(s, fault):
    driver = _member_of(s, YARD)
    s.affiliate(driver, DEPOT, *([] if fault else [YARD]))
    return s.notify(driver, "group", YARD)


@single(each={"refresh": lambda s, user: s.refresh_affiliation(user),
              "alias": lambda s, user: s.publish_alias(user, ALIAS),
              "refused-publish": lambda s, user: s.expect("request-refused", s.affiliate(user, TUNNEL, status=403))})
def affiliation_is_not_changed_by_a(s, other):
    driver = _member_of(s, YARD)
    other(s, driver)
    s.notify(driver, "group", YARD)
    s.expect("affiliation-missing", s.notify(driver, "group", TUNNEL))


@single(each={"accepted": 200, "refused": 403})
def alert_affiliates_when(s, status):
    driver = _member_of(s)
    alert = s.alert(driver, YARD, status=status)
    entry = s.notify(driver, "group", YARD)
    if status != 200:
        s.expect("request-refused", alert)
        s.expect("affiliation-missing", entry)


@single(each={"accepted": (200, "affiliation-unconfirmed"), "refused": (403, "affiliation-missing")})
def call_may_have_affiliated_when(s, variant):
    status, rule = variant
    driver = _member_of(s)
    s.call(driver, YARD, status=status)
    s.expect(rule, s.notify(driver, "group", YARD))


@single()
def call_leaves_a_known_affiliation_alone(s):
    driver = _member_of(s, YARD)
    s.call(driver, YARD)
    s.expect("deaffiliation-missing", s.notify(driver, "group", YARD, inside=False))


@single(each={"short": (4, "affiliation-missing"), "long": (60, "affiliation-unconfirmed")})
def affiliation_after_a_gap(s, variant):
    seconds, rule = variant
    driver = _member_of(s)
    s.gap(seconds)
    s.expect(rule, s.notify(driver, "group", YARD))


@single()
def knowledge_is_as_it_stood_at_the_notification(s):
    driver = s.authorised()
    s.expect("affiliation-unconfirmed", s.notify(driver, "group", YARD, delay=3))
    s.affiliate(driver, DEPOT)


@pair("deaffiliation-missing", each={"by-omission": [DEPOT], "by-expiry": []})
def left_and_never_quit(s, fault, rest):
    driver = _member_of(s, YARD, DEPOT)
    leaving = s.notify(driver, "group", YARD, inside=False)
    if not fault:
        s.affiliate(driver, *rest)
    return leaving


@pair("deaffiliation-missing")
def expiry_outweighs_the_list(s, fault):
    driver = _member_of(s, YARD)
    leaving = s.notify(driver, "group", YARD, inside=False)
    s.affiliate(driver, YARD, **bent(not fault, headers={"Expires": "0"}))
    return leaving


@pair("deaffiliation-missing")
def empty_list_quits_every_group(s, fault):
    driver = _member_of(s, YARD)
    leaving = s.notify(driver, "group", YARD, inside=False)
    s.affiliate(driver, YARD).request.parts[1] = bodies.affiliations(driver, [YARD] if fault else [])
    return leaving


@single(each={"alias": lambda s, user: s.publish_alias(user, ALIAS),
              "alias-withdrawal": lambda s, user: s.publish_alias(user),
              "refresh": lambda s, user: s.refresh_affiliation(user)})
def group_is_not_quit_by(s, other):
    driver = _member_of(s, YARD)
    s.expect("deaffiliation-missing", s.notify(driver, "group", YARD, inside=False))
    other(s, driver)


@pair("deaffiliation-missing")
def newer_notification_cancels_the_deaffiliation(s, fault):
    driver = _member_of(s, YARD, TUNNEL)
    leaving = s.notify(driver, "group", YARD, inside=False)
    s.notify(driver, "group", TUNNEL if fault else YARD)
    return leaving


@pair("deaffiliation-missing")
def publish_for_someone_else_sets_their_affiliation(s, fault):
    driver, dispatcher = _member_of(s), s.authorised("dispatcher")
    s.affiliate(replace(dispatcher, mc_id=driver.mc_id) if fault else dispatcher, YARD)
    return s.notify(driver, "group", YARD, inside=False)


@pair("affiliation-unconfirmed", each={"entry": True, "exit": False})
def affiliation_unknown_at_the(s, fault, inside):
    driver = s.authorised()
    notice = s.notify(driver, "group", YARD, inside)
    if not fault:
        s.affiliate(driver, YARD if inside else DEPOT)
    return notice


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
