"""A case gives what one run over its captures would, however they came."""
import gzip
import itertools
import shutil
import subprocess

import pytest

from case_file.cases import week
from support import SERVER, TUNNEL, YARD, Network, Story, Tcp, analyse, mcxcheck, record
from support.captures import write_capture
from transport.encapsulations import gtp, in_tunnel


@pytest.mark.parametrize("order", itertools.permutations(range(3)), ids=str)
def test_any_order_gives_the_one_run_result_after_the_captures_are_gone(case, days, order):
    expected = analyse(days)
    assert expected.rules == ["ack-missing", "request-uri-is-mc-id"]
    for index in order:
        case.report(days[index])
        days[index].unlink()
    result = case.report()
    assert (result.records, result.status) == (expected.records, 1)


@pytest.mark.parametrize("form", ["text", "junit", "html", "geojson"])
def test_every_format_is_that_of_one_run(case, days, form):
    case.report(days)
    assert mcxcheck("--case", case.path, "--format", form).stdout == mcxcheck("--format", form, days).stdout


def test_settings_are_those_of_the_command_that_reports(case, days):
    case.report(days)
    assert case.report("--ack-timeout", 100).records == analyse("--ack-timeout", 100, days).records
    assert "ack-missing" not in case.report("--ack-timeout", 100).rules


def copy_of(path, how):
    other = path.with_name(f"other-{how}")
    if how == "renamed":
        shutil.copy(path, other)
    elif how == "compressed":
        other.write_bytes(gzip.compress(path.read_bytes()))
    elif how == "cut":
        other.write_bytes(path.read_bytes()[:-30])
    elif how == "pcapng":
        subprocess.run(["editcap", "-F", "pcapng", path, other], check=True)
    else:
        subprocess.run(["editcap", "-r", path, other, "1-4"], check=True)
    return other


@pytest.mark.parametrize("how", ["renamed", "compressed", "pcapng", "cut", "first-frames"])
def test_a_known_capture_changes_nothing(case, days, how):
    expected = case.report(days).records
    before = case.path.read_bytes()
    assert case.report(copy_of(days[2], how), days[0]).records == expected
    assert case.path.read_bytes() == before


def test_copies_that_come_together_count_once(case, days):
    case.report(copy_of(days[2], "first-frames"), days, copy_of(days[2], "compressed"))
    assert case.report().records == analyse(days).records


def test_standard_input_is_known_by_its_content_too(case, days):
    for path in (days[2], days[0], days[2], days[1]):
        result = case.report("-", stdin=path.read_bytes())
    assert result.rules == ["ack-missing", "request-uri-is-mc-id"]
    case.report(days)
    assert case.names() == ["- (2)", "- (3)", "-"]


def test_captures_that_only_begin_alike_are_both_kept(case, tmp_path):
    for name, status, seconds in (("a.pcap", 200, 10), ("b.pcap", 480, 5), ("c.pcap", 486, 10)):
        story = Story()
        story.tick()
        story.notify(story.user(), "alert", inside=False, status=status)
        story.wait(seconds)
        case.report(record(story, tmp_path, name=name))
    assert case.report().records == analyse(sorted(tmp_path.glob("*.pcap"))).records


def test_a_capture_with_other_bodies_is_not_known(case, tmp_path):
    for group in (TUNNEL, YARD):
        story = Story()
        story.notify(story.user(), "group", group, inside=False)
        case.report(record(story, tmp_path))
    assert len(case.captures()) == 2


def test_another_capture_under_a_used_name_gets_a_number(case, days, tmp_path):
    for path in days:
        shutil.copy(path, tmp_path / "today.pcap")
        result = case.report("today.pcap", cwd=tmp_path)
    assert [finding["capture"] for finding in result.findings] == ["today.pcap (2)", "today.pcap (3)"]


