"""--drop-before: the past goes, the state stays."""
import pytest

from case_file.cases import moment, week
from support import UDP_RESENDS, analyse, mcxcheck, record

DAY = 86400


def test_state_and_bindings_survive(case, days):
    case.report(days[0], "--drop-before", "2025-03-05")
    assert case.captures() == []
    result, expected = case.report(days[1:]), analyse(days)
    assert result.findings == expected.findings
    assert result.of_type("area") == expected.of_type("area")


def test_old_findings_and_captures_go(case, days):
    areas = case.report(days).of_type("area")
    case.report("--drop-before", "2025-03-06")
    result = case.report()
    assert (result.rules, result.of_type("area")) == (["ack-missing"], areas)
    assert case.names() == ["day-3.pcap"]
    listing = mcxcheck("--case", case.path, "--list-captures").stdout
    assert "older than 2025-03-06T00:00:00.000000Z was dropped" in listing


def test_a_date_beyond_the_case_keeps_its_state_and_lets_it_go_on(case, days):
    areas = case.report(days[:2]).of_type("area")
    result = case.report("--drop-before", "2999-01-01")
    assert (result.rules, result.of_type("area")) == ([], areas)
    assert case.news(days[2]).rules == ["ack-missing"]


def test_a_date_before_the_case_changes_nothing(case, days):
    case.report(days[1:])
    before = case.path.read_bytes()
    case.report("--drop-before", "2025-03-05")
    assert case.path.read_bytes() == before


@pytest.mark.parametrize("seconds", [0.02, 1.2, 10, 32.9])
def test_a_wait_that_spans_the_date_is_still_decided(case, story, tmp_path, seconds):
    story.authorise(story.user())
    story.notify(story.user(), "alert", status=None, resends=UDP_RESENDS)
    story.wait(40)
    recording = record(story, tmp_path)
    case.report(recording, "--drop-before", moment(seconds))
    assert case.report(recording).findings == analyse(recording).findings != []


def test_a_file_that_spans_the_date_may_still_grow(case, tmp_path):
    story = week()
    story.cuts.clear()
    path = record(story, tmp_path).path
    whole = path.read_bytes()
    path.write_bytes(whole[:len(whole) // 2])
    case.report(path, "--drop-before", moment(DAY))
    path.write_bytes(whole)
    assert case.report(path).findings == analyse(path).findings
    assert b"poc-settings" not in case.content()


@pytest.mark.parametrize("one_file", [False, True])
def test_what_was_dropped_is_gone_from_the_file(case, story, tmp_path, one_file):
    driver = story.user()
    for _ in range(300):
        story.report(driver, headers={"Subject": "last year"})
    story.gap(DAY)
    story.report(driver, headers={"Subject": "today"})
    if one_file:
        story.cuts.clear()
    for path in record(story, tmp_path):
        case.news(path)
    (chunk,) = case.sql("SELECT events FROM chunk ORDER BY capture, number LIMIT 1")[0]
    assert b"last year" in case.content() and chunk[-200:-100] in case.content()

    case.report("--drop-before", moment(DAY))
    content = case.content()
    assert b"today" in content
    assert b"last year" not in content and b"call-300@" not in content and chunk[-200:-100] not in content


def test_a_dropped_capture_is_still_known(case, days):
    case.report(days, "--drop-before", "2025-03-06")
    result = case.news(days)
    assert (result.status, result.summary["captures"], result.stderr) == (0, 0, "")


def test_a_capture_that_comes_too_late_is_refused_aloud(case, days):
    case.report(days[0], days[2], "--drop-before", "2025-03-06")
    result = case.attempt(days[1])
    assert result.status == 3
    assert f"{days[1]}: not added: the case has dropped what is older than 2025-03-06" in result.stderr
    assert case.names() == ["day-3.pcap"]


def test_news_is_reported_before_it_is_dropped(case, days):
    assert case.news(days, "--drop-before", "2025-03-06").rules == ["ack-missing", "request-uri-is-mc-id"]
    assert case.report().rules == ["ack-missing"]
