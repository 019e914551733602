"""Timeouts, the areas file, the case file and the profile."""
import shutil
from dataclasses import replace

import pytest

from plugin.views import Found, fields, found_in_rows, printed_table, sample, table
from support import YARD, Network, analyse, record, tshark
from support.command import SOURCE
from support.wireshark import readable, writable_folder


def rules(capture, *options):
    return [found.rule for found in found_in_rows(table(capture, "findings", *options))]


def test_timeouts(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", inside=False, delay=0.8)
    story.request_location(driver, "where")
    story.wait(5)
    story.report(driver, report_id="where")
    capture = record(story, tmp_path).path

    assert rules(capture) == []
    assert {"ack-late", "report-missing"} <= set(
        rules(capture, "-o", "mcx.ack_timeout:0.5", "-o", "mcx.reaction_timeout:2"))


def test_areas_file():
    areas = readable(SOURCE / "samples" / "areas.geojson")
    assert rules(sample("tunnel-run"), "-o", f"mcx.areas_file:{areas}") == ["notification-expected"]


def test_bad_preferences_are_named_and_lose_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("neither GeoJSON nor a case")
    wrong = readable(tmp_path / "notes.txt")
    values = {"mcx.areas_file": wrong, "mcx.case_file": wrong, "mcx.ack_timeout": "soon", "mcx.max_gap": "-1"}
    result = tshark("-r", sample("silent-client"), [f"-o{name}:{value}" for name, value in values.items()],
                    "-Y", "mcx.bad_preference", "-T", "fields", "-e", "frame.number", "-z", "mcx,findings")

    rows = printed_table(result.stdout, "MCX Findings")
    assert [found.rule for found in found_in_rows(rows)] == ["ack-missing"]
    assert result.stdout.startswith("1\n")
    for name, value in values.items():
        (line,) = [line for line in result.stderr.splitlines() if name in line]
        assert str(value) in line
        assert any(name in row["Message"] for row in rows)


def test_missing_case_file_is_not_made():
    case = writable_folder() / "absent.mcxcase"
    assert "absent.mcxcase" in tshark("-r", sample("clean-day"), "-o", f"mcx.case_file:{case}").stderr
    assert not list(case.parent.iterdir())


def case_of(folder, *captures):
    """A case that Wireshark could write to, so that a test can see that it does not."""
    analyse("--case", folder / "ticket.mcxcase", captures)
    copy = writable_folder() / "ticket.mcxcase"
    shutil.copyfile(folder / "ticket.mcxcase", copy)
    copy.chmod(0o666)
    return copy


@pytest.mark.parametrize("holds_both", [False, True], ids=["earlier capture", "this capture too"])
def test_case_file_supplies_binding_and_state(story, tmp_path, holds_both):
    driver = story.user()
    authorisation = story.authorise(driver)
    story.notify(driver, "alert", YARD, inside=False)
    story.gap(3 * 86400)
    repeat = story.notify(driver, "alert", YARD, inside=False)
    misaddressed = story.notify(driver, "alert", inside=False, uri=driver.mc_id)
    recording = record(story, tmp_path)
    monday, thursday = recording
    case = case_of(tmp_path, monday, *[thursday] * holds_both)
    content, option = case.read_bytes(), f"-omcx.case_file:{case}"

    assert rules(thursday) == ["request-uri-unverified"]
    assert rules(thursday, option) == ["area-repeat", "request-uri-is-mc-id"]
    details = tshark("-r", thursday, option, "-O", "mcx", "-Y", f"frame.number == {recording.frame(repeat)}").stdout
    assert "Area state before: outside" in details
    assert f"Authorised in: {monday}, frame {recording.frame(authorisation)}, 3 d" in details
    assert f"State set in: {monday}, frame " in details
    earlier = fields(thursday, "mcx.earlier.capture", options=["-2", option])[recording.frame(misaddressed)]
    assert set(earlier[0].split(",")) == {str(monday)}
    assert case.read_bytes() == content and list(case.parent.iterdir()) == [case]


def test_deadline_from_an_earlier_capture_is_shown_where_it_passes(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    notice = story.notify(driver, "alert", status=None, resends=[0.5])
    story.gap(1)
    story.wait(60)
    recording = record(story, tmp_path)
    first, second = recording
    option = f"-omcx.case_file:{case_of(tmp_path, first)}"

    shown = fields(second, "mcx.finding", "mcx.finding.frame", "mcx.earlier.frame", options=["-2", option])
    rule, frame, earlier = shown[2]
    assert (rule, frame, earlier.split(",")[0]) == ("ack-missing", "", str(recording.frame(notice)))
    assert Found(0, "ack-missing") in found_in_rows(table(second, "findings", option))


def null_esp(segment):
    padding = bytes(range(1, 1 + -(len(segment.payload) + 2) % 4))
    trailer = padding + bytes([len(padding), segment.protocol]) + b"\xa5" * 12
    return replace(segment, protocol=50, payload=bytes.fromhex("0000100100000001") + segment.payload + trailer)


def test_profile_has_columns_and_colours_and_opens_esp(story, tmp_path):
    driver = story.user()
    story.notify(driver, "alert", status=480)
    capture = record(story, tmp_path, Network(layers=[null_esp])).path
    home = writable_folder()
    shutil.copytree(readable(SOURCE / "plugin" / "profile"), home / ".config" / "wireshark" / "profiles")
    profile = {"env": {"HOME": str(home)}}

    result = tshark("-C", "MCX", "-r", capture, "-2", "-T", "tabs", **profile)
    cells = [cell.strip() for cell in result.stdout.splitlines()[0].split("\t")]
    assert cells[-5:-1] == [driver.mc_id, "alert area notification", "unknown", "ack-rejected"]
    coloured = tshark("-C", "MCX", "-r", capture, "-2", "--color", "-T", "fields", "-e", "frame.coloring_rule.name",
                      **profile)
    assert coloured.stdout.splitlines() == ["MCX error", "MCX refusal"]
    assert result.stderr == coloured.stderr == ""


def test_every_filter_of_the_profile_compiles():
    folder = SOURCE / "plugin" / "profile" / "MCX"
    colours = [line.split("@")[2] for line in (folder / "colorfilters").read_text().splitlines() if line[0] == "@"]
    buttons = [line.split('","')[2].replace(r"\x22", '"')
               for line in (folder / "dfilter_buttons").read_text().splitlines()]
    assert tshark("-r", sample("tunnel-run"), "-Y", " || ".join(f"({each})" for each in colours + buttons)).stdout
