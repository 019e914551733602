"""Formats, folders, and files that are damaged or no captures at all."""
import gzip
import os
import random
import resource
import struct
import subprocess
from pathlib import Path

import pytest
from support import Network, analyse, mcxcheck, record
from support.captures import pcap, write_capture
from support.command import SOURCE

from .encapsulations import ENCAPSULATIONS
from .reference import STORY, both_ways

FRAMES = Network().frames(STORY.transmissions())
WHOLE = pcap(FRAMES)


def captures_in(*folders):
    return sorted(path for folder in folders if folder for path in Path(folder).rglob("*.pcap*"))


@pytest.mark.parametrize("path", captures_in(SOURCE / "samples", *os.environ.get("MCX_EXTRA_CAPTURES", "").split(":")),
                         ids=lambda path: path.name)
def test_shortcuts_change_nothing(path):
    assert both_ways(path).summary["frames"] > 0


@pytest.mark.parametrize("kind", ["pcapng", "nsecpcap", "modpcap", "snoop", "netmon2"])
def test_formats(kind, plain, tmp_path):
    subprocess.run(["editcap", "-F", kind, plain.recording.path, tmp_path / "converted"], check=True)
    plain.check(both_ways(tmp_path / "converted"))


def test_compressed(plain, tmp_path):
    (tmp_path / "story.pcap.gz").write_bytes(gzip.compress(WHOLE))
    plain.check(analyse(tmp_path / "story.pcap.gz"))


@pytest.mark.parametrize("content, cause", [
    (None, "No such file"),
    (b"", "it is empty"),
    (b"Dear colleague,\nthe capture follows.\n" * 50, "not a capture"),
    (b'{"type": "FeatureCollection", "features": []}', "not a capture"),
    (b'<?xml version="1.0"?><mcpttinfo/>', "not a capture"),
    (WHOLE[:10], "ends within its header"),
], ids=["missing", "empty", "text", "json", "xml", "header"])
def test_unreadable_file_is_named_and_the_others_are_read(content, cause, plain, tmp_path):
    bad = tmp_path / "bad.pcap"
    if content is not None:
        bad.write_bytes(content)
    result = mcxcheck("--format", "jsonl", bad, plain.recording)
    (line,) = result.stderr.splitlines()
    assert result.status == 3 and str(bad) in line and cause in line
    plain.check(result)


@pytest.mark.parametrize("whole_frames", [0, 9])
@pytest.mark.parametrize("extra", [5, 40])
def test_cut_in_mid_packet(whole_frames, extra, tmp_path):
    (tmp_path / "cut.pcap").write_bytes(WHOLE[:len(pcap(FRAMES[:whole_frames])) + extra])
    result = analyse(tmp_path / "cut.pcap")
    (damage,) = [finding for finding in result.findings if finding["rule"] == "capture-damaged"]
    assert f"in the middle of frame {whole_frames + 1}." in damage["message"]
    assert (result.summary["frames"], result.stderr) == (whole_frames, "")


def test_damage_in_the_middle(tmp_path):
    (tmp_path / "bad.pcap").write_bytes(pcap(FRAMES[:9]) + struct.pack("<4I", 0, 0, 2**30, 2**30) + WHOLE)
    result = mcxcheck("--format", "jsonl", tmp_path / "bad.pcap")
    assert (result.status, result.summary["frames"]) == (3, 9)
    assert "it is damaged" in result.stderr and "as far as frame 9" in result.stderr


def test_header_alone(tmp_path):
    result = analyse(write_capture(tmp_path / "none.pcap", []))
    assert (result.rules, result.summary["captures"], result.summary["frames"]) == (["nothing-to-check"], 1, 0)


def test_order_of_naming_does_not_matter(plain, tmp_path):
    paths = list(record(STORY, tmp_path, cuts=[0.02, 2, 4.01, 6]) + record(STORY, tmp_path, name="whole.pcap"))
    outputs = {analyse(random.Random(seed).sample(paths, len(paths))).stdout for seed in range(4)}
    assert len(outputs) == 1


def test_folder_is_its_captures(plain, tmp_path):
    for number, path in enumerate(record(STORY, tmp_path, cuts=[2, 4])):
        path.rename(tmp_path / f"trace{number}")
    (tmp_path / "notes.txt").write_text("Taken at the depot.\n")
    (tmp_path / "areas.json").write_text('{"features": []}')
    (tmp_path / ".trace0.pcap").write_bytes(WHOLE)
    (tmp_path / "older").mkdir()
    plain.check(analyse(tmp_path))


@pytest.mark.parametrize("name, cause", [("notes.txt", "holds no capture"), ("ring_00001.pcap", "not a capture")])
def test_folder_without_a_readable_capture(name, cause, tmp_path):
    (tmp_path / name).write_text("Taken at the depot.\n")
    result = mcxcheck(tmp_path)
    assert result.status == 3 and cause in result.stderr


@pytest.mark.parametrize("name", ["vlan", "tcp", "tcp-coalesced", "fragments-of-gtp", "geneve"])
def test_long_file_that_other_threads_read(name, story, tmp_path):
    for number in range(1000):
        story.notify(story.user(f"driver-{number % 10}"), "alert", inside=False, status=200 if number % 97 else 480)
        story.tick()
    path = record(story, tmp_path, ENCAPSULATIONS[name]).path
    path.write_bytes(path.read_bytes()[:-3])
    result = both_ways(path)
    assert (result.rules, result.summary["sip_messages"]) == (["ack-rejected"] * 11 + ["capture-damaged"], 2000)


def few_descriptors():
    resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))


def test_thousands_of_files_with_few_descriptors(story, tmp_path):
    for number in range(1000):
        story.notify(story.user(f"driver-{number % 10}"), "alert", inside=False)
    for number, frame in enumerate(Network().frames(story.transmissions())):
        write_capture(tmp_path / f"ring_{number:05}.pcap", [frame])
    result = analyse(tmp_path, preexec_fn=few_descriptors)
    assert (result.summary["captures"], result.summary["sip_messages"], result.rules) == (2000, 2000, [])


def test_more_overlapping_files_than_descriptors(story, tmp_path):
    for _ in range(300):
        story.notify(story.user(), "alert", inside=False)
    content = pcap(Network().frames(story.transmissions()))
    for number in range(40):
        (tmp_path / f"tap-{number}.pcap").write_bytes(content)
    result = analyse(tmp_path, preexec_fn=few_descriptors)
    assert result.summary["sip_messages"] == 40 * 600
    assert result.stdout == analyse(tmp_path).stdout


@pytest.mark.parametrize("name", ["tcp-in-null-esp-in-gtp", "fragments-of-geneve", "sctp-fragments", "websocket"])
def test_corrupted_packets_are_survived_in_silence(name, tmp_path):
    good = record(STORY, tmp_path, ENCAPSULATIONS[name])
    for seed in range(3):
        subprocess.run(["editcap", "-E", "0.01", "--seed", str(seed), good.path, tmp_path / "bad.pcap"], check=True)
        for options in ([], ["--no-shortcuts"]):
            result = analyse(tmp_path / "bad.pcap", options)
            assert (result.summary["frames"], result.stderr) == (len(good.files[good.path]), "")
