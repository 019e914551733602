"""--new-only: each finding once, when a capture brings it."""
import shutil
from dataclasses import replace

import pytest

from case_file.cases import moment
from support import CORE, MCVIDEO, SERVER, TUNNEL, UDP_RESENDS, YARD, analyse, mcxcheck, record
from support.captures import write_capture


def test_each_finding_comes_once_and_sets_the_exit_status(case, days):
    results = [case.news(path) for path in (*days, *days)]
    assert [(result.status, result.rules) for result in results] == [
        (0, []), (1, ["request-uri-is-mc-id"]), (1, ["ack-missing"]), (0, []), (0, []), (0, [])]
    assert [result.summary["captures"] for result in results] == [1, 1, 1, 0, 0, 0]
    assert results[1].summary["frames"] == analyse(days[1]).summary["frames"]
    assert case.news().findings == []


def test_an_earlier_capture_supplies_the_binding(case, days):
    assert case.news(days[1]).rules == ["request-uri-unverified"]
    result = case.news(days[0])
    assert [(finding["rule"], finding["capture"]) for finding in result.findings] == [
        ("request-uri-is-mc-id", str(days[1]))]
    assert f"{days[1]}:2: the new captures withdraw this warning [request-uri-unverified]" in result.stderr


@pytest.mark.parametrize("name, attribute, told", [
    ("driver", "identity", True), ("driver", "mc_id", True), ("guard", "mc_id", False)])
def test_a_withdrawn_finding_is_told_to_who_asks_for_its_user(case, days, story, name, attribute, told):
    case.news(days[1])
    result = case.attempt("--new-only", days[0], "--user", getattr(story.user(name), attribute))
    assert ("withdraw this warning" in result.stderr) == told


def test_an_earlier_capture_does_not_repeat_what_later_ones_showed(case, days):
    case.news(days[0])
    assert case.news(days[2]).rules == ["ack-missing"]
    result = case.news(days[1])
    assert (result.rules, result.stderr) == (["request-uri-is-mc-id"], "")


@pytest.mark.parametrize("status, settled", [(None, ["ack-missing"]), (200, [])])
def test_a_later_capture_settles_what_was_undecided(case, story, tmp_path, status, settled):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", inside=False, status=status, delay=2, resends=() if status else UDP_RESENDS)
    story.wait(40)
    first, second = record(story, tmp_path, cuts=[2])
    assert case.news(first).rules == ["undecided"]
    result = case.news(second)
    assert result.rules == settled == case.report().rules
    assert len(result.of_type("area")) == (status == 200)


def test_a_finding_that_moves_to_a_nearer_copy_is_not_new(case, story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", via=[CORE], status=480)
    story.wait(40)
    assert case.news(record(story, tmp_path, name="cab.pcap", at=driver.node)).rules == ["ack-rejected"]
    server = record(story, tmp_path, name="server.pcap", at=SERVER)
    assert case.news(server).rules == []
    assert [finding["capture"] for finding in case.report().findings] == [str(server.path)]


def test_a_missing_reaction_that_moves_to_a_nearer_copy_is_not_new(case, story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.affiliate(driver, TUNNEL)
    story.notify(driver, "group", YARD, via=[CORE])
    story.wait(80)
    assert case.news(record(story, tmp_path, name="cab.pcap", at=driver.node)).rules == ["affiliation-missing"]
    server = record(story, tmp_path, name="server.pcap", at=SERVER)
    result = case.news(server)
    assert (result.rules, result.stderr) == ([], "")
    assert [finding["capture"] for finding in case.report().findings] == [str(server.path)]


def test_the_same_fault_on_another_day_is_new_even_with_the_same_call_id(case, story, tmp_path):
    story.notify(story.user(), "alert", status=480)
    for day in (1, 0, 2):
        recording = record(story, tmp_path, name=f"{day}.pcap", shift=86400 * day)
        assert case.news(recording, "--ignore", "capture-damaged").rules == ["ack-rejected"]


def test_only_users_with_news_have_their_areas_shown(case, story, tmp_path):
    driver, guard = story.user("driver"), story.user("guard")
    story.notify(driver, "alert", inside=False)
    story.notify(guard, "alert", YARD, inside=False)
    story.gap(600)
    story.notify(guard, "alert", inside=False)
    first, second = record(story, tmp_path)
    case.news(first)
    result = case.news(second)
    assert [area["user"] for area in result.of_type("area")] == [guard.mc_id] * 2
    assert {transition["capture"] for transition in result.of_type("transition")} == {str(second)}


def test_news_in_one_service_shows_the_users_areas_in_all(case, story, tmp_path):
    voice = story.user()
    story.notify(replace(voice, service=MCVIDEO), "alert", inside=False)
    story.gap(600)
    story.notify(voice, "alert", inside=False)
    first, second = record(story, tmp_path)
    case.news(first)
    assert [area["service"] for area in case.news(second).of_type("area")] == ["mcptt", "mcvideo"]


def test_a_user_is_still_found_by_an_identity_that_an_old_capture_bound(case, days, story):
    case.news(days[0])
    assert case.news(days[1], "--user", story.user().identity).rules == ["request-uri-is-mc-id"]


def test_new_settings_do_not_make_old_findings_new(case, days):
    case.news(days[:2])
    assert case.news(days[2], "--max-gap", 7).rules == ["ack-missing"]


def test_the_newest_capture_is_added_without_reading_the_old_ones(case, days):
    case.news(days[0])
    case.news(days[1])
    case.sql("UPDATE chunk SET events = x'00' WHERE capture = 1")
    assert case.news(days[2]).rules == ["ack-missing"]
    assert case.attempt().status == 3


@pytest.mark.parametrize("change", [
    "UPDATE checkpoint SET state = x'00'", "UPDATE ending SET records = x'00'",
    "UPDATE checkpoint SET state = x'00000001789cfb0f0001000100'"])
def test_a_damaged_cache_is_ignored(case, days, change):
    case.news(days[:2])
    case.sql(change)
    result = case.news(days[2])
    assert (result.rules, result.stderr) == (["ack-missing"], "")


@pytest.mark.parametrize("options", [[], ["--drop-before", moment(10)]], ids=["checkpoint", "baseline"])
def test_a_saved_state_gives_a_later_html_report_its_text(case, story, tmp_path, options):
    story.notify(story.user(), "alert", inside=False, status=None, resends=UDP_RESENDS, headers={"Subject": "Hello"})
    story.wait(60)
    first, second = record(story, tmp_path, cuts=[20])
    case.news(first, options)
    assert "Subject: Hello" in mcxcheck("--case", case.path, "--new-only", "--format", "html", second).stdout


def test_a_capture_without_mc_traffic_does_not_look_like_a_pass(case, days, story, tmp_path):
    case.news(days)
    story.now = 3 * 86400
    story.ping(story.user())
    result = case.news(record(story, tmp_path))
    assert (result.rules, result.status) == (["nothing-to-check"], 0)


def test_a_report_that_could_not_be_written_is_given_again(case, days):
    case.news(days[0])
    with open("/dev/full", "wb") as full:
        assert case.attempt("--new-only", days[1], stdout=full).status == 3
    assert case.news(days[1]).rules == ["request-uri-is-mc-id"]


def test_a_folder_may_be_named_again_and_again(case, days, tmp_path):
    folder = tmp_path / "ring"
    folder.mkdir()
    write_capture(folder / "quiet.pcap", [])
    case.news(folder)
    rules = []
    for path in days:
        shutil.copy(path, folder)
        rules.append(case.news(folder).rules)
    assert rules == [[], ["request-uri-is-mc-id"], ["ack-missing"]]
