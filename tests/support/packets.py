"""Transmissions to frames.

    Network(transport=Tcp(segment=200), version=6, mtu=1280, layers=[gtp], link=RAW_IP)

Each stage can be replaced:

    transport   (transmissions, IP version) -> Segments, like udp and Tcp
    layers      Segment -> Segment, innermost first. ESP is replace(segment, protocol=50, payload=...), and a tunnel is
                in_udp(replace(segment, source=a, destination=b, payload=header + ip_packet(segment)), 2152, 2152)
    link        Link(link type, IP packet -> frame)

Network.frames() returns a plain list, to drop, repeat or reorder before captures.write_capture().
"""
import itertools
import struct
from dataclasses import dataclass, replace
from typing import Callable, Dict, Iterable, Iterator, List, NamedTuple, Optional, Sequence, Tuple

from .exchange import Transmission
from .parties import Address, Node

TCP, UDP, IPV6_FRAGMENT = 6, 17, 44
SYN, PUSH, ACK = 0x02, 0x08, 0x10


@dataclass(frozen=True)
class Segment:
    """An IP payload. `carries` are the transmissions that have bytes in it, `path` the nodes that it passes between."""
    time: float
    source: Address
    destination: Address
    protocol: int
    payload: bytes
    path: Tuple[Node, Node]
    carries: Tuple[Transmission, ...] = ()


@dataclass(frozen=True)
class Frame:
    time: float
    data: bytes
    path: Tuple[Node, Node]
    carries: Tuple[Transmission, ...] = ()


def segment_of(sent: Transmission, version: int, protocol: int, payload: bytes) -> Segment:
    return Segment(sent.time, sent.source.ip(version), sent.destination.ip(version), protocol, payload,
                   (sent.source, sent.destination), (sent,))


def checksum(data: bytes) -> bytes:
    """RFC 1071: the ones' complement sum of 16-bit words is the whole number modulo 0xFFFF."""
    return struct.pack("!H", 0xFFFF - int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF)


def _with_checksum(segment: Segment, protocol: int, payload: bytes, offset: int) -> Segment:
    pseudo_header = segment.source.packed + segment.destination.packed + struct.pack("!HI", protocol, len(payload))
    total = checksum(pseudo_header + payload)
    if protocol == TCP and total == b"\xff\xff":
        total = bytes(2)
    return replace(segment, protocol=protocol, payload=payload[:offset] + total + payload[offset + 2:])


def in_udp(segment: Segment, source_port: int, destination_port: int) -> Segment:
    header = struct.pack("!4H", source_port, destination_port, 8 + len(segment.payload), 0)
    return _with_checksum(segment, UDP, header + segment.payload, 6)


