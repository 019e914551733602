"""--format text."""
import os
import pty
import re

import pytest

from support import UDP_RESENDS, YARD, mcxcheck, record

from .stories import bad_day

FINDING = re.compile(r"^(.+):(\d+): (error|warning|note): .+ \[([a-z0-9-]+)\]$", re.MULTILINE)


def rules_in(text):
    return [rule for *_, rule in FINDING.findall(text)]


def test_findings_come_in_time_order_though_known_later(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    silent = story.notify(driver, "group", YARD, status=None, resends=UDP_RESENDS)
    refused = story.notify(driver, "alert", status=480)
    story.wait(60)
    recording = record(story, tmp_path)
    assert FINDING.findall(mcxcheck(recording).stdout) == [
        (str(recording.path), str(recording.frame(silent)), "error", "ack-missing"),
        (str(recording.path), str(recording.frame(refused)), "error", "ack-rejected")]


def test_a_finding_says_when_whose_and_where_to_look(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", YARD, inside=False, headers={"P-Asserted-Identity": None})
    assert mcxcheck(record(story, tmp_path)).stdout.splitlines()[1:3] == [
        f"    2025-03-04 08:00:01.000 UTC, MCPTT user {driver.mc_id}, group {YARD}",
        "    Look at the server at 192.0.2.10 (Signalbox-AS/4.2). See TS 24.379 6.3.2.4.1."]


def test_repeats_are_folded_but_other_users_and_answers_are_not(story, tmp_path):
    driver, guard = story.user(), story.user("guard")
    story.authorise(driver)
    story.authorise(guard)
    notices = [story.notify(driver, "alert", status=480) for _ in range(120)]
    story.notify(driver, "alert", status=486)
    story.notify(guard, "alert", status=480)
    recording = record(story, tmp_path)
    text = mcxcheck(recording).stdout

    assert rules_in(text) == ["ack-rejected"] * 3
    second, third, fourth, last = (recording.frame(notices[index]) for index in (1, 2, 3, -1))
    assert (f"    Repeated 119 times: frame {second}, frame {third}, frame {fourth}, ..., frame {last}; "
            "last at 2025-03-04 08:02:01.000 UTC.\n") in text
    assert "Faults found: 122 errors." in text


def test_areas_and_summary_follow_the_findings(tmp_path):
    bad_day(tmp_path)
    findings, areas, summary = mcxcheck("story-1.pcap", "story-2.pcap", cwd=tmp_path).stdout.split("\n\n")
    assert sorted(rules_in(findings)) == ["ack-missing", "ack-rejected", "alert-missing", "request-uri-is-mc-id"]
    assert re.findall(r"^  (sip:\w+)", areas, re.MULTILINE) == ["sip:driver", "sip:guard", "sip:shunter"]
    assert f"    inside  MCPTT group area {YARD}, since 2025-03-04 08:00:07.044 UTC (story-1.pcap:" in areas
    assert "1 gap between captures, 1 h in all" in summary


def test_the_summary_names_the_option_that_would_help(story, tmp_path):
    story.authorise(story.user())
    text = mcxcheck(record(story, tmp_path, snap=700), "--ignore", "ack-late").stdout
    assert re.search(r"1 cut packet could not be read: .*-s 0", text)
    assert "Left out by --ignore: ack-late." in text
    assert "No faults found" not in text


def test_plain_sip_is_no_pass(story, tmp_path):
    story.ping(story.user())
    text = mcxcheck(record(story, tmp_path)).stdout
    assert "[nothing-to-check]" in text
    assert "Nothing was checked" in text


def on_terminal(*arguments, **options):
    reader, writer = pty.openpty()
    with os.fdopen(reader, "rb", buffering=0) as terminal:
        mcxcheck(*arguments, stdout=writer, **options)
        os.write(writer, b"\0")
        shown = b""
        while not shown.endswith(b"\0"):
            shown += terminal.read(4096)
    os.close(writer)
    return shown[:-1].decode().replace("\r\n", "\n")


@pytest.mark.parametrize("options", [[], ["--user", "driver@mc.rail.example"]], ids=["findings", "timeline"])
def test_colour_changes_nothing_else(story, tmp_path, options):
    story.notify(story.user(), "alert", status=480)
    arguments = [record(story, tmp_path), *options]
    plain = mcxcheck(*arguments).stdout
    coloured = on_terminal(*arguments, env={"TERM": "xterm"})
    assert "\x1b[1;31merror:\x1b[0m" in coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == plain
    assert on_terminal(*arguments, env={"TERM": "xterm", "NO_COLOR": "1"}) == plain


def test_a_stream_shows_each_finding_unfolded(story, tmp_path):
    for _ in range(3):
        story.notify(story.user(), "alert", status=480)
    assert rules_in(mcxcheck("-", stdin=record(story, tmp_path).path.read_bytes()).stdout) == ["ack-rejected"] * 3


def test_new_only_speaks_of_what_is_new(tmp_path):
    first, second = bad_day(tmp_path)
    case = ["--case", tmp_path / "case", "--new-only"]
    assert "No new faults found." in mcxcheck(case, first).stdout
    text = mcxcheck(case, second).stdout
    assert "Read 1 new capture:" in text
    assert "New faults found: 3 errors, 1 warning." in text
    assert mcxcheck(case, second, "--user", "driver@mc.rail.example").stdout == (
        "Summary\n  Nothing was read that is new to the case.\n  No new faults found for driver@mc.rail.example.\n")
