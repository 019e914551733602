"""The limits as the header states them, and ways to run the command under a cap on memory and processor time."""
import math
import os
import re
import struct
from concurrent.futures import ThreadPoolExecutor

from support import Network
from support.captures import START, pcap
from support.command import COMMAND, SOURCE, environment, is_sanitized, run

MIB = 1024 * 1024
SANITIZER_SLOWDOWN = 10

LIMITS = {name: math.prod(map(int, value.split("*")))
          for name, value in re.findall(r"MCX_MAX_(\w+) = ([\d *]+)", (SOURCE / "analyzer/base/limit.h").read_text())}


def capped(*arguments, seconds=10, memory=256 * MIB, **options):
    """Like analyse(). The memory cap is on data, not on mapped libraries; a sanitizer's shadow memory allows none."""
    caps = [f"--cpu={seconds * SANITIZER_SLOWDOWN}"] if is_sanitized() else [f"--cpu={seconds}", f"--data={memory}"]
    result = run(["prlimit", *caps, COMMAND, "--format", "jsonl", *arguments], environment(), **options)
    assert result.status in (0, 1), result.stderr
    return result


def limit_messages(result):
    """Without the commas that group digits."""
    return [re.sub(r"(?<=\d),(?=\d{3})", "", finding["message"])
            for finding in result.findings if finding["rule"] == "limit-exceeded"]


def _stamp_out(output, story, changes, step):
    frames = [frame.data for frame in Network().frames(story.transmissions())]
    output.write(pcap([]))
    time = int(START.timestamp()) * 10**6
    for change in changes:
        time += round(step * 10**6)
        for data in frames:
            for old, new in change.items():
                data = data.replace(old, new)
            output.write(struct.pack("<4I", *divmod(time, 10**6), len(data), len(data)) + data)


def flood(story, changes, step, *arguments, **caps):
    """Streams the story's frames to the command once for each change, `step` seconds apart.

    A change maps bytes to others of the same length. Checksums go stale, as they do in captures taken with offloading.
    """
    def write(descriptor):
        with open(descriptor, "wb", buffering=MIB) as output:
            _stamp_out(output, story, changes, step)

    reading, writing = os.pipe()
    with ThreadPoolExecutor() as pool, open(reading, "rb") as stream:
        writer = pool.submit(write, writing)
        result = capped(*arguments, "-", stdin=stream, **caps)
    writer.result()
    return result
