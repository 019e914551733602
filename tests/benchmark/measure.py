"""Runs the contenders, and checks that each did the work."""
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Dict, List, NamedTuple, Sequence, Tuple

from support.command import COMMAND, environment
from support.wireshark import unprivileged, wireshark_environment

BASELINE = ["-Y", 'xml.tag contains "area-ind" || sip.Status-Code', "-T", "fields", "-e", "sip.Call-ID", "-e",
            "sip.r-uri", "-e", "sip.Status-Code", "-e", "xml.cdata"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def _run(command: Sequence[Any], env: Dict[str, str]) -> Tuple[Cost, int]:
    """Also returns the number of lines printed."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        cost = Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise SystemExit(f"benchmark: exit status {process.returncode} from {command}")
        output.seek(0)
        return cost, sum(1 for _ in output)


def tshark(capture: Path, messages: int, plugin: bool = False, options: Sequence[str] = tuple(BASELINE)) -> Cost:
    cost, lines = _run(unprivileged("tshark", "-n", "-r", str(capture), *options), wireshark_environment(plugin))
    if lines < messages // 2:
        raise SystemExit(f"benchmark: tshark shows only {lines} of {messages} messages in {capture}")
    return cost


def mcxcheck(*arguments: Any) -> Cost:
    return _run([COMMAND, "--fail-on", "warning", *arguments], environment())[0]


def check_count(capture: Path, messages: int) -> None:
    command = [COMMAND, "--format", "jsonl", capture]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment()) as process:
        (summary,) = (json.loads(line) for line in process.stdout if b'"summary"' in line)
    if (summary["sip_messages"], summary["mc_messages"]) != (messages, (messages + 1) // 2):
        raise SystemExit(f"benchmark: mcxcheck did not read all {messages} messages in {capture}: {summary}")


def best_of(rounds: int, *contenders: Callable[[], Cost]) -> List[Cost]:
    """They take turns, so that a disturbance of the machine hits all alike."""
    results = [[contender() for contender in contenders] for _ in range(rounds)]
    return [min(costs) for costs in zip(*results)]
