"""What a finding says beyond its rule: where to look, which frames bear it out, which clause, and the real values."""
import re

import pytest

from rules.cases import CASES, MAIN_CASES
from rules.cases.positions import INSIDE, OUTSIDE, add_area
from rules.cases.table import Case
from support import CORE, DEPOT, MCDATA, MCPTT, MCVIDEO, SERVER, UDP_RESENDS, YARD, analyse

SPECIFICATIONS = {MCPTT: "TS 24.379", MCVIDEO: "TS 24.281", MCDATA: "TS 24.282"}
BY_NAME = {case.name: case for case in CASES}
ALIAS = "sip:train-4711@alias.rail.example"

CLIENTS_FAULTS = """ack-missing ack-late ack-unseen ack-rejected ack-not-200 affiliation-missing deaffiliation-missing
    affiliation-unconfirmed alert-missing alert-wrong-group alert-request-uri alert-client-id-missing
    alert-location-missing trigger-id-unknown report-missing report-too-soon report-overdue""".split()
NOBODYS_FAULTS = ("capture-damaged", "nothing-to-check", "undecided")


def found(case, rule, folder, service=MCPTT):
    """The only finding of that rule, and the played case. `case` is a name from the table, or a function."""
    played = (BY_NAME[case] if isinstance(case, str) else Case("own", case)).play(folder, service)
    (finding,) = [each for each in analyse(played.options, played.recording).findings if each["rule"] == rule]
    return finding, played


def related(finding, role):
    return [(each["capture"], each["frame"]) for each in finding["related"] if each["role"] == role]


@pytest.mark.parametrize("case", [case for case in MAIN_CASES if case.rule], ids=lambda case: case.rule)
def test_every_rule_speaks_in_sentences_and_points_somewhere(case, service, tmp_path):
    finding, played = found(case.name, case.rule, tmp_path, service)

    assert re.fullmatch(r"([A-Z0-9<]|sip:).*\.", finding["message"])
    assert not re.search(r"\(null\)|  | [.,]|\.\.|%[sdu]", finding["message"])
    for other in set(SPECIFICATIONS) - {service}:
        assert other.title not in finding["message"] or case.rule == "body-wrong-type"
    assert finding["clause"] is None or finding["clause"].startswith(SPECIFICATIONS[service])
    assert finding["clause"] or finding["severity"] != "error"
    for each in finding["related"]:
        assert 1 <= each["frame"] <= len(played.recording.files[tmp_path / each["capture"]])
    if case.rule not in NOBODYS_FAULTS:
        node = played.scene.user().node if case.rule in CLIENTS_FAULTS else SERVER
        assert finding["suspect"] == {"role": node.role, "address": node.address, "agent": node.agent}


@pytest.mark.parametrize("name, clauses", {
    "target-left-out-alert-area": ("6.3.2.4.1", "6.3.3.1.20", "6.3.7.1.6"),
    "target-left-out-group-area": ("6.3.2.4.2", "6.3.3.1.21", "6.3.7.1.7"),
    "target-left-out-alert": ("12.1.1.1", "11.2.1.1", "16.2.1.1"),
    "sent-to-the-mc-id-configuration": ("13.2.2", "18.2", "17.2"),
    "sent-to-the-mc-id-request": ("13.2.3", "18.2", "17.2"),
}.items())
def test_the_clause_is_that_of_the_procedure_and_service(name, clauses, tmp_path):
    for (service, specification), clause in zip(SPECIFICATIONS.items(), clauses):
        assert found(name, BY_NAME[name].rule, tmp_path, service)[0]["clause"] == f"{specification} {clause}"


def test_the_unroutable_mc_id_is_explained_with_its_binding_and_its_404(service, tmp_path):
    finding, played = found("core-cannot-route-the-mc-id", "request-uri-is-mc-id", tmp_path, service)
    authorisation, notice = played.scene.exchanges
    driver, recording = played.scene.user(), played.recording

    for words in (f"{service.title} ID {driver.mc_id}", driver.identity, f"frame {recording.frame(authorisation)}",
                  "404", f"frame {recording.frame(notice, answer=True)}"):
        assert words in finding["message"]
    assert recording.place(authorisation) in related(finding, "authorisation")
    assert related(finding, "answer") == [recording.place(notice, answer=True)]
    assert (finding["group"], finding["time"]) == (YARD, "2025-03-04T08:00:01.000000Z")


def test_a_rejection_by_the_core_is_not_the_clients_fault(tmp_path):
    finding, _ = found(lambda s: s.notice(s.authorised(), receiver=CORE, status=480), "ack-rejected", tmp_path)
    assert finding["suspect"] == {"role": "network", "address": CORE.address, "agent": CORE.agent}
    assert "480" in finding["message"]


def test_a_rejection_that_the_core_passed_on_is_the_clients(tmp_path):
    finding, played = found(lambda s: s.notice(s.authorised(), via=[CORE], status=486), "ack-rejected", tmp_path)
    client = played.scene.user().node
    assert finding["suspect"] == {"role": "client", "address": client.address, "agent": client.agent}


def test_a_lost_answer_is_traced_to_where_it_was_last_seen(tmp_path):
    finding, played = found("answer-lost-on-the-way-back", "ack-missing", tmp_path)
    last_seen = played.recording.place(played.scene.exchanges[-1], answer=True)
    assert (finding["suspect"]["role"], finding["suspect"]["address"]) == ("network", CORE.address)
    assert f"frame {last_seen.frame}" in finding["message"]
    assert last_seen in related(finding, "copy")


