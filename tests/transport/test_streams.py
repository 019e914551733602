"""Standard input and named pipes."""
import contextlib
import gzip
import json
import os
import signal
import socket
import subprocess
import threading
import time

import pytest
from support import SERVER, Network, analyse, mcxcheck
from support.captures import START, pcap, pcapng
from support.command import COMMAND, TIMEOUT, environment, is_sanitized

from .encapsulations import ENCAPSULATIONS
from .reference import STORY

FRAMES = Network().frames(STORY.transmissions())


@contextlib.contextmanager
def following(*arguments, stdin=subprocess.PIPE):
    with subprocess.Popen([COMMAND, "--format", "jsonl", *arguments], stdin=stdin, stdout=subprocess.PIPE,
                          env=environment()) as process:
        watchdog = threading.Timer(TIMEOUT, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def send(process, data):
    process.stdin.write(data)
    process.stdin.flush()


def next_rule(process):
    return next(record["rule"] for record in map(json.loads, process.stdout) if record["type"] == "finding")


def rest(process):
    return [json.loads(line) for line in process.stdout]


@pytest.mark.parametrize("content", [pcap(FRAMES), pcapng(FRAMES), gzip.compress(pcap(FRAMES))],
                         ids=["pcap", "pcapng", "gzip"])
def test_standard_input(content, plain):
    plain.check(analyse("-", stdin=content))


def test_standard_input_that_is_a_socket(plain):
    ours, theirs = socket.socketpair()
    with theirs, following("-", stdin=theirs) as process:
        with ours:
            ours.sendall(pcap(FRAMES))
        assert rest(process)[-1]["errors"] == plain.result.summary["errors"]


@pytest.mark.parametrize("content, cause", [(b"", "it is empty"), (b"Hello.\n" * 100000, "not a capture")],
                         ids=["empty", "text"])
def test_stream_that_is_no_capture(content, cause):
    result = mcxcheck("-", stdin=content)
    assert result.status == 3 and cause in result.stderr


def test_named_pipes_are_merged(plain, tmp_path):
    pipes = [tmp_path / "sent", tmp_path / "received"]
    for pipe in pipes:
        os.mkfifo(pipe)
    with following(*pipes) as process:
        pipes[1].write_bytes(pcap(frame for frame in FRAMES if frame.path[0] != SERVER))
        pipes[0].write_bytes(pcapng(frame for frame in FRAMES if frame.path[0] == SERVER))
        records = rest(process)
    assert sorted(record["rule"] for record in records if record["type"] == "finding") == plain.result.rules


@pytest.mark.parametrize("write", [pcap, pcapng])
@pytest.mark.parametrize("held_back", [b"", b"\x06\0\0"], ids=["at-a-boundary", "within-a-record"])
def test_finding_comes_at_once_and_a_signal_sums_up(write, held_back, story):
    story.notify(story.user(), "alert", inside=False, status=480)
    story.wait(3)
    with following("-") as process:
        send(process, write(Network().frames(story.transmissions())) + held_back)
        assert next_rule(process) == "ack-rejected"
        process.send_signal(signal.SIGINT)
        summary = rest(process)[-1]
        assert (process.wait(), summary["errors"], summary["notes"]) == (1, 1, 0)


def unanswered(story):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", status=None)
    return Network().frames(story.transmissions())


@pytest.mark.parametrize("write, live", [(pcap, True), (pcapng, True), (pcap, False)])
def test_deadline_passes_on_a_silent_stream(write, live, story):
    with following("--ack-timeout", "1", "-") as process:
        send(process, write(unanswered(story), shift=(time.time() - START.timestamp() - 1) * live))
        assert next_rule(process) == "ack-missing"


def test_no_time_passes_while_a_record_is_held_back(story, tmp_path):
    """A stream that began later shows when a silence would have counted."""
    stream = pcap(unanswered(story), shift=time.time() - START.timestamp() - 1)
    with following("--ack-timeout", "1", "-") as held, following("--ack-timeout", "2", "-") as silent:
        send(held, stream + bytes(7))
        send(silent, stream)
        assert next_rule(silent) == "ack-missing"
        held.stdin.close()
        assert "ack-missing" not in [record.get("rule") for record in rest(held)]


def peak_memory(frames, link, rounds):
    with following("--no-shortcuts", "-") as process:
        send(process, pcap([], link))
        for number in range(rounds):
            send(process, pcap(frames, link, shift=number * 400)[24:])
        process.stdin.close()
        assert rest(process)[-1]["sip_messages"] == rounds * len(frames)
        return os.wait4(process.pid, 0)[2].ru_maxrss


def test_memory_stays_flat_even_through_wireshark(story):
    for _ in range(500):
        story.ping(story.user())
    network = ENCAPSULATIONS["geneve"]
    frames = network.frames(story.transmissions())
    few, many = (peak_memory(frames, network.link.type, rounds) for rounds in (12, 72))
    # AddressSanitizer holds freed memory back, up to 256 MB.
    assert many - few < (400_000 if is_sanitized() else 5_000)
