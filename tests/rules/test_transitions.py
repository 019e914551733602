"""Each change of a user's state is one transition record, on the frame that made it."""
from dataclasses import replace

import pytest

from support import CORE, DEPOT, TUNNEL, YARD, Story, analyse, bodies, record

ALIASES = [f"sip:train-{number}@alias.rail.example" for number in range(4)]


class Day(Story):
    """A story that begins with the driver's authorisation."""

    def __init__(self, service, folder):
        super().__init__(service)
        self.folder = folder
        self.driver = self.user()
        self.authorise(self.driver)

    def changes(self, what):
        """The driver's, as (cause, group, from, to). A cause is an exchange, or answer(exchange), or None."""
        self.wait(40)
        recording = record(self, self.folder)
        causes = {recording.place(exchange, answer=is_answer): answer(exchange) if is_answer else exchange
                  for exchange in self.exchanges for is_answer in (False, True) if exchange.status or not is_answer}
        return [(causes.get((each["capture"], each["frame"])), each["group"], each["from"], each["to"])
                for each in analyse(recording).of_type("transition")
                if (each["what"], each["user"], each["service"]) == (what, self.driver.mc_id, self.service.name)]


def answer(exchange):
    return exchange, "answer"


def without_groups(changes):
    return [(cause, before, after) for cause, _, before, after in changes]


@pytest.fixture
def day(service, tmp_path):
    return Day(service, tmp_path)


@pytest.mark.parametrize("kind", ["alert", "group"])
def test_an_area_changes_with_the_200_that_reaches_the_server(day, kind):
    entry = day.notify(day.driver, kind, YARD, via=[CORE], resends=[0.5], delay=0.6)
    day.notify(day.driver, kind, YARD)
    day.notify(day.driver, kind, YARD, inside=False, status=480)
    leaving = day.notify(day.driver, kind, YARD, inside=False)
    assert day.changes(f"{kind}-area") == [(answer(entry), YARD, None, "inside"),
                                           (answer(leaving), YARD, "inside", "outside")]


def test_an_area_record_says_since_when(day):
    day.notify(day.driver, "alert", YARD, inside=False, delay=0.25)
    day.notify(day.driver, "alert", YARD, inside=False)
    (area,) = analyse(record(day, day.folder)).of_type("area")
    assert area["since"] == "2025-03-04T08:00:01.250000Z"


def test_affiliation_follows_publications_notifications_alerts_and_calls(day):
    publication = day.affiliate(day.driver, YARD)
    day.refresh_affiliation(day.driver)
    day.affiliate(day.driver, DEPOT, status=403)
    status = day.confirm_affiliation(day.driver)
    alert = day.alert(day.driver, TUNNEL)
    call = day.call(day.driver, YARD)
    assert day.changes("affiliation") == [(answer(publication), YARD, None, "yes"), (status, YARD, "yes", "no"),
                                          (answer(alert), TUNNEL, "no", "yes"), (answer(call), YARD, "no", None)]


def test_emergency_state_lasts_from_the_alert_to_its_cancellation(day):
    alert = day.alert(day.driver, YARD, status=403)
    day.call(day.driver, YARD, emergency=True, alert=False)
    cancellation = day.cancel_alert(day.driver, YARD)
    assert without_groups(day.changes("emergency")) == [(alert, None, "set"), (answer(cancellation), "set", None)]


def test_alert_state_moves_on_with_the_200_and_ends_with_the_receipt(day):
    alert = day.alert(day.driver, YARD)
    day.receipt(day.driver)
    refused = day.cancel_alert(day.driver, YARD, status=403)
    cancellation = day.cancel_alert(day.driver, YARD)
    receipt = day.receipt(day.driver, raised=False)
    assert [(cause, after) for cause, _, _, after in day.changes("alert")] == [
        (alert, "confirm-pending"), (answer(alert), "initiated"), (refused, "cancel-pending"),
        (answer(refused), "initiated"), (cancellation, "cancel-pending"), (receipt, "no-alert")]


def test_a_refused_alert_is_no_alert(day):
    alert = day.alert(day.driver, YARD, status=403)
    assert without_groups(day.changes("alert"))[1:] == [(answer(alert), "confirm-pending", "no-alert")]


def test_another_user_can_cancel_an_alert(day):
    dispatcher = day.user("dispatcher")
    day.authorise(dispatcher)
    day.alert(day.driver, YARD)
    day.cancel_alert(dispatcher, YARD, info={"originated-by": day.driver.mc_id})
    day.deliver_alert(day.driver, dispatcher, YARD, raised=False, info={"originated-by": day.driver.mc_id})
    assert [after for *_, after in day.changes("alert")] == ["confirm-pending", "initiated", "no-alert"]


def test_a_configuration_takes_effect_with_its_200(day):
    full = day.configure(day.driver, bodies.distance("far"))
    update = day.configure(day.driver, bodies.cell_change("near"), scope="Update")
    day.configure(day.driver, bodies.distance("rejected"), status=400)
    empty = day.configure(day.driver, scope=None)
    assert without_groups(day.changes("location-configuration")) == [
        (answer(full), None, "far"), (answer(update), "far", "far, near"), (answer(empty), "far, near", "no triggers")]


def test_the_functional_alias_is_the_one_last_seen(day):
    day.alert(day.driver, YARD, info={"functional-alias-URI": ALIASES[0]})
    day.call(day.driver, YARD, info={"functional-alias-URI": ALIASES[1]})
    day.report(day.driver, alias=ALIASES[2])
    day.report(day.driver, alias=ALIASES[2])
    day.report(day.driver)
    day.publish_alias(day.driver, ALIASES[3])
    assert [after for *_, after in day.changes("functional-alias")] == ALIASES


def test_a_binding_ends_with_log_off_or_with_the_next_user_of_the_radio(day):
    identity = day.driver.identity
    day.authorise(day.driver)
    log_off = day.log_off(day.driver)
    again = day.authorise(day.driver)
    relief = day.authorise(replace(day.user("relief"), identity=identity))
    assert without_groups(day.changes("binding")) == [
        (answer(day.exchanges[0]), None, identity), (answer(log_off), identity, None), (answer(again), None, identity),
        (answer(relief), identity, None)]
