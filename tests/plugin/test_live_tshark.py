"""tshark on a live capture, which it takes from a pipe through dumpcap."""
import os
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from support import Network
from support.captures import START, pcap
from support.command import is_sanitized
from support.wireshark import unprivileged, wireshark_environment

PATIENCE = 120  # seconds; only there to end a hang
FILE_HEADER = len(pcap([]))


@contextmanager
def live_tshark(*options):
    # Newer series announce their capture file only at this log level.
    command = unprivileged("tshark", "--log-level=info", "-n", "-l", "-i", "-", "-o", "mcx.ack_timeout:2", *options)
    with subprocess.Popen(command, env=wireshark_environment(), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0, start_new_session=True) as process:
        def end():
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        watchdog = threading.Timer(PATIENCE, end)
        watchdog.start()
        try:
            process.stdin.write(pcap([]))
            read_until(process.stderr, "File: ")
            yield process
        finally:
            watchdog.cancel()
            end()


def interrupt(process):
    if not is_sanitized():
        return process.send_signal(signal.SIGINT)
    # dumpcap inherits the preloaded sanitizer, with which it hangs in its libraries' exit code.
    os.kill(int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()), signal.SIGKILL)


def read_until(stream, text):
    lines = []
    while not lines or text not in lines[-1]:
        lines.append(stream.readline().decode())
        assert lines[-1], f"no {text!r} in {lines}"
    return lines


def send(process, story, now=True):
    """With `now`, the story ends at this moment."""
    frames = Network().frames(story.transmissions())
    shift = time.time() - START.timestamp() - frames[-1].time if now else 0
    process.stdin.write(pcap(frames, shift=shift)[FILE_HEADER:])


def test_findings_come_at_once_and_in_silence(story):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", status=480)
    story.notify(driver, "alert", status=None, resends=[0.5])

    with live_tshark("-q", "-z", "mcx,findings") as process:
        send(process, story)
        lines = read_until(process.stdout, "ack-missing")
        interrupt(process)
        rest = process.stdout.read().decode()
        assert process.wait() == 0 or is_sanitized()
    assert [line.split()[:3] for line in lines[3:]] == [["3", "error", "ack-rejected"], ["5", "error", "ack-missing"]]
    assert set(rest) == set("=\n")


def test_any_frame_brings_a_finding_into_the_packet_lines(story):
    story.authorise(story.user())
    story.notify(story.user(), "alert", status=None, resends=[0.5])
    story.wait(10)

    with live_tshark() as process:
        send(process, story, now=False)
        assert read_until(process.stdout, "[ack-missing in frame 3]")[-1].split()[0] == "5"
