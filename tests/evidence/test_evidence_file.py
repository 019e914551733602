"""What the evidence file holds, and what the command says when it cannot hold something."""
import gzip
import resource
import signal
import subprocess
from dataclasses import replace

import pytest

from evidence.evidence_file import errors, export
from properties.stories import random_story
from support import SERVER, TUNNEL, UDP_RESENDS, YARD, Network, Tcp, analyse, mcxcheck, record
from support.command import COMMAND, TIMEOUT, environment
from support.packets import RAW_IP


def misaddressed(story, name="driver"):
    user = story.user(name)
    return story.authorise(user), story.notify(user, "alert", inside=False, uri=user.mc_id)


def frames_of(recording, *exchanges):
    return sorted(recording.frame(exchange, answer=answer) for exchange in exchanges for answer in (False, True))


def test_holds_only_the_frames_behind_the_finding(story, tmp_path):
    guard = story.user("guard")
    story.authorise(guard)
    authorisation, notice = misaddressed(story)
    story.notify(guard, "alert", inside=False)
    story.report(story.user())
    story.wait(60)
    recording = record(story, tmp_path)
    evidence = export(tmp_path, recording)
    evidence.assert_same_errors()
    assert evidence.origins == frames_of(recording, authorisation, notice)
    assert evidence.remarks == ""


def test_stock_wireshark_shows_each_finding_on_its_frame(story, tmp_path):
    notice = story.notify(story.user(), "alert", status=480, headers={"P-Asserted-Identity": None})
    evidence = export(tmp_path, record(story, tmp_path))
    (method, comments), (_, answer_comment) = evidence.stock("sip.Method", "frame.comment")
    assert method == notice.request.method
    assert len(evidence.original.findings) == 2
    for finding in evidence.original.findings:
        assert f"error: {finding['message']} ({finding['clause']}) [{finding['rule']}]" in comments
    assert answer_comment == "Frame 2 of story.pcap"


def test_comments_are_plain_text(story, tmp_path):
    driver = story.user()
    misaddressed(story)
    story.notify(driver, "alert", inside=False, uri="sip:%1b[2J%ff@ims.rail.example")
    evidence = export(tmp_path, record(story, tmp_path, name="a\x1b[31m.pcap"))
    comments = [comment for packet in evidence.packets for comment in packet.comments]
    assert any("[2J" in comment for comment in comments)
    assert all(comment.isprintable() for comment in comments)


def test_unanswered_request_comes_with_its_retransmissions_and_the_time_covered(story, tmp_path):
    story.ping(story.user("guard"))
    notice = story.notify(story.user(), "alert", status=None, resends=UDP_RESENDS)
    story.wait(60)
    story.other_traffic[-1].data = b"the sound of a voice"
    recording = record(story, tmp_path)
    evidence = export(tmp_path, recording)
    evidence.assert_same_errors()
    assert {recording.frame(notice, attempt=attempt) for attempt in range(11)} < set(evidence.origins)
    assert "the capture was running" in evidence.packets[-1].comments[0]
    assert len(evidence.packets[-1].data) == 14 < evidence.packets[-1].wire_size
    assert evidence.alone.rules == ["ack-missing"]


def test_long_file_is_known_as_evidence_to_its_end(story, tmp_path):
    """A frame that only shows the time is empty here, and a long file's reader passes over such frames."""
    driver, guard = story.user(), story.user("guard")
    for _ in range(300):
        story.notify(driver, "alert", inside=False, status=486)
    for _ in range(2):
        story.notify(driver, "group", YARD, status=None)
        story.report(replace(guard, node=driver.node))
        story.notify(driver, "alert", inside=False, status=486)
        story.wait(60)
    evidence = export(tmp_path, record(story, tmp_path, Network(Tcp(), link=RAW_IP)))
    assert evidence.alone.rules.count("ack-missing") == 2


