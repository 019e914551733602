"""One pass, two passes, random access and the command give the same findings."""
from collections import Counter
from dataclasses import replace

import pytest

from plugin.views import (PREFERENCES, SAMPLES, Found, dialog_call, dialog_rows, extra_captures, found_in_records,
                          found_in_rows, found_in_trees, printed_table, shuffled_visits)
from rules.cases import CASES, MAIN_CASES
from support import analyse, sharkd, tshark
from support.captures import write_capture
from support.wireshark import readable


def read_with_tshark(capture, *options):
    """The findings in the frames, each with the frame that shows it; those in the table; and the areas."""
    output = tshark("-r", capture, *options, "-z", "mcx,findings", "-z", "mcx,areas",
                    "-T", "fields", "-e", "frame.number", "-e", "mcx.finding", "-e", "mcx.finding.frame").stdout
    frames = [line.split("\t") for line in output.splitlines() if "\t" in line]
    shown = [(int(number), Found(int(about), rule)) for number, rules, abouts in frames if rules
             for rule, about in zip(rules.split(","), abouts.split(","), strict=True)]
    areas = sorted((row["User"], row["Group"], row["State"]) for row in printed_table(output, "MCX Areas"))
    return shown, printed_table(output, "MCX Findings"), areas


def on_frames(findings):
    """A capture with no MC message is left as it is without the plugin."""
    return [] if Found(0, "nothing-to-check") in findings else [found for found in findings if found.frame]


def check_agreement(capture):
    result = analyse(capture)
    expected = found_in_records(result.findings)
    areas = sorted((area["user"], area["group"] or "-", area["state"]) for area in result.of_type("area"))

    one_pass, rows, *listed = read_with_tshark(capture)
    assert [found_in_rows(rows), *listed] == [expected, areas]
    assert Counter(found for _, found in one_pass) <= Counter(expected)
    assert all(number >= found.frame for number, found in one_pass)

    two_passes, rows, *listed = read_with_tshark(capture, "-2")
    assert [found_in_rows(rows), *listed] == [expected, areas]
    assert sorted(two_passes) == [(found.frame, found) for found in on_frames(expected)]
    return expected, [found for _, found in one_pass], result.summary["frames"]


@pytest.mark.parametrize("capture", SAMPLES + extra_captures(), ids=lambda path: "/".join(path.parts[-2:]))
def test_capture(capture):
    expected, _, frame_count = check_agreement(capture)

    visits = shuffled_visits(frame_count)
    *trees, dialog = sharkd(capture, *visits, dialog_call("findings"))
    assert found_in_trees(visits, trees) == on_frames(expected)
    assert found_in_rows(dialog_rows(dialog)) == expected


def test_all_cases_in_one_long_capture(tmp_path):
    frames = []
    for case in CASES:
        start = frames[-1].time + 400 if frames else 0
        first_file = next(iter(case.play(tmp_path).recording.files.values()))
        frames += [replace(frame, time=start + frame.time) for frame in first_file]
    frames.append(replace(frames[-1], time=frames[-1].time + 400, data=bytes(60)))

    capture = write_capture(tmp_path / "all.pcap", frames).path
    expected, one_pass, _ = check_agreement(capture)
    assert found_in_rows(dialog_rows(*sharkd(capture, dialog_call("findings")))) == expected
    assert len({found.rule for found in expected}) > 40
    assert sorted(one_pass) == expected


def preference_calls(options):
    values = {"--ack-timeout": "32", "--reaction-timeout": "30", "--max-gap": "5", "--areas": " "}
    values |= {option: readable(value) if option == "--areas" else value
               for option, value in zip(options[::2], options[1::2])}
    return [("setconf", {"name": PREFERENCES[option], "value": str(value)}) for option, value in values.items()]


def test_each_rule_in_one_sharkd_session(tmp_path):
    """So nothing of a file, or of its preferences, may stay behind for the next."""
    calls, checks = [], []
    for case in MAIN_CASES:
        folder = tmp_path / case.name
        folder.mkdir()
        played = case.play(folder)
        # Wireshark itself reports a file that is cut, and sharkd then refuses it.
        if case.rule == "capture-damaged" or len(played.recording.files) > 1:
            continue
        if not set(played.options[::2]) <= set(PREFERENCES):
            continue
        calls += [*preference_calls(played.options), ("load", {"file": str(readable(played.recording.path))})]
        visits = shuffled_visits(len(played.recording.files[played.recording.path]))
        expected = found_in_records(analyse(played.options, played.recording).findings)
        checks.append((case, expected, visits, len(calls)))
        calls += [*visits, dialog_call("findings")]

    replies = sharkd(SAMPLES[0], *calls)
    assert len(checks) > len(MAIN_CASES) / 2
    for case, expected, visits, first in checks:
        assert found_in_trees(visits, replies[first:]) == on_frames(expected), case
        assert found_in_rows(dialog_rows(replies[first + len(visits)])) == expected, case