@pytest.mark.parametrize("network", [Network(), Network(Tcp(segment=300))], ids=["udp", "tcp"])
def test_a_growing_file_adds_only_its_new_part(case, tmp_path, network):
    story = week()
    story.cuts.clear()
    path = record(story, tmp_path, network).path
    whole = path.read_bytes()
    frames = 0
    for tenths in range(1, 11):
        path.write_bytes(whole[:len(whole) * tenths // 10])
        frames += case.news(path).summary["frames"]
        assert case.report().records == analyse(path).records
    assert frames == analyse(path).summary["frames"]


def test_a_longer_file_takes_the_place_of_its_beginning(case, days):
    case.report(days[:2], copy_of(days[2], "first-frames"))
    assert case.report(days[2]).records == analyse(days).records


def test_a_reading_that_shows_more_replaces_one_that_showed_less(case, tmp_path):
    story = week()
    story.cuts.clear()
    path = record(story, tmp_path, Network(layers=[in_tunnel(2999, gtp)])).path
    decoded = ["-d", "udp.port==2999,gtp", path]
    expected = analyse(decoded).records
    assert case.report(path).rules == ["nothing-to-check"]
    assert case.report(decoded).records == expected
    assert case.report(path).records == expected


def test_ties_between_probes_do_not_depend_on_the_order(case, story, tmp_path):
    story.tick()
    for name in ("driver", "guard"):
        story.notify(story.user(name), "alert", status=480, at=1)
    story.wait(40)
    nodes = {"guard": story.user("guard").node, "server": SERVER, "driver": story.user("driver").node}
    views = [record(story, tmp_path, name=f"{name}.pcap", at=node).path for name, node in nodes.items()]
    for path in views:
        case.news(path)
    assert case.report().records == analyse(views).records


def test_a_shift_is_remembered_and_can_be_corrected(case, days):
    def shifted(seconds):
        return ["--shift", f"{days[0]}={seconds}"]

    case.report(days, shifted(200000))
    assert case.report(days).records == analyse(days, shifted(200000)).records != analyse(days).records
    assert [capture["shift"] for capture in case.captures()] == [0, 0, 200000]
    assert case.report(days[0], shifted(-2.5)).records == analyse(days, shifted(-2.5)).records
    assert case.report(days[0], shifted(0)).records == analyse(days).records


def test_an_unreadable_input_does_not_keep_the_others_out(case, days, tmp_path):
    (tmp_path / "notes.txt").write_text("no capture\n")
    result = case.attempt(days[0], tmp_path / "notes.txt", tmp_path / "absent.pcap", days[1])
    assert result.status == 3 and "notes.txt" in result.stderr and "absent.pcap" in result.stderr
    assert case.report().records == analyse(days[:2]).records


def test_a_capture_without_frames(case, days, tmp_path):
    empty = write_capture(tmp_path / "empty.pcap", []).path
    assert case.report(empty).records == analyse(empty).records
    assert case.report(days).records == analyse(days, empty).records
    assert case.captures()[0]["first"] is None


def test_list_of_captures(case, days, tmp_path):
    days[1].rename(tmp_path / "\x1b[2Jtuesday.pcap")
    case.report("\x1b[2Jtuesday.pcap", "day-1.pcap", "--shift", "day-1.pcap=1.5", cwd=tmp_path)
    assert mcxcheck("--case", case.path, "--list-captures").stdout.splitlines() == [
        "First frame                  Last frame                       Frames  MC messages  Capture",
        "2025-03-04T08:00:01.500000Z  2025-03-04T08:00:03.500000Z           5            2  day-1.pcap, "
        "shifted by +1.5 s",
        "2025-03-05T08:00:02.000000Z  2025-03-05T08:00:04.000000Z           6            2  \\x1b[2Jtuesday.pcap"]
    assert case.captures()[0] == {
        "type": "capture", "capture": "day-1.pcap", "first": "2025-03-04T08:00:01.500000Z",
        "last": "2025-03-04T08:00:03.500000Z", "frames": 5, "sip_messages": 4, "mc_messages": 2, "shift": 1.5}
    assert mcxcheck("--case", case.path, "--list-captures", "--format", "html").status == 2