def test_reaction_is_kept_so_that_the_client_is_not_blamed(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.affiliate(driver, TUNNEL)
    story.notify(driver, "group", YARD, uri=driver.mc_id)
    story.affiliate(driver, TUNNEL, YARD)
    story.wait(100)
    story.notify(driver, "alert", status=480)
    evidence = export(tmp_path, record(story, tmp_path))
    assert evidence.alone.rules == evidence.original.rules == ["ack-rejected", "request-uri-is-mc-id"]


def test_long_history_stays_out(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    for _ in range(10):
        story.notify(driver, "group", YARD)
        story.affiliate(driver, YARD)
        story.notify(driver, "group", YARD, inside=False)
        story.affiliate(driver)
    story.notify(driver, "group", YARD, status=480)
    evidence = export(tmp_path, record(story, tmp_path))
    evidence.assert_same_errors()
    assert len(evidence.packets) == 4


def test_what_lies_between_is_added_if_its_absence_would_accuse(story, tmp_path):
    """Without the exit, the second entry would look like a repeat."""
    driver = story.user()
    story.authorise(driver)
    story.affiliate(driver, YARD)
    story.notify(driver, "alert", YARD, inside=False, uri=driver.mc_id)
    story.notify(driver, "alert", YARD)
    story.alert(driver, YARD)
    story.notify(driver, "alert", YARD, inside=False, uri=driver.mc_id)
    story.authorise(story.user("guard"))
    recording = record(story, tmp_path)
    evidence = export(tmp_path, recording)
    assert evidence.alone.rules == evidence.original.rules == ["request-uri-is-mc-id"] * 2
    assert evidence.origins == frames_of(recording, *story.exchanges[:-1])


def test_request_that_fell_in_a_gap_does_not_become_an_error(story, tmp_path):
    story.authorise(story.user())
    story.notify(story.user(), "alert", status=None)
    story.gap(3600)
    misaddressed(story, "guard")
    evidence = export(tmp_path, record(story, tmp_path))
    assert evidence.original.rules == ["request-uri-is-mc-id", "undecided"]
    evidence.assert_same_errors()
    assert "would look like faults" in evidence.remarks and "story-1.pcap:3 [undecided]" in evidence.remarks


def test_captures_keep_their_link_types_and_get_their_shifts(story, tmp_path):
    authorisation, notice = misaddressed(story)
    early = record(story, tmp_path, name="early.pcap", keep=lambda frame: frame.time < notice.time)
    late = record(story, tmp_path, Network(link=RAW_IP), name="late.pcapng", shift=-7200,
                  keep=lambda frame: frame.time >= notice.time)
    packed = tmp_path / "late.pcapng.gz"
    packed.write_bytes(gzip.compress(late.path.read_bytes()))
    evidence = export(tmp_path, "--shift", f"{packed}=7200", packed, early)
    evidence.assert_same_errors()
    rows = evidence.stock("frame.protocols", "frame.time_relative")
    shown = [(layers.split(":")[0], float(time)) for layers, time in rows]
    assert shown == [("eth", 0), ("eth", 0.04), ("raw", 1), ("raw", 1.04)]


def test_two_vantage_points(story, tmp_path):
    misaddressed(story)
    both = record(story, tmp_path, name="server.pcap", at=SERVER) + record(story, tmp_path, name="cab.pcap")
    export(tmp_path, both).assert_same_errors()


def test_user_option_narrows_it(story, tmp_path):
    misaddressed(story)
    wanted = misaddressed(story, "guard")
    recording = record(story, tmp_path)
    evidence = export(tmp_path, "--user", story.user("guard").mc_id, recording)
    evidence.assert_same_errors()
    assert evidence.origins == frames_of(recording, *wanted)


def test_ignored_error_gets_no_comment_and_no_remark(story, tmp_path):
    story.notify(story.user(), "alert", status=480, headers={"P-Asserted-Identity": None})
    evidence = export(tmp_path, "--ignore", "asserted-identity", record(story, tmp_path))
    assert [comment.split()[-1] for comment in evidence.packets[0].comments] == ["[ack-rejected]", "story.pcap"]
    assert evidence.remarks == ""


@pytest.mark.parametrize("seed", range(4))
def test_fault_among_many_users(seed, tmp_path):
    story, _ = random_story(seed)
    story.notify(story.user("stranger"), "alert", status=None, at=story.now / 2)
    evidence = export(tmp_path, record(story, tmp_path))
    evidence.assert_same_errors()
    assert len(evidence.packets) < 20


def test_clean_capture_gives_an_empty_file(story, tmp_path):
    story.authorise(story.user())
    evidence = export(tmp_path, record(story, tmp_path))
    assert evidence.stock("frame.number") == []
    assert "no finding is about one" in evidence.remarks


def test_standard_input_cannot_be_read_again(story, tmp_path):
    misaddressed(story)
    evidence = export(tmp_path, "-", stdin=record(story, tmp_path).path.read_bytes())
    assert errors(evidence.original.findings) and not evidence.packets
    assert "standard input: a stream cannot be read again" in evidence.remarks


def test_capture_that_vanishes_during_the_run(story, tmp_path):
    misaddressed(story)
    story.gap(600)
    story.wait(1)
    first, later = record(story, tmp_path)
    arguments = [COMMAND, "--evidence", tmp_path / "evidence.pcapng", first, "-"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          env=environment()) as process:
        process.stdin.write(later.read_bytes())
        process.stdin.flush()
        assert b"request-uri-is-mc-id" in process.stdout.readline()
        first.unlink()
        _, remarks = process.communicate(timeout=TIMEOUT)
    assert f"left out findings of {first}: it is gone or has changed" in remarks.decode()


def test_capture_that_only_the_case_file_remembers(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.gap(600)
    story.notify(driver, "alert", inside=False, uri=driver.mc_id)
    monday, thursday = record(story, tmp_path)
    case = ["--case", tmp_path / "ticket.case"]
    analyse(case, monday)
    evidence = export(tmp_path, case, thursday)
    assert f"left out the frames of {monday}" in evidence.remarks
    assert "does not give these errors" in evidence.remarks
    export(tmp_path, case, monday, thursday).assert_same_errors()


def test_written_to_a_pipe(story, tmp_path):
    misaddressed(story)
    recording = record(story, tmp_path)
    piped = mcxcheck("--evidence", "/dev/stdout", "--output", tmp_path / "report.txt", recording)
    assert piped.output == export(tmp_path, recording).path.read_bytes()


def test_failed_write_leaves_the_old_file(story, tmp_path):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    misaddressed(story)
    recording = record(story, tmp_path)
    old = tmp_path / "evidence.pcapng"
    old.write_text("as it was")
    result = mcxcheck("--evidence", old, recording, preexec_fn=limit_file_size)
    assert (result.status, old.read_text()) == (3, "as it was")
    assert f"cannot write {old}: File too large" in result.stderr
    assert "request-uri-is-mc-id" in result.stdout
    assert sorted(tmp_path.iterdir()) == [old, recording.path]
