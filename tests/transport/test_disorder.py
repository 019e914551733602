"""Captures repeat, reorder, split and lose packets. Only a loss may show, and never as an error."""
import itertools
import random
import struct
from dataclasses import replace

import pytest
from support import SERVER, Network, Tcp, analyse, record
from support.captures import write_capture
from support.packets import ACK, TCP, in_udp

from .encapsulations import ENCAPSULATIONS, GTP, in_websocket, null_esp, on_port
from .reference import STORY, both_ways, opacities

REASSEMBLED = ["fragments", "ipv6-fragments", "fragments-of-geneve", "tcp-split", "tcp-mid-stream", "tcp-on-pppoe",
               "sctp-fragments", "websocket"]


def frames_of(name, story=STORY):
    return ENCAPSULATIONS[name].frames(story.transmissions())


def by_message(frames):
    return [list(group) for _, group in itertools.groupby(frames, lambda frame: frame.carries)]


@pytest.mark.parametrize("name", REASSEMBLED)
def test_each_frame_twice(name, plain, tmp_path):
    def twice(group):
        return [frame for frame in group for _ in range(2 if len(group) > 1 else 1)]

    frames = [frame for group in by_message(frames_of(name)) for frame in twice(group)]
    plain.check(both_ways(write_capture(tmp_path / "twice.pcap", frames)))


@pytest.mark.parametrize("name", REASSEMBLED)
def test_frames_out_of_order(name, plain, tmp_path):
    shuffle = random.Random(1).sample
    frames = [frame for group in by_message(frames_of(name))
              for frame in (shuffle(group, len(group)) if group[0].carries and group[0].carries[0].exchange else group)]
    recording = write_capture(tmp_path / "shuffled.pcap", frames)
    result = both_ways(recording)
    plain.check(result)
    plain.check_frames(result, recording, ENCAPSULATIONS[name].version)


@pytest.mark.parametrize("name", REASSEMBLED)
def test_ring_buffer_that_splits_every_message(name, plain, tmp_path):
    frames = frames_of(name)
    # The last file covers the long wait.
    starts = range(0, len(frames) - 4, 3)
    for start in starts:
        write_capture(tmp_path / f"ring-{start:05}.pcap", frames[start:None if start == starts[-1] else start + 3])
    plain.check(both_ways(tmp_path))


@pytest.mark.parametrize("name", REASSEMBLED)
def test_overlapping_captures_each_yield_their_messages(name, plain, tmp_path):
    recordings = [record(STORY, tmp_path, ENCAPSULATIONS[name], name=each) for each in ("a.pcap", "b.pcapng")]
    plain.check(both_ways(*recordings), copies=2)


def test_same_connection_again_the_next_day(plain, tmp_path):
    today = record(STORY, tmp_path, ENCAPSULATIONS["tcp-mid-stream"], name="today.pcap")
    tomorrow = record(STORY, tmp_path, ENCAPSULATIONS["tcp-mid-stream"], name="tomorrow.pcap", shift=86400)
    result = both_ways(today, tomorrow)
    assert (result.summary["sip_messages"], opacities(result)) == (2 * plain.result.summary["sip_messages"], [])


@pytest.fixture
def answered(story):
    """A notification whose answer the tests lose, and some traffic after it."""
    driver = story.user()
    story.authorise(driver)
    story.wait(5)
    notice = story.notify(driver, "alert", inside=False)
    story.ping(driver)
    story.wait(40)
    return notice


def is_answer(frame, exchange):
    return any(sent.exchange is exchange and sent.status for sent in frame.carries)


@pytest.mark.parametrize("name, reason", [("fragments", "fragment"), ("ipv6-fragments", "fragment"),
                                          ("sctp-fragments", "fragment"),
                                          ("tcp-split", "tcp-hole"), ("tcp", "tcp-hole"), ("websocket", "tcp-hole")])
@pytest.mark.parametrize("which", [0, -1], ids=["first", "last"])
def test_lost_part_of_the_response_is_no_error(name, reason, which, story, answered, tmp_path):
    frames = frames_of(name, story)
    frames.remove([frame for frame in frames if is_answer(frame, answered)][which])
    result = both_ways(write_capture(tmp_path / "lossy.pcap", frames))
    assert (result.rules, opacities(result)) == (["ack-unseen"], [reason])
    assert result.summary["sip_messages"] == len([sent for sent in story.transmissions() if sent.exchange]) - 1


def test_lost_fragment_of_a_tunnel_is_laid_to_the_inner_sender(story, answered, tmp_path):
    frames = frames_of("fragments-of-gtp", story)
    frames.remove([frame for frame in frames if is_answer(frame, answered)][-1])
    assert both_ways(write_capture(tmp_path / "lossy.pcap", frames)).rules == ["ack-unseen"]