def udp(transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
    for sent in transmissions:
        yield in_udp(segment_of(sent, version, UDP, sent.data), sent.source.port, sent.destination.port)


@dataclass(frozen=True)
class Tcp:
    """One connection for each pair of nodes. Retransmissions of a request are sent as they are told."""
    segment: int = 1400  # the most bytes in one
    handshake: bool = True  # False: the capture begins in mid-stream
    coalesce: float = 0  # messages in one direction that follow within so many seconds are written together

    def __call__(self, transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
        sequence: Dict[Tuple[Node, Node], int] = {}
        for batch in self._batches(transmissions):
            empty = replace(segment_of(batch[-1], version, TCP, b""), carries=())
            if empty.path not in sequence:
                yield from self._connect(empty, sequence)
            pieces = [sent.data.replace(b"SIP/2.0/UDP ", b"SIP/2.0/TCP ") for sent in batch]
            ends = list(itertools.accumulate(map(len, pieces)))
            stream = b"".join(pieces)
            for start in range(0, len(stream), self.segment):
                carries = tuple(sent for sent, end in zip(batch, ends)
                                if start < end and end - len(sent.data) < start + self.segment)
                piece = replace(empty, payload=stream[start:start + self.segment], carries=carries)
                yield _in_tcp(piece, PUSH | ACK, sequence)

    def _batches(self, transmissions: Iterable[Transmission]) -> List[List[Transmission]]:
        batches: List[List[Transmission]] = []
        for sent in transmissions:
            first = batches[-1][0] if batches else None
            if first and (first.source, first.destination) == (sent.source, sent.destination) \
                    and sent.time - first.time < self.coalesce:
                batches[-1].append(sent)
            else:
                batches.append([sent])
        return batches

    def _connect(self, there: Segment, sequence: Dict[Tuple[Node, Node], int]) -> Iterator[Segment]:
        back = replace(there, source=there.destination, destination=there.source, path=there.path[::-1])
        sequence[there.path], sequence[back.path] = 1_000_000, 2_000_000
        if self.handshake:
            for segment, flags in ((there, SYN), (back, SYN | ACK), (there, ACK)):
                yield _in_tcp(segment, flags, sequence)


def _in_tcp(segment: Segment, flags: int, sequence: Dict[Tuple[Node, Node], int]) -> Segment:
    source, destination = segment.path
    acknowledged = sequence[destination, source] if flags & ACK else 0
    header = struct.pack("!HHIIBBHHH", source.port, destination.port, sequence[segment.path], acknowledged, 5 << 4,
                         flags, 0xFFFF, 0, 0)
    sequence[segment.path] += len(segment.payload) + bool(flags & SYN)
    return _with_checksum(segment, TCP, header + segment.payload, 16)


def ip_packet(segment: Segment, identification: int = 0, offset: int = 0, more: bool = False) -> bytes:
    """The segment in one packet or, with `offset` or `more`, as a fragment."""
    addresses = segment.source.packed + segment.destination.packed
    protocol, payload = segment.protocol, segment.payload
    if segment.source.version == 4:
        start = struct.pack("!BBHHHBB", 0x45, 0, 20 + len(payload), identification & 0xFFFF, more << 13 | offset // 8,
                            64, protocol)
        return start + checksum(start + addresses) + addresses + payload
    if offset or more:
        protocol, payload = IPV6_FRAGMENT, struct.pack("!BxHI", protocol, offset | more, identification) + payload
    return struct.pack("!IHBB", 6 << 28, len(payload), protocol, 64) + addresses + payload


def ip_packets(segment: Segment, identification: int, mtu: Optional[int]) -> List[bytes]:
    header, fragment_header = (20, 20) if segment.source.version == 4 else (40, 48)
    size = len(segment.payload)
    if mtu is None or header + size <= mtu:
        return [ip_packet(segment, identification)]
    step = (mtu - fragment_header) // 8 * 8
    return [ip_packet(replace(segment, payload=segment.payload[at:at + step]), identification, at, at + step < size)
            for at in range(0, size, step)]


class Link(NamedTuple):
    type: int  # a LINKTYPE_ number
    wrap: Callable[[bytes], bytes]


def ether_type(packet: bytes) -> bytes:
    return b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"


ETHERNET = Link(1, lambda packet: bytes.fromhex("020000000002 020000000001") + ether_type(packet) + packet)
RAW_IP = Link(101, lambda packet: packet)


@dataclass(frozen=True)
class Network:
    transport: Callable[[Iterable[Transmission], int], Iterable[Segment]] = udp
    version: int = 4
    mtu: Optional[int] = None
    layers: Sequence[Callable[[Segment], Segment]] = ()
    link: Link = ETHERNET

    def frames(self, transmissions: Sequence[Transmission]) -> List[Frame]:
        """Ticks stay plain UDP, whatever carries the rest."""
        segments = list(self.transport([sent for sent in transmissions if sent.source.role != "other"], self.version))
        for layer in self.layers:
            segments = [layer(segment) for segment in segments]
        ticks = udp([sent for sent in transmissions if sent.source.role == "other"], self.version)
        return [Frame(segment.time, self.link.wrap(packet), segment.path, segment.carries)
                for number, segment in enumerate(sorted([*ticks, *segments], key=lambda each: each.time), 1)
                for packet in ip_packets(segment, number, self.mtu)]
