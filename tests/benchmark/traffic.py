"""Large captures of correct traffic. One user's story is told once, and copied for all users by substitution."""
import itertools
import struct
from pathlib import Path
from typing import Callable, Dict, Iterable, Iterator, List, NamedTuple, Tuple

from support import SERVER, YARD, Story, bodies
from support.captures import START, pcap
from support.parties import MCPTT, User, numbered_user

SPACING = 20_000  # microseconds between SIP messages
SERVER_ADDRESS = SERVER.ip().packed
GATEWAYS = bytes([172, 16, 0, 1, 172, 16, 0, 2])
ETHERNET_HEADER = bytes.fromhex("020000000002 020000000001 0800")
TCP, UDP = 6, 17
FIRST_NUMBER = 100_000  # so that all users' names are equally long


class Sent(NamedTuple):
    addresses: bytes  # the source, then the destination
    data: bytes


Carrier = Callable[[Sent], bytes]


def _user(index: int) -> User:
    return numbered_user(f"driver-{FIRST_NUMBER + index}", FIRST_NUMBER + index, MCPTT)


def _traits(user: User) -> List[bytes]:
    return [text.encode() for text in (bodies.token(user), user.name, user.identity, user.client_id, user.node.address)]


def _turns(user: User) -> List[List[Tuple[bool, bytes]]]:
    """Authorisation, entering an area and leaving it: for each message, whether the server sends it, and its bytes."""
    stories = [Story() for _ in range(3)]
    stories[0].authorise(user)
    for story, groups in zip(stories[1:], ([YARD], [])):
        story.notify(user, "group", YARD, inside=bool(groups))
        story.affiliate(user, *groups)
        story.report(user)
    return [[(sent.source == SERVER, sent.data) for sent in story.transmissions()] for story in stories]


def signalling(users: int) -> Iterator[Sent]:
    """Every user is authorised; then, in turn and without end, each crosses a border, reacts and reports."""
    model = _user(0)
    authorisation, *crossings = _turns(model)
    model_traits = _traits(model)
    for number, turn in enumerate(itertools.chain([authorisation], itertools.cycle(crossings))):
        unique = b"%s.%d-" % (model.name.encode(), number)
        whole = b"\0".join(data for _, data in turn).replace(b"call-", unique).replace(b"z9hG4bK", b"z9hG4bK" + unique)
        for user in map(_user, range(users)):
            text, address = whole, user.node.ip().packed
            for old, new in zip(model_traits, _traits(user)):
                text = text.replace(old, new)
            for (from_server, _), data in zip(turn, text.split(b"\0")):
                yield Sent(SERVER_ADDRESS + address if from_server else address + SERVER_ADDRESS, data)


def _in_ip(addresses: bytes, protocol: int, payload: bytes) -> bytes:
    return struct.pack("!BxH4xBB2x", 0x45, 20 + len(payload), 64, protocol) + addresses + payload


def in_udp(sent: Sent, port: int = 5060) -> bytes:
    return _in_ip(sent.addresses, UDP, struct.pack("!3H2x", port, port, 8 + len(sent.data)) + sent.data)


def in_gtp(sent: Sent) -> bytes:
    packet = in_udp(sent)
    return in_udp(Sent(GATEWAYS, struct.pack("!BBHI", 0x30, 255, len(packet), 1) + packet), 2152)


class InTcp:
    """One connection for each user, and one segment for each message."""

    def __init__(self) -> None:
        self.sequences: Dict[bytes, int] = {}

    def __call__(self, sent: Sent) -> bytes:
        sequence = self.sequences.get(sent.addresses, 1)
        self.sequences[sent.addresses] = sequence + len(sent.data)
        acknowledged = self.sequences.get(sent.addresses[4:] + sent.addresses[:4], 1)
        header = struct.pack("!HHIIBBH4x", 5060, 5060, sequence, acknowledged, 0x50, 0x18, 0xFFFF)
        return _in_ip(sent.addresses, TCP, header + sent.data)


def _voice(number: int) -> bytes:
    """An RTP packet with 20 ms of AMR-WB."""
    header = struct.pack("!BBHII", 0x80, 97, number & 0xFFFF, number * 320 & 0xFFFFFFFF, number % 200)
    return in_udp(Sent(bytes([198, 18, 0, number % 200 + 1]) + SERVER_ADDRESS, header + bytes(61)), 40000)


def write(path: Path, messages: Iterable[Sent], carrier: Carrier = in_udp, voice: int = 0, first: int = 0) -> Path:
    """`voice` RTP packets follow each message. `first` is the number of messages that came before this capture."""
    start = int(START.timestamp()) * 10**6
    with path.open("wb") as output:
        output.write(pcap([]))
        for number, sent in enumerate(messages, first):
            packets = [carrier(sent), *(_voice(number * voice + index) for index in range(voice))]
            for index, packet in enumerate(packets):
                time, size = start + number * SPACING + index, len(ETHERNET_HEADER) + len(packet)
                output.write(struct.pack("<4I", *divmod(time, 10**6), size, size) + ETHERNET_HEADER + packet)
    path.chmod(0o644)
    return path
