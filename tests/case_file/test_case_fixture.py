"""Every release opens the case files of format version 1. See make_fixture.py for the story in this one."""
import shutil
from pathlib import Path

import pytest

from support import TUNNEL, YARD, mcxcheck, record

DRIVER, GUARD = "sip:driver@mc.rail.example", "sip:guard@mc.rail.example"


@pytest.fixture
def old(case):
    shutil.copyfile(Path(__file__).with_name("version-1.case"), case.path)
    return case


def rows(records, *keys):
    return [tuple(record[key] for key in keys) for record in records]


def test_it_uses_every_table(old):
    assert old.sql("PRAGMA user_version") == [(1,)]
    for table in ("capture", "chunk", "checkpoint", "ending", "baseline"):
        assert old.sql(f"SELECT count(*) FROM {table}") != [(0,)]


def test_it_lists_its_captures(old):
    assert rows(old.captures(), "capture", "first", "frames", "shift") == [
        ("day-1.pcap", "2025-03-04T08:00:00.000000Z", 86, 0), ("day-2.pcap", "2025-03-05T08:01:10.500000Z", 14, 1.5)]


def test_it_gives_its_report(old):
    result = old.report()
    assert rows(result.findings, "rule", "capture", "frame", "service", "user") == [
        ("affiliation-missing", "day-1.pcap", 50, "mcptt", DRIVER),
        ("ack-missing", "day-1.pcap", 56, "mcvideo", GUARD),
        ("trigger-id-unknown", "day-1.pcap", 81, "mcptt", DRIVER),
        ("request-uri-is-mc-id", "day-2.pcap", 6, "mcptt", DRIVER),
        ("undecided", "day-2.pcap", 9, "mcptt", DRIVER)]
    assert sorted(rows(result.of_type("area"), "user", "kind", "group", "state")) == [
        (DRIVER, "alert", TUNNEL, "outside"), (DRIVER, "group", YARD, "inside"), (GUARD, "alert", TUNNEL, "inside")]
    assert "group-geo-area-ind" in mcxcheck("--case", old.path, "--format", "html").stdout


def test_it_goes_on_with_a_new_capture(old, story, tmp_path):
    story.now = 86475
    story.notify(story.user("driver"), "group", YARD)
    story.affiliate(story.user("driver"), YARD)
    story.wait(40)
    assert old.news(record(story, tmp_path)).rules == ["area-repeat", "report-missing"]
