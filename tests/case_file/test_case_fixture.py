"""Every release opens the case files of all earlier ones. See make_fixture.py for what these synthetic ones hold."""
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from case_file import fixture_story
from case_file.cases import moment
from support import TUNNEL, YARD, analyse, mcxcheck, record

DRIVER, GUARD = "sip:driver@mc.rail.example", "sip:guard@mc.rail.example"
FIXTURES = [folder / f"{name}.case" for folder in sorted(Path(__file__).parent.glob("version-*")) if folder.is_dir()
            for name in ("whole", "dropped")]
STORED, FURTHER = ["day-1.pcap", "day-2.pcap"], "day-3.pcap"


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


def test_a_longer_file_takes_the_place_of_one_of_version_1(case, tmp_path):
    folder = Path(__file__).with_name("version-1")
    shutil.copyfile(folder / "whole.case", case.path)
    longer = tmp_path / "longer.pcap"
    subprocess.run(["mergecap", "-a", "-w", longer, folder / STORED[1], folder / FURTHER], check=True)
    assert case.report(longer).records == analyse(STORED[0], longer, cwd=folder).records
    assert case.names() == [STORED[0], longer.name]


def test_a_border_controllers_copy_joins_a_request_in_a_version_1_baseline(case):
    """A notification is cut off between the server and the border controller, which gives its copy a new Call-ID."""
    folder = Path(__file__).with_name("version-1")
    shutil.copyfile(folder / "border.case", case.path)
    assert case.report(folder / "border-2.pcap").rules == ["target-repeated"]


def pruned(value, model):
    """The value less the keys that the model lacks, at any depth: a later release may add keys."""
    if isinstance(value, dict) and isinstance(model, dict):
        return {key: pruned(value[key], model[key]) for key in model if key in value}
    if isinstance(value, list) and isinstance(model, list):
        return [*map(pruned, value, model), *value[len(model):]]
    return value


class Released:
    """A copy of a case that a release wrote, and the results that the release gave for it."""

    def __init__(self, original, case):
        self.original, self.case = original, case
        shutil.copyfile(original, case.path)

    def report(self, *arguments):
        return self.case.report("--areas", "areas.geojson", *arguments, cwd=self.original.parent).records

    def check(self, records, result):
        expected = [json.loads(line) for line in self.original.with_suffix(f".{result}.jsonl").read_text().splitlines()]
        assert pruned(records, expected) == expected


@pytest.fixture(params=FIXTURES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def released(request, case):
    return Released(request.param, case)


def test_a_released_case_opens_whole(released):
    released.check(released.report(), "shown")
    released.check(released.case.captures(), "captures")


def test_a_released_case_has_its_folders_version(released):
    assert [(int(released.original.parent.name.removeprefix("version-")),)] == released.case.sql("PRAGMA user_version")


def test_opening_leaves_a_released_case_as_it_is(released):
    released.report()
    released.case.captures()
    assert released.case.path.read_bytes() == released.original.read_bytes()
    assert list(released.case.path.parent.iterdir()) == [released.case.path]


@pytest.mark.parametrize("capture", STORED)
def test_a_released_case_knows_its_captures_again(released, capture, tmp_path):
    renamed = shutil.copyfile(released.original.with_name(capture), tmp_path / "renamed.pcap")
    for again in (capture, renamed):
        released.check(released.report(again), "shown")
        released.check(released.case.captures(), "captures")


@pytest.mark.parametrize("options", [["-F", "pcapng"], ["-B", "2025-03-05T08:00:12Z"]], ids=["pcapng", "first-frames"])
def test_a_released_case_knows_another_form_of_a_capture(released, options, tmp_path):
    subprocess.run(["editcap", *options, released.original.with_name(STORED[1]), tmp_path / "other"], check=True)
    released.check(released.report(tmp_path / "other"), "shown")
    assert released.case.path.read_bytes() == released.original.read_bytes()


def test_a_released_case_drops_its_past(released):
    released.report("--drop-before", moment(fixture_story.CUT + 1))
    assert released.case.sql("PRAGMA user_version") == [(2,)]
    released.check(released.report("--new-only", FURTHER), "news")


def test_a_released_case_goes_on_with_a_further_capture(released):
    names = released.case.names()
    released.check(released.report(FURTHER), "added")
    released.check(released.report(), "added")
    released.check(released.report(STORED, FURTHER), "added")
    assert released.case.names() == [*names, FURTHER]
    assert released.case.sql("PRAGMA user_version") == [(2,)]


def test_a_released_case_tells_what_a_further_capture_brings(released):
    released.check(released.report("--new-only", FURTHER), "news")
    released.check(released.report(), "added")
