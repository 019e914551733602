"""One pass, two passes, random access and the command give the same findings, with the same users and suspects."""
from collections import Counter
from dataclasses import replace

import pytest

from plugin.views import (PREFERENCES, SAMPLES, dialog_call, dialog_rows, extra_captures, findings_in_json,
                          findings_in_pdml, findings_in_rows, findings_in_visits, printed_table, shuffled_visits)
from report.stories import alert_before_video_log_on, tcp_evidence
from rules.cases import CASES, MAIN_CASES
from support import analyse, sharkd, tshark
from support.captures import write_capture
from support.command import environment, run
from support.wireshark import readable


def read_with_tshark(capture, *options):
    """The findings in the frames, each with the frame that shows it; those in the table; and the areas."""
    output = tshark("-r", capture, *options, "-z", "mcx,findings", "-z", "mcx,areas", "-T", "pdml", "-J", "mcx").stdout
    areas = sorted((row["User"], row["Group"], row["State"]) for row in printed_table(output, "MCX Areas"))
    return findings_in_pdml(output), findings_in_rows(printed_table(output, "MCX Findings")), areas


def on_frames(findings):
    """Each with its own frame. A capture with no MC message is left as it is without the plugin."""
    if any(finding.rule == "nothing-to-check" for finding in findings):
        return []
    return [(finding.frame, finding) for finding in findings if finding.frame]


def without_users(findings):
    """One pass cannot show an MC ID that only a later frame tells."""
    return Counter(finding._replace(user="") for finding in findings)


def with_final_users(result, *arguments):
    """JSON lines have an MC ID that only a later frame tells under --user alone."""
    def key(finding):
        return finding["frame"], finding["rule"], finding["service"], finding["identity"]

    unknown = {each["user"] for each in result.findings if each["user"] == each["identity"]} - {None}
    final = {key(each): each["user"] for name in unknown for each in analyse(*arguments, "--user", name).findings}
    return [{**each, "user": final.get(key(each), each["user"])} for each in result.findings]


def check_agreement(capture):
    result = analyse(capture)
    findings = with_final_users(result, capture)
    expected = findings_in_json(findings)
    areas = sorted((area["user"], area["group"] or "-", area["state"]) for area in result.of_type("area"))

    shown, *tables = read_with_tshark(capture)
    one_pass = [finding for _, finding in shown]
    assert tables == [expected, areas]
    assert without_users(one_pass) <= without_users(expected)
    users = {(each["frame"], each["rule"], name) for each in findings
             for name in (each["user"] or "-", each["identity"])}
    assert {(finding.frame, finding.rule, finding.user) for finding in one_pass} <= users
    assert all(number >= finding.frame for number, finding in shown)

    assert read_with_tshark(capture, "-2") == (on_frames(expected), expected, areas)
    return expected, one_pass, result.summary["frames"]


def check_with_random_access(capture):
    expected, _, frame_count = check_agreement(capture)
    visits = shuffled_visits(frame_count)
    *trees, dialog = sharkd(capture, *visits, dialog_call("findings"))
    assert findings_in_visits(visits, trees) == on_frames(expected)
    assert findings_in_rows(dialog_rows(dialog)) == expected
    return [finding.rule for finding in expected]


@pytest.mark.parametrize("capture", SAMPLES + extra_captures(), ids=lambda path: "/".join(path.parts[-2:]))
def test_capture(capture):
    check_with_random_access(capture)


def test_finding_before_the_mc_id_is_known(tmp_path):
    assert check_with_random_access(alert_before_video_log_on(tmp_path).path) == ["alert-client-id-missing"]


def test_holes_in_an_evidence_file_are_no_loss(tmp_path):
    assert check_with_random_access(tcp_evidence(tmp_path)) == ["ack-missing", "ack-rejected"]


def test_holes_are_loss_unless_every_frame_is_marked_as_evidence(tmp_path):
    plain, commented = tmp_path / "plain.pcap", tmp_path / "commented.pcapng"
    run(["editcap", "-F", "pcap", tcp_evidence(tmp_path), plain], environment())
    run(["editcap", "-a", "1:Frame 1 of the call", plain, commented], environment())
    assert check_with_random_access(commented) == ["ack-unseen", "ack-rejected"]


def test_all_cases_in_one_long_capture(tmp_path):
    frames = []
    for case in CASES:
        start = frames[-1].time + 400 if frames else 0
        first_file = next(iter(case.play(tmp_path).recording.files.values()))
        frames += [replace(frame, time=start + frame.time) for frame in first_file]
    frames.append(replace(frames[-1], time=frames[-1].time + 400, data=bytes(60)))

    capture = write_capture(tmp_path / "all.pcap", frames).path
    expected, one_pass, _ = check_agreement(capture)
    assert findings_in_rows(dialog_rows(*sharkd(capture, dialog_call("findings")))) == expected
    assert len({finding.rule for finding in expected}) > 40
    assert without_users(one_pass) == without_users(expected)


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
        arguments = played.options, played.recording
        expected = findings_in_json(with_final_users(analyse(*arguments), *arguments))
        checks.append((case, expected, visits, len(calls)))
        calls += [*visits, dialog_call("findings")]

    replies = sharkd(SAMPLES[0], *calls)
    assert len(checks) > len(MAIN_CASES) / 2
    for case, expected, visits, first in checks:
        assert findings_in_visits(visits, replies[first:]) == on_frames(expected), case
        assert findings_in_rows(dialog_rows(replies[first + len(visits)])) == expected, case
