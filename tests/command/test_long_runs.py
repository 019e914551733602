"""The progress bar, and Ctrl-C while files are read."""
import itertools
import json
import os
import pty
import re
import select
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

from benchmark import traffic
from support.command import COMMAND, environment

MESSAGES = 60000


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    path = tmp_path_factory.mktemp("captures") / "long.pcap"
    return traffic.write(path, itertools.islice(traffic.signalling(100), MESSAGES))


@contextmanager
def paused_at_the_bar(capture, output):
    """Runs the command in short bursts, so that the run is long on any machine, until its terminal shows the bar."""
    near, far = pty.openpty()
    with subprocess.Popen([COMMAND, "--format", "jsonl", "--output", output, capture], stderr=far,
                          env=environment(TERM="xterm")) as process:
        try:
            while process.poll() is None:
                time.sleep(0.005)
                process.send_signal(signal.SIGSTOP)
                if select.select([near], [], [], 0.05)[0]:
                    break
                process.send_signal(signal.SIGCONT)
            yield process, near
        finally:
            process.kill()
            os.close(near)
            os.close(far)


def summary_of(output):
    return json.loads(output.read_text().splitlines()[-1])


def test_bar_shows_and_is_cleared(capture, tmp_path):
    with paused_at_the_bar(capture, tmp_path / "result") as (process, terminal):
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 0
        assert select.select([terminal], [], [], 0)[0]
        shown = os.read(terminal, 65536)
    assert re.match(rb"\r\x1b\[K\[[# ]{30}\] +\d+% of ", shown)
    assert shown.endswith(b"\r\x1b[K")
    assert summary_of(tmp_path / "result")["sip_messages"] == MESSAGES


def test_interrupted_run_is_no_pass(capture, tmp_path):
    with paused_at_the_bar(capture, tmp_path / "result") as (process, _):
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 3
    summary = summary_of(tmp_path / "result")
    assert summary["verdict"] == "incomplete" and summary["sip_messages"] < MESSAGES