def test_hole_is_reported_though_files_are_shorter_than_the_wait_for_it(story, answered, tmp_path):
    for step in range(80):
        story.tick(answered.time + step / 2)
    frames = frames_of("fragments", story)
    frames.remove([frame for frame in frames if is_answer(frame, answered)][-1])
    for start in range(0, len(frames), 2):
        write_capture(tmp_path / f"ring-{start:03}.pcap", frames[start:start + 2])
    assert analyse(tmp_path, "--max-gap", 10).rules == ["ack-unseen"]


def test_answer_swallowed_by_a_wrong_length_is_no_error(story, answered, tmp_path):
    story.ping(story.user(), at=2, headers={"Content-Length": "99999"})
    result = both_ways(record(story, tmp_path, ENCAPSULATIONS["tcp"]))
    assert (result.rules, opacities(result)) == (["ack-unseen"], ["tcp-hole"])


def test_websocket_goes_on_after_half_a_frame(story, answered, tmp_path):
    def damaged(transmissions, version):
        """What is left of the lost request reads as the header of an endless frame."""
        sent = list(in_websocket(transmissions))
        index = next(index for index, each in enumerate(sent) if each.exchange is lost)
        sent[index] = replace(sent[index], data=bytes(500) + b"\x82\x7e\xff\xff")
        segments = list(on_port(80, Tcp(segment=500))(sent, version))
        segments.remove(next(each for each in segments if sent[index] in each.carries))
        return segments

    lost = story.ping(story.user(), at=2)
    result = both_ways(record(story, tmp_path, Network(damaged)))
    assert (result.rules, opacities(result)) == ([], ["tcp-hole"])


def test_acknowledgement_alone_reveals_a_lost_answer(story, answered, tmp_path):
    def acknowledged(transmissions, version):
        for segment in Tcp()([sent for sent in transmissions if sent.time < answered.time + 0.5], version):
            if not is_answer(segment, answered):
                yield segment
                continue
            header = segment.payload
            received = int.from_bytes(header[4:8], "big") + len(header) - 20
            reply = header[2:4] + header[:2] + header[8:12] + struct.pack("!IBB6x", received, 0x50, ACK)
            yield replace(segment, source=segment.destination, destination=segment.source, protocol=TCP, payload=reply)

    result = both_ways(record(story, tmp_path, Network(acknowledged)))
    assert (result.rules, opacities(result)) == (["ack-unseen"], ["tcp-hole"])


@pytest.mark.parametrize("name, reason", [("fragments", "fragment"), ("tcp-split", "tcp-hole"),
                                          ("tcp-port-6000", "tcp-hole"), ("sctp-fragments", "fragment")])
def test_capture_that_begins_or_ends_inside_a_message(name, reason, tmp_path):
    frames = frames_of(name)
    middle = next(index for index, frame in enumerate(frames) if frame.carries and frame.carries[0].exchange) + 1
    total = len([sent for sent in STORY.transmissions() if sent.exchange])
    beginning = both_ways(write_capture(tmp_path / "beginning.pcap", frames[:middle]))
    assert (beginning.summary["sip_messages"], opacities(beginning)) == (0, [reason])
    rest = both_ways(write_capture(tmp_path / "rest.pcap", frames[middle:]))
    assert (rest.summary["sip_messages"], opacities(rest)) == (total - 1, [reason])
    assert "ack-missing" in rest.rules


def test_hole_just_before_a_request_does_not_excuse_its_silence(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    lost = story.ping(driver)
    story.notify(driver, "alert", status=None, at=lost.time + 0.3)
    story.wait(40)
    frames = frames_of("fragments", story)
    frames.remove(next(frame for frame in frames if frame.carries[0].exchange is lost))
    assert both_ways(write_capture(tmp_path / "early.pcap", frames)).rules == ["ack-missing"]


@pytest.mark.parametrize("network", [Network(), Network(Tcp()), Network(Tcp(segment=600)), Network(mtu=800),
                                     Network(layers=[null_esp(), GTP]), ENCAPSULATIONS["sctp"], ENCAPSULATIONS["mpls"]],
                         ids=["udp", "tcp", "tcp-split", "fragments", "null-esp", "sctp", "mpls"])
@pytest.mark.parametrize("snap", [96, 200, 500])
def test_snap_length_is_reported_and_accuses_nobody(network, snap, story, answered, tmp_path):
    result = both_ways(record(story, tmp_path, network, snap=snap))
    assert opacities(result) == ["cut"]
    assert result.summary["errors"] == 0


def test_cut_voice_packets_hide_nothing(plain, tmp_path):
    def with_voice(transmissions, version):
        for segment in Network().transport(transmissions, version):
            yield segment
            if segment.path[1] == SERVER:
                yield in_udp(replace(segment, payload=b"\x80\x60" + bytes(4000), carries=()), 40000, 40002)

    plain.check(both_ways(record(STORY, tmp_path, Network(with_voice), snap=3000)))
