"""Joining and leaving a group with its area, and the affiliation that decides whether that is due."""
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


@single()
def withdrawal_without_an_entity_tag_may_be_about_the_alias(s):
    driver = _member_of(s, YARD)
    s.publish_alias(driver, ALIAS)
    s.affiliate(driver, headers={"SIP-If-Match": None})
    s.expect("affiliation-unconfirmed", s.notify(driver, "group", YARD))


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


@single(each={"affiliating": True, "deaffiliating": False})
def nothing_is_due_to_a_user_who_is_already(s, inside):
    driver = s.authorised()
    s.confirm_affiliation(driver, YARD, state="affiliating" if inside else "deaffiliating")
    s.notify(driver, "group", YARD, inside)


@single()
def publish_may_cross_the_notification(s):
    driver = _member_of(s)
    s.affiliate(driver, YARD, delay=3)
    s.notify(driver, "group", YARD)


@single(each={"log-off": lambda s, user: s.log_off(user), "alert": lambda s, user: s.alert(user, YARD),
              "notify": lambda s, user: s.confirm_affiliation(user, YARD)})
def publish_is_no_longer_due_after_a(s, event):
    driver = _member_of(s)
    s.notify(driver, "group", YARD)
    event(s, driver)


@single()
def authorisation_may_affiliate_by_profile(s):
    driver = _member_of(s)
    s.authorise(driver)
    s.expect("affiliation-unconfirmed", s.notify(driver, "group", YARD))


@single()
def malformed_publish_may_have_been_the_reaction(s):
    driver = _member_of(s)
    s.notify(driver, "group", YARD)
    s.expect("body-malformed", s.affiliate(driver, YARD)).info.replace("</", "<")


@single(each={"entry": (YARD, True), "exit": (DEPOT, False)})
def another_clients_groups_do_not_accuse_this_one_at_the(s, variant):
    driver = _member_of(s, YARD)
    handheld = replace(s.user("handheld"), mc_id=driver.mc_id)
    s.authorise(handheld)
    s.affiliate(handheld, DEPOT)
    s.expect("affiliation-unconfirmed", s.notify(driver, "group", *variant))
