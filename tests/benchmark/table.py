"""The rows of the benchmark, each with what it must reach."""
import argparse
import itertools
import os
import platform
import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Callable, Dict, NamedTuple, Optional, Sequence

from support.command import scratch_folder

from . import traffic
from .measure import BASELINE, Cost, best_of, check_count, mcxcheck, tshark

VOICE_PER_MESSAGE = 50
CASE_CAPTURES = 100


class Row(NamedTuple):
    work: str
    reference: str
    ours: str
    result: str
    demand: str = ""
    met: Optional[bool] = None

    def __str__(self) -> str:
        verdict = {None: "", True: ": met", False: ": **MISSED**"}[self.met]
        return "| " + " | ".join([*self[:4], self.demand + verdict]) + " |"


class Benchmark:
    def __init__(self, scale: float) -> None:
        self.folder = scratch_folder()
        self.users = max(round(1000 * scale), 1)
        self.messages = 100 * self.users

    def capture(self, messages: int, users: int = 0, carrier: traffic.Carrier = traffic.in_udp, voice: int = 0,
                name: str = "traffic.pcap") -> Path:
        sent = itertools.islice(traffic.signalling(users or self.users), messages)
        path = traffic.write(self.folder / name, sent, carrier, voice)
        check_count(path, messages)
        return path

    def race(self, work: str, capture: Path, messages: int, rounds: int, demand: Optional[int] = None) -> Row:
        theirs, ours = best_of(rounds, lambda: tshark(capture, messages),
                               lambda: min(best_of(3, lambda: mcxcheck(capture))))
        ratio = theirs.seconds / ours.seconds
        row = Row(work, f"tshark: {theirs}", str(ours), f"{ratio:.1f} times as fast")
        return row._replace(demand=f"{demand} times", met=ratio >= demand) if demand else row

    def sip(self) -> Row:
        return self.race(f"{self.messages:,} SIP messages", self.capture(self.messages), self.messages, 3, demand=5)

    def voice(self) -> Row:
        messages = self.messages // 5
        return self.race(f"{messages:,} SIP messages among {messages * VOICE_PER_MESSAGE:,} RTP packets",
                         self.capture(messages, voice=VOICE_PER_MESSAGE), messages, 1, demand=20)

    def tcp(self) -> Row:
        capture = self.capture(self.messages, carrier=traffic.InTcp())
        return self.race(f"{self.messages:,} SIP messages over TCP", capture, self.messages, 2)

    def gtp(self) -> Row:
        capture = self.capture(self.messages, carrier=traffic.in_gtp)
        return self.race(f"{self.messages:,} SIP messages inside GTP-U", capture, self.messages, 2)

    def many_users(self) -> Row:
        few = mcxcheck(self.capture(self.messages))
        users = 100 * self.users
        messages = 8 * users
        capture = self.capture(messages, users)
        theirs, ours = tshark(capture, messages), mcxcheck(capture)
        each = (ours.megabytes - few.megabytes) * 1e6 / (users - self.users)
        return Row(f"{users:,} users, {messages:,} SIP messages", f"tshark: {theirs}", str(ours),
                   f"{theirs.seconds / ours.seconds:.1f} times as fast, {each:,.0f} bytes a user")

    def growth(self) -> Row:
        small, large = self.capture(self.messages, name="small.pcap"), self.capture(10 * self.messages)
        few, many = best_of(3, lambda: mcxcheck(small), lambda: mcxcheck(large))
        time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
        return Row("Ten times the messages, same users", f"{self.messages:,} messages: {few}", str(many),
                   f"{time:.1f} times the time, {memory:.2f} times the memory", "12 and 1.25 at most",
                   time <= 12 and memory <= 1.25)

    def in_use(self, work: str, bare_options: Sequence[str], options: Sequence[str]) -> Row:
        capture = self.capture(self.messages)
        bare, loaded = best_of(3, partial(tshark, capture, self.messages, False, bare_options),
                               partial(tshark, capture, self.messages, True, options))
        return Row(f"{work}, {self.messages:,} SIP messages", f"without: {bare}", str(loaded),
                   f"{loaded.seconds / bare.seconds:.2f} times the time")

    def plugin_findings(self) -> Row:
        return self.in_use("tshark with the plugin and `-z mcx,findings`", BASELINE, [*BASELINE, "-z", "mcx,findings"])

    def plugin_list(self) -> Row:
        return self.in_use("Plain `tshark -r` with the plugin", [], [])

    def add_to_copy(self, case: Optional[Path], capture: Path) -> Cost:
        copy = self.folder / "copy.case"
        copy.unlink(missing_ok=True)
        if case:
            # On the disk first, or the command's own sync would pay for the copy.
            with case.open("rb") as source, copy.open("wb") as target:
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
        return mcxcheck("--case", copy, "--new-only", capture)

    def case(self) -> Row:
        sent, size = traffic.signalling(self.users), self.messages // 10
        case, capture = self.folder / "full.case", self.folder / "traffic.pcap"
        for number in range(CASE_CAPTURES + 1):
            capture = traffic.write(capture.replace(self.folder / f"ring-{number}.pcap") if number else capture,
                                    itertools.islice(sent, size), first=number * size)
            if number < CASE_CAPTURES:
                mcxcheck("--case", case, "--new-only", capture)
        empty, full = best_of(5, lambda: self.add_to_copy(None, capture), lambda: self.add_to_copy(case, capture))
        ratio = full.seconds / empty.seconds
        return Row(f"Adding {size:,} messages with `--new-only` to a case of {CASE_CAPTURES} such captures",
                   f"empty case: {empty}", str(full), f"{ratio:.2f} times the time", "2 at most", ratio <= 2)


ROWS: Dict[str, Callable[[Benchmark], Row]] = {
    "sip": Benchmark.sip, "voice": Benchmark.voice, "tcp": Benchmark.tcp, "gtp": Benchmark.gtp,
    "users": Benchmark.many_users, "growth": Benchmark.growth, "plugin-findings": Benchmark.plugin_findings,
    "plugin-list": Benchmark.plugin_list, "case": Benchmark.case,
}


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    version = subprocess.run(["tshark", "--version"], capture_output=True, text=True, check=True).stdout.split()[2]
    return (f"{model.group(1) if model else platform.machine()}, {os.cpu_count()} cores, "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}, Wireshark {version}.")


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmark")
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("rows", nargs="*", metavar="ROW")
    arguments = parser.parse_args()
    for name in set(arguments.rows) - set(ROWS):
        parser.error(f"there is no row {name}; the rows are {', '.join(ROWS)}")

    benchmark = Benchmark(arguments.scale)
    print(f"{machine()}\n\n| Work | Against | Ours | Result | Must reach |\n|---|---|---|---|---|", flush=True)
    missed = False
    for name in arguments.rows or ROWS:
        row = ROWS[name](benchmark)
        print(row, flush=True)
        missed |= row.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
