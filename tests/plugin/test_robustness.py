"""Whatever the capture holds, the plugin never takes Wireshark down."""
import re

import pytest

from plugin.views import SAMPLES, found_in_rows, printed_table, sample, table
from support import Network, Tcp, record, tshark
from support.command import SOURCE, environment, is_sanitized, run
from support.wireshark import readable, unprivileged, wireshark_environment

TABLES = [f"-zmcx,{name}" for name in ("findings", "users", "times")]
STRICT = {"WIRESHARK_DEBUG_WMEM_OVERRIDE": "strict", "WIRESHARK_ABORT_ON_DISSECTOR_BUG": "1",
          "WIRESHARK_ABORT_ON_TOO_MANY_ITEMS": "1"}


def tool(*arguments):
    result = run(arguments, environment())
    assert result.status == 0, result.stderr


@pytest.fixture(scope="module")
def all_samples(tmp_path_factory):
    capture = tmp_path_factory.mktemp("samples") / "all.pcapng"
    tool("mergecap", "-w", capture, SAMPLES)
    return capture


@pytest.mark.parametrize("options", [(), ("-2",)], ids=["one pass", "two passes"])
def test_corrupted_captures(all_samples, tmp_path, options):
    damages = [("-E", rate, "--seed", seed, "-o", 42) for seed, rate in enumerate([0.0005, 0.002, 0.01, 0.05], 1)]
    pieces = []
    for number, damage in enumerate([*damages, ("-E", 0.02, "--seed", 9), ("-s", 700), ("-C", -40)]):
        pieces.append(tmp_path / f"{number}.pcapng")
        tool("editcap", *damage, "-t", 1000 * number, all_samples, pieces[-1])
    tool("mergecap", "-w", tmp_path / "damaged.pcapng", pieces)

    output = tshark("-r", tmp_path / "damaged.pcapng", "-V", "-P", *options, TABLES, env=STRICT).output
    assert b"body-malformed" in output
    assert not re.search(rb"Dissector bug|Malformed Packet: MCX", output)


def test_clean_under_valgrind(all_samples):
    """Also when Wireshark throws an exception in the middle of our subtrees, as it does at its limit of items."""
    areas = readable(SOURCE / "samples" / "areas.geojson")
    # A sanitized plugin cannot run under valgrind, and checks its own accesses.
    checker = [] if is_sanitized() else ["valgrind", "-q", "--leak-check=full", "--keep-debuginfo=yes",
                                         "--num-callers=40", "--fullpath-after="]
    command = unprivileged(checker, "tshark", "-n", "-r", all_samples, "-2", "-V", TABLES,
                           f"-omcx.areas_file:{areas}", "-ogui.max_tree_items:250")
    result = run(command, wireshark_environment(WIRESHARK_DEBUG_WMEM_OVERRIDE="simple", G_SLICE="always-malloc"))

    assert result.status == 0 and "Dissector bug, protocol MCX" in result.stdout
    assert "ack-missing" in {row["Rule"] for row in printed_table(result.stdout, "MCX Findings")}
    reports = re.split(r"^==\d+== $", result.stderr, flags=re.M)
    assert [report for report in reports if re.search(r"/(plugin|analyzer)/[\w/]+\.c:", report)] == []


def test_very_many_findings_become_known_at_one_frame(story, tmp_path):
    story.authorise(story.user())
    for number in range(6000):
        story.notify(story.user(f"user{number % 50}"), "alert", status=None, resends=[0.5], at=1 + number / 10000)
    story.wait(60)
    capture = record(story, tmp_path).path

    result = tshark("-r", capture, "-Y", "mcx.omitted", "-Tfields", "-emcx.omitted", "-zmcx,findings", "-zexpert",
                    env={"WIRESHARK_ABORT_ON_DISSECTOR_BUG": "1"})
    found = found_in_rows(printed_table(result.stdout, "MCX Findings"))
    assert sum(each.rule == "ack-missing" for each in found) == 6000
    assert int(result.stdout.split()[0]) >= 5000 and result.stderr == ""


def test_read_filter_renumbers_frames(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", status=480)
    capture = record(story, tmp_path, Network(Tcp())).path

    output = tshark("-r", capture, "-2", "-R", 'sip.CSeq.method == "MESSAGE"', "-Tfields", "-eframe.number",
                    "-emcx.procedure", "-emcx.finding").stdout
    assert output == "1\talert area notification\tack-rejected\n2\talert area notification\t\n"


def test_capture_with_no_frames(tmp_path):
    tool("editcap", "-r", sample("clean-day"), tmp_path / "empty.pcapng", 10**6)
    assert [row["Rule"] for row in table(tmp_path / "empty.pcapng", "findings")] == ["nothing-to-check"]
