"""The form of area notifications, and the state that they set."""
from dataclasses import replace

from support import DEPOT, TUNNEL, YARD

from .procedures import NOTIFICATIONS, WAYS_TO_AUTHORISE, alert
from .table import bent, pair, single


@pair("target-missing", each=NOTIFICATIONS | {"alert": alert})
def target_left_out(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, info={"request-uri": None}))


@pair("target-missing", each={"empty": "", "blank": " \r\n "})
def target_is(s, fault, value):
    driver = s.authorised()
    s.ends_with(("alert", None, "outside"))
    return s.notice(driver, info={"request-uri": value if fault else f"\r\n  {driver.mc_id} \t"})


@pair("target-repeated", each={"user-first": 1, "group-first": -1})
def group_as_a_second_target(s, fault, order):
    driver = s.authorised()
    s.affiliate(driver, YARD)
    s.ends_with(("group", YARD, "inside"))
    return s.notify(driver, "group", YARD, **bent(fault, info={"request-uri": [driver.mc_id, YARD][::order]}))


@pair("target-repeated")
def in_doubt_the_first_target_counts(s, fault):
    driver, mate = s.authorised(), s.authorised("mate")
    return s.notice(driver, **bent(fault, info={"request-uri": [driver.mc_id, mate.mc_id]}))


@pair("target-is-group")
def target_is_the_own_group(s, fault):
    s.ends_with(("alert", YARD, "outside"))
    return s.notice(s.authorised(), YARD, **bent(fault, info={"request-uri": YARD}))


@pair("target-is-group", each={"notification": lambda s, user: s.notice(user, DEPOT),
                               "affiliation": lambda s, user: s.affiliate(user, DEPOT),
                               "alert": lambda s, user: s.alert(user, DEPOT)})
def target_is_a_group_seen_in_an_earlier(s, fault, mention):
    driver = s.authorised()
    mention(s, s.authorised("mate"))
    return s.notice(driver, **bent(fault, info={"request-uri": DEPOT}))


@pair("group-missing", each={"entry": True, "exit": False})
def group_area_without_its_group(s, fault, inside):
    driver = s.authorised()
    s.affiliate(driver, YARD if inside else DEPOT)
    s.ends_with(*([] if fault else [("group", YARD, "inside" if inside else "outside")]))
    return s.notify(driver, "group", None if fault else YARD, inside)


@pair("area-repeat")
def exit_repeated(s, fault):
    driver = s.authorised()
    s.notice(driver, YARD)
    return s.notice(driver, YARD if fault else TUNNEL)


@pair("area-repeat")
def entry_repeated(s, fault):
    driver = s.authorised()
    s.alert(driver, YARD)
    s.notify(driver, "alert", YARD)
    if not fault:
        s.notice(driver, YARD)
    return s.notify(driver, "alert", YARD)


@pair("area-repeat")
def kinds_of_area_are_kept_apart(s, fault):
    driver = s.authorised()
    s.affiliate(driver)
    s.notify(driver, "group" if fault else "alert", YARD, inside=False)
    return s.notify(driver, "group", YARD, inside=False)


@pair("area-repeat")
def services_are_kept_apart(s, fault):
    driver = s.authorised()
    s.notice(driver if fault else s.user(service=s.other_service), YARD)
    return s.notice(driver, YARD)


@pair("area-repeat")
def nameless_areas_may_be_different_ones(s, fault):
    driver = s.authorised()
    s.notice(driver, YARD if fault else None)
    return s.notice(driver, YARD if fault else None)


@pair("area-repeat")
def each_client_must_be_told(s, fault):
    driver = s.authorised()
    handheld = replace(s.user("handheld"), mc_id=driver.mc_id)
    s.authorise(handheld)
    s.notice(driver, YARD)
    return s.notice(driver if fault else handheld, YARD)


@pair("area-repeat", each=WAYS_TO_AUTHORISE)
def new_authorisation_excuses_a_repeat(s, fault, way):
    driver = s.authorised(by=way)
    s.notice(driver, YARD)
    s.authorise(s.user("mate") if fault else driver, by=way)
    return s.notice(driver, YARD)


@pair("area-repeat")
def state_outlasts_a_gap(s, fault):
    driver = s.authorised()
    s.notice(driver, YARD if fault else TUNNEL)
    s.gap(3600)
    return s.notice(driver, YARD)


@single(each={"rejected": ({"status": 480}, ["ack-rejected"]), "accepted": ({"status": 202}, ["ack-not-200"]),
              "unanswered": ({"status": None}, ["ack-missing"]), "late": ({"delay": 33}, ["ack-missing", "ack-late"])})
def only_a_timely_200_sets_the_state(s, variant):
    bend, rules = variant
    driver = s.authorised()
    for group in (YARD, TUNNEL):
        notice = s.notice(driver, group, **bend)
        for rule in rules:
            s.expect(rule, notice)
    s.wait(40)
    s.notice(driver, YARD)
    s.ends_with(("alert", YARD, "outside"))


@single()
def faulty_notification_still_sets_the_state(s):
    driver = s.authorised()
    s.expect("request-uri-is-mc-id", s.notice(driver, YARD, uri=driver.mc_id))
    s.expect("asserted-identity", s.notice(driver, TUNNEL, headers={"P-Asserted-Identity": None}))
    s.ends_with(("alert", YARD, "outside"), ("alert", TUNNEL, "outside"))


@single()
def areas_are_tracked_one_by_one(s):
    driver = s.authorised()
    s.affiliate(driver, YARD)
    s.alert(driver, YARD)
    s.notify(driver, "group", YARD)
    s.notify(driver, "group", TUNNEL, inside=False)
    s.notify(driver, "alert", YARD)
    s.notify(driver, "alert")
    s.notify(driver, "alert", YARD, inside=False)
    s.ends_with(("group", YARD, "inside"), ("group", TUNNEL, "outside"), ("alert", YARD, "outside"),
                ("alert", None, "inside"))


@pair("area-repeat")
def state_under_an_identity_becomes_the_mc_ids(s, fault):
    driver = s.user()
    s.expect("target-missing", s.notice(driver, YARD, info={"request-uri": None}), driver.identity)
    s.ends_with(("alert", YARD, "outside"), *([] if fault else [("alert", TUNNEL, "outside")]))
    return s.notice(driver, YARD if fault else TUNNEL)


@single()
def one_notification_may_carry_both_indicators(s):
    driver = s.authorised()
    s.affiliate(driver)
    s.notice(driver, YARD, info={"group-geo-area-ind": False})
    s.ends_with(("alert", YARD, "outside"), ("group", YARD, "outside"))