@pytest.mark.parametrize("is_supplied", [True, False])
def test_an_asserted_identity_that_the_core_supplied_is_said_to_be_so(is_supplied, tmp_path):
    def tell(s):
        preferred = "<sip:pf@mc.rail.example>" if is_supplied else None
        s.notice(s.authorised(), via=[CORE], headers={"P-Asserted-Identity": None, "P-Preferred-Identity": preferred})

    finding, _ = found(tell, "asserted-identity", tmp_path)
    supplied = f"The SIP core supplied one: sip:pf@mc.rail.example in frame 4, from {CORE.address}."
    assert finding["message"].endswith(supplied if is_supplied else "who sent it.")
    assert finding["suspect"]["address"] == SERVER.address


@pytest.mark.parametrize("taps", [1, 2])
def test_retransmissions_are_counted_once(taps, tmp_path):
    def tell(s):
        s.notice(s.authorised(), via=[CORE], status=None, resends=UDP_RESENDS[:7])
        for number in range(taps):
            s.tap(name=f"{number}.pcap", shift=number / 1000)

    assert re.search(r"\b7 (retransmissions|times)", found(tell, "ack-missing", tmp_path)[0]["message"])


def test_a_missed_deadline_names_a_frame_that_shows_the_capture_running(tmp_path):
    finding, played = found("unanswered-without-retransmissions", "ack-missing", tmp_path)
    assert related(finding, "coverage") == [(str(played.recording.path), 4)]


@pytest.mark.parametrize("service, code, meaning", [
    (MCPTT, 164, "clients"), (MCVIDEO, 166, "clients"), (MCDATA, 228, "clients"), (MCPTT, 166, "emergency")])
def test_a_refusal_explains_its_warning_code_for_the_service(service, code, meaning, tmp_path):
    def tell(s):
        s.authorise(s.user(), status=486).response["Warning"] = f'399 mc.rail.example "{code} see the manual"'

    message = found(tell, "request-refused", tmp_path, service)[0]["message"]
    assert "486" in message and str(code) in message and re.search(f"{meaning}|authorisations", message)


@pytest.mark.parametrize("name, words", {
    "sent-to-another-user-request": ["sip:+15550102@ims.rail.example", "sip:mate@mc.rail.example"],
    "sent-to-a-stranger-request": ["sip:+15550999@ims.rail.example", "sip:+15550101@ims.rail.example"],
    "server-asserts-another-service-request": [MCDATA.icsi, MCPTT.icsi],
    "state-outlasts-a-gap": ["gap", YARD],
    "answered-202-alert-area": ["202", "200"],
    "entered-and-never-joined": [YARD, "PUBLISH", "30 s"],
    "entered-and-never-alerted-named": ["emergency", "authorised", "preconfigured"],
    "alerted-another-group": [YARD, DEPOT],
    "triggers-share-an-id": ["one", "AnyCellChange", "TravelledDistance"],
    "report-cites-a-strange-trigger-full": ["other"],
    "report-within-the-minimum-interval": ["18.5 s", "20 s"],
    "end-tag-misspelt": ["line 6", "column"],
    "boolean-says-maybe": ["maybe", "emergency-alert-area-ind"],
    "clocks-of-two-captures-differ": ["3 s", "--shift"],
    "only-plain-sip": ["2 plain SIP messages"],
}.items())
def test_the_message_gives_the_real_values(name, words, tmp_path):
    message = found(name, BY_NAME[name].rule, tmp_path)[0]["message"]
    assert [word for word in words if word not in message] == [], message


def test_a_repeat_mentions_no_gap_where_there_is_none(tmp_path):
    assert "gap" not in found("exit-repeated", "area-repeat", tmp_path)[0]["message"]


@pytest.mark.parametrize("rule", ["notification-expected", "notification-unexpected"])
def test_position_findings_show_what_else_the_server_may_consider(rule, tmp_path):
    def tell(s):
        add_area(s, name="North yard")
        driver = s.authorised()
        s.call(driver, YARD, emergency=True)
        s.report(driver, OUTSIDE)
        s.report(driver, INSIDE, velocity=(87, 215), alias=ALIAS)
        s.notice(driver, YARD)

    message = found(tell, rule, tmp_path)[0]["message"]
    assert [word for word in (ALIAS, "emergency", "87 km/h", "215", "North yard") if word not in message] == [], message


# The case, the role, and the position in the story of the exchange whose request or answer must be related so.
@pytest.mark.parametrize("name, role, index", [
    ("sent-to-another-user-alert-area", "authorisation", 1),
    ("exit-repeated", "state", 1),
    ("entered-and-never-joined", "state", 1),
    ("left-and-never-quit-by-omission", "state", 1),
    ("alerted-another-group", "request", 1),
    ("report-cites-a-strange-trigger-full", "configuration", 1),
    ("request-id-used-twice", "state", 1),
    ("report-within-the-minimum-interval", "configuration", 1),
    ("report-within-the-minimum-interval", "state", 2),
    ("periodic-reports-stop", "configuration", 1),
    ("entered-without-a-notification-alert", "state", 4),
    ("notification-contradicts-the-position-exit", "state", 3),
])
def test_the_frames_that_a_finding_rests_on_are_related(name, role, index, tmp_path):
    finding, played = found(name, BY_NAME[name].rule, tmp_path)
    exchange = played.scene.exchanges[index]
    assert {played.recording.place(exchange, answer=each) for each in (False, True)} & set(related(finding, role))


def test_a_frame_in_another_capture_is_cited_with_that_captures_name(tmp_path):
    finding, played = found("bindings-outlast-a-gap", "request-uri-unbound", tmp_path)
    authorisation = played.recording.place(played.scene.exchanges[0])
    assert authorisation.capture != finding["capture"]
    assert authorisation in related(finding, "authorisation")
    assert "story-1.pcap" in finding["message"]
