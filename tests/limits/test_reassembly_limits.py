"""A full table of reassembly is reported, and costs nothing that was under way in another."""
import re
from dataclasses import replace
from ipaddress import ip_address

import pytest

from evidence.evidence_file import export
from limits.caps import LIMITS, MIB, capped, limit_messages
from limits.reassembly import FILLERS, tcp_ranges
from support import Network, Story, Tcp, analyse
from support.captures import write_capture
from support.packets import RAW_IP, Segment, ip_packets


def interrupted(folder, filler):
    """A notification that is refused, with other frames between its first two segments."""
    story = Story()
    story.notify(story.user(), "alert", inside=False, status=480)
    frames = Network(Tcp(segment=200, handshake=False)).frames(story.transmissions())
    others = [replace(frames[0], data=data, carries=()) for data in filler]
    return write_capture(folder / "full.pcap", [frames[0], *others, *frames[1:]])


@pytest.mark.parametrize("name, excess", [(name, each) for name in FILLERS for each in (0, 1, LIMITS[name] // 10)])
def test_reported_once_when_passed(name, excess, tmp_path):
    result = capped(interrupted(tmp_path, FILLERS[name](LIMITS[name] + excess)), memory=512 * MIB)
    assert [bool(re.search(rf"\b{LIMITS[name]}\b", each)) for each in limit_messages(result)] == [True] * bool(excess)
    assert "ack-rejected" in result.rules


def test_holes_in_a_stream_without_sip_are_not_reported(tmp_path):
    assert limit_messages(analyse(interrupted(tmp_path, tcp_ranges(2 * LIMITS["TCP_RANGES"], port=80)))) == []


@pytest.mark.parametrize("depth, lost", [(4, False), (5, True)])
def test_fragments_nested_too_deep_count_as_lost(depth, lost, story, tmp_path):
    story.ping(story.user(), status=None)
    (whole,) = Network(link=RAW_IP).frames(story.transmissions()[:1])
    packets = [whole.data]
    for level in range(depth):
        outer = Segment(0, ip_address("172.16.0.1"), ip_address("172.16.0.2"), 4, b"", whole.path)
        packets = [fragment for number, packet in enumerate(packets)
                   for fragment in ip_packets(replace(outer, payload=packet), 100 * level + number, len(packet) + 12)]
    capture = write_capture(tmp_path / "deep.pcap", [replace(whole, data=data) for data in packets], RAW_IP.type)
    summary = analyse(capture).summary
    assert (summary["sip_messages"], bool(summary["opaque"])) == (int(not lost), lost)


def test_case_file_keeps_the_finding(tmp_path):
    capture = interrupted(tmp_path, tcp_ranges(LIMITS["TCP_RANGES"] + 1))
    assert len(limit_messages(analyse("--case", tmp_path / "full.case", capture))) == 1


def test_evidence_has_the_frame_although_it_holds_no_sip(tmp_path):
    evidence = export(tmp_path, interrupted(tmp_path, tcp_ranges(LIMITS["TCP_RANGES"] + 1)))
    assert evidence.remarks == ""
    assert [packet for packet in evidence.packets if packet.comments[0].endswith("[limit-exceeded]")]
