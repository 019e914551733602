"""Reported positions against the areas given with --areas."""
from support import TUNNEL, YARD
from support.story import STATION

from .table import bent, pair, single

METRE = 1 / 111_200  # in degrees of latitude


def north(metres):
    return STATION[0] + metres * METRE, STATION[1]


INSIDE, OUTSIDE, JUST_OUTSIDE = north(0), north(3000), north(1050)


def add_area(s, south_end=-1000, north_end=1000, **properties):
    """A band across the line north of the station: the yard's alert area, unless the properties say otherwise."""
    (bottom, middle), (top, _) = north(south_end), north(north_end)
    west, east = middle - 0.1, middle + 0.1
    ring = [[west, bottom], [east, bottom], [east, top], [west, top], [west, bottom]]
    s.features.append({"type": "Feature", "properties": {"kind": "alert", "group": YARD, **properties},
                       "geometry": {"type": "Polygon", "coordinates": [ring]}})


def _driver(s, **area):
    """In the yard's group and in emergency state, so that no entry makes a reaction due."""
    add_area(s, **area)
    driver = s.authorised()
    s.call(driver, YARD, emergency=True)
    s.affiliate(driver, YARD)
    return driver


def _travel(s, driver, *positions):
    return [s.report(driver, position) for position in positions][-1]


@pair("notification-expected", each=["alert", "group"])
def entered_without_a_notification(s, fault, kind):
    driver = _driver(s, kind=kind)
    s.configure(driver)
    crossing = _travel(s, driver, OUTSIDE, INSIDE)
    if not fault:
        s.notify(driver, kind, YARD)
    return crossing


@pair("notification-expected", each={"named": YARD, "nameless": None})
def left_without_a_notification(s, fault, group):
    driver = _driver(s, group=group)
    crossing = _travel(s, driver, INSIDE, OUTSIDE)
    if not fault:
        s.notice(driver, group)
    return crossing


@pair("notification-expected")
def notification_for_another_area(s, fault):
    driver = _driver(s)
    crossing = _travel(s, driver, INSIDE, OUTSIDE)
    s.notice(driver, TUNNEL if fault else YARD)
    return crossing


@pair("notification-expected")
def notification_comes_too_late(s, fault):
    driver = _driver(s)
    crossing = _travel(s, driver, INSIDE, OUTSIDE)
    s.notice(driver, YARD, at=crossing.time + (30.5 if fault else 29.5))
    return crossing


@pair("notification-expected")
def notification_may_come_between_the_two_positions(s, fault):
    driver = _driver(s)
    s.report(driver, INSIDE, at=100)
    s.notify(driver, "alert", YARD, at=110)
    if not fault:
        s.notice(driver, YARD, at=150)
    return s.report(driver, OUTSIDE, at=160)


@pair("notification-expected")
def client_that_was_told_early_need_not_be_told_again(s, fault):
    driver = _driver(s)
    s.notify(driver, "alert", YARD, inside=fault)
    s.wait(60)
    return _travel(s, driver, INSIDE, OUTSIDE)


@pair("notification-expected")
def positions_on_two_sides_of_a_gap_are_not_successive(s, fault):
    driver = _driver(s)
    s.report(driver, INSIDE)
    s.gap(4 if fault else 60)
    return s.report(driver, OUTSIDE)


@single()
def rejected_notification_still_came(s):
    driver = _driver(s)
    _travel(s, driver, INSIDE, OUTSIDE)
    s.expect("ack-rejected", s.notice(driver, YARD, status=480))


@pair("notification-expected")
def first_position_crosses_nothing(s, fault):
    return _travel(s, _driver(s), OUTSIDE if fault else north(500), INSIDE)


@pair("notification-expected")
def position_within_its_accuracy_of_the_border(s, fault):
    driver = _driver(s)
    s.report(driver, INSIDE)
    return s.report(driver, JUST_OUTSIDE, accuracy=20 if fault else 80)


@pair("notification-expected")
def position_within_the_margin(s, fault):
    return _travel(s, _driver(s, margin=20 if fault else 80), INSIDE, JUST_OUTSIDE)


@pair("notification-expected", each={"anonymised": (0, 0), "on-the-border": JUST_OUTSIDE})
def undecided_position_replaces_the_one_before(s, fault, position):
    return _travel(s, _driver(s, margin=80), INSIDE, INSIDE if fault else position, OUTSIDE)


@pair("notification-expected")
def areas_of_one_kind_and_group_count_as_one(s, fault):
    driver = _driver(s)
    add_area(s, 2000, 2500 if fault else 4000)
    return _travel(s, driver, INSIDE, OUTSIDE)


@pair("notification-expected")
def exit_has_its_own_border(s, fault):
    driver = _driver(s, border="entry")
    add_area(s, -2000, 2000, border="exit")
    return _travel(s, driver, INSIDE, OUTSIDE if fault else north(1500))


@pair("notification-expected")
def entry_has_its_own_border(s, fault):
    driver = _driver(s, border="entry")
    add_area(s, -2000, 2000, border="exit")
    return _travel(s, driver, OUTSIDE, INSIDE if fault else north(1500))


@pair("notification-expected")
def area_for_one_service(s, fault):
    return _travel(s, _driver(s, service=str(s.service if fault else s.other_service)), INSIDE, OUTSIDE)


@pair("notification-expected")
def positions_are_judged_only_against_given_areas(s, fault):
    driver = _driver(s)
    if not fault:
        s.features.clear()
    return _travel(s, driver, INSIDE, OUTSIDE)


@pair("notification-expected")
def alert_gives_a_position_too(s, fault):
    driver = _driver(s)
    s.report(driver, INSIDE)
    return s.alert(driver, YARD, OUTSIDE if fault else INSIDE)


@pair("notification-unexpected", each={"entry": True, "exit": False})
def notification_contradicts_the_position(s, fault, inside):
    driver = _driver(s)
    s.report(driver, INSIDE if inside != fault else OUTSIDE)
    return s.notify(driver, "alert", YARD, inside)


@pair("notification-unexpected")
def old_position_contradicts_nothing(s, fault):
    driver = _driver(s)
    report = s.report(driver, INSIDE)
    return s.notice(driver, YARD, at=report.time + (29.5 if fault else 30.5))


@pair("notification-unexpected")
def later_report_bears_the_notification_out(s, fault):
    driver = _driver(s)
    s.report(driver, INSIDE)
    notice = s.notice(driver, YARD)
    s.report(driver, OUTSIDE, at=notice.time + (30.5 if fault else 29.5))
    return notice


@pair("notification-unexpected")
def uncertain_position_contradicts_nothing(s, fault):
    driver = _driver(s)
    s.report(driver, JUST_OUTSIDE, **bent(not fault, accuracy=80))
    return s.notify(driver, "alert", YARD)
