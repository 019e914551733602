"""The links, tunnels and transports that SIP is found in."""
import struct
from dataclasses import replace
from ipaddress import ip_address
from typing import Callable, Dict, Iterable, Iterator, List

from support import Network, Tcp
from support.exchange import Transmission
from support.packets import (ETHERNET, RAW_IP, Link, Segment, ether_type, in_udp, ip_packet, segment_of, udp)

Layer = Callable[[Segment], Segment]
MACS = bytes.fromhex("020000000002 020000000001")
ESP, GRE, AH, SCTP = 50, 47, 51, 132


def ethernet_with(middle: Callable[[bytes], bytes]) -> Link:
    return Link(1, lambda packet: MACS + middle(packet) + packet)


def _pppoe(packet: bytes) -> bytes:
    return struct.pack("!HHHHH", 0x8864, 0x1100, 7, len(packet) + 2, 0x21)


LINKS = {
    "raw-ip": RAW_IP,
    "vlan": ethernet_with(lambda packet: b"\x81\x00\x00\x07" + ether_type(packet)),
    "two-vlans": ethernet_with(lambda packet: b"\x88\xa8\x00\x05\x81\x00\x00\x07" + ether_type(packet)),
    "trailer": Link(1, lambda packet: ETHERNET.wrap(packet) + b"\xde\xad\xbe\xef"),
    "cooked": Link(113, lambda packet: struct.pack("!HHH8x", 0, 1, 6) + ether_type(packet) + packet),
    "cooked-2": Link(276, lambda packet: ether_type(packet) + struct.pack("!2xIHBB8x", 3, 1, 0, 6) + packet),
    "loopback": Link(0, lambda packet: struct.pack("<I", 2) + packet),
    # Only Wireshark knows these.
    "mpls": ethernet_with(lambda packet: struct.pack("!HI", 0x8847, 100 << 12 | 0x140)),
    "pppoe": ethernet_with(_pppoe),
    "ppp": Link(9, lambda packet: b"\xff\x03\x00\x21" + packet),
}


def _outside(segment: Segment, protocol: int, payload: bytes) -> Segment:
    """Between two gateways, whose addresses must show in no finding."""
    return replace(segment, source=ip_address("172.16.0.1"), destination=ip_address("172.16.0.2"), protocol=protocol,
                   payload=payload)


def in_tunnel(port: int, wrap: Callable[[bytes], bytes]) -> Layer:
    return lambda segment: in_udp(_outside(segment, 0, wrap(ip_packet(segment))), port, port)


def gtp(packet: bytes) -> bytes:
    return struct.pack("!BBHI", 0x30, 255, len(packet), 9) + packet


def _gtp_with_session_container(packet: bytes) -> bytes:
    return struct.pack("!BBHI3xB4B", 0x34, 255, len(packet) + 8, 9, 0x85, 1, 0, 5, 0) + packet


def esp_plain_text(segment: Segment, block: int = 4) -> bytes:
    padding = -(len(segment.payload) + 2) % block
    return segment.payload + bytes([*range(1, padding + 1), padding, segment.protocol])


def null_esp(check_length: int = 12) -> Layer:
    return lambda segment: replace(
        segment, protocol=ESP, payload=struct.pack("!II", 0x100, 1) + esp_plain_text(segment) + b"\x5a" * check_length)


def _ip_in_ip(segment: Segment) -> Segment:
    return _outside(segment, 4 if segment.source.version == 4 else 41, ip_packet(segment))


def _gre(header: bytes, wrap: Callable[[bytes], bytes] = bytes) -> Layer:
    return lambda segment: _outside(segment, GRE, header + wrap(ip_packet(segment)))


def _header(protocol: int, rest: bytes) -> Layer:
    return lambda segment: replace(segment, protocol=protocol,
                                   payload=bytes([segment.protocol]) + rest + segment.payload)


GTP = in_tunnel(2152, gtp)
GENEVE = in_tunnel(6081, lambda packet: struct.pack("!2xHI", 0x6558, 0x100) + ETHERNET.wrap(packet))

LAYERS: Dict[str, List[Layer]] = {
    "gtp": [GTP],
    "gtp-5g": [in_tunnel(2152, _gtp_with_session_container)],
    "vxlan": [in_tunnel(4789, lambda packet: struct.pack("!II", 0x08000000, 0x100) + ETHERNET.wrap(packet))],
    "gre": [_gre(struct.pack("!HHI", 0x2000, 0x0800, 77))],
    "ip-in-ip": [_ip_in_ip],
    "authentication-header": [_header(AH, struct.pack("!B2xII12x", 4, 0x100, 1))],
    "null-esp": [null_esp()],
    "null-esp-long-check": [null_esp(16)],
    "null-esp-tunnel-behind-nat": [_ip_in_ip, null_esp(), lambda segment: in_udp(segment, 4500, 4500)],
    "null-esp-in-gtp": [null_esp(), GTP],
    # Only Wireshark knows these.
    "geneve": [GENEVE],
    "erspan": [_gre(struct.pack("!HHIH6x", 0x1000, 0x88BE, 1, 0x1000), ETHERNET.wrap)],
    "tzsp": [in_tunnel(37008, lambda packet: b"\x01\x00\x00\x01\x01" + ETHERNET.wrap(packet))],
    "null-esp-in-geneve": [null_esp(), GENEVE],
}


def on_port(port: int, transport: Callable = udp) -> Callable:
    def moved(transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
        for segment in transport(transmissions, version):
            yield replace(segment, payload=struct.pack("!HH", port, port) + segment.payload[4:])
    return moved


def sctp(size: int = 65000) -> Callable:
    """Each packet bundles an acknowledgement with a DATA chunk of at most `size` bytes."""
    def transport(transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
        serial = 0
        for number, sent in enumerate(transmissions):
            for start in range(0, len(sent.data), size):
                part = sent.data[start:start + size]
                flags = 2 * (start == 0) + (start + size >= len(sent.data))
                serial += 1
                chunks = struct.pack("!BxHII4x", 3, 16, 0, 65535)
                chunks += struct.pack("!BBHIHHI", 0, flags, 16 + len(part), serial, 0, number, 0) + part
                header = struct.pack("!HH4sI", sent.source.port, sent.destination.port, sent.destination.ip().packed, 0)
                yield segment_of(sent, version, SCTP, header + chunks + bytes(-len(part) % 4))
    return transport


def opening_with(handshake: Callable[[Transmission], List[Transmission]],
                 transmissions: Iterable[Transmission]) -> Iterator[Transmission]:
    """Puts a handshake before the first transmission between each pair of nodes."""
    seen = set()
    for sent in transmissions:
        if frozenset((sent.source, sent.destination)) not in seen:
            seen.add(frozenset((sent.source, sent.destination)))
            yield from handshake(sent)
        yield sent


def _upgrade(first: Transmission) -> List[Transmission]:
    client, server = sorted((first.source, first.destination), key=lambda node: node.role != "client")
    headers = b"Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n\r\n"
    return [Transmission(first.time, client, server, b"GET / HTTP/1.1\r\nHost: sip\r\n" + headers),
            Transmission(first.time, server, client, b"HTTP/1.1 101 Switching Protocols\r\n" + headers)]


def in_websocket(transmissions: Iterable[Transmission]) -> Iterator[Transmission]:
    def framed(sent: Transmission) -> Transmission:
        mask = b"\x01\x23\x45\x67" if sent.source.role == "client" else b""
        masked = bytes(byte ^ mask[index % 4] for index, byte in enumerate(sent.data)) if mask else sent.data
        return replace(sent, data=struct.pack("!BBH", 0x81, 126 + 128 * bool(mask), len(masked)) + mask + masked)
    return opening_with(_upgrade, map(framed, transmissions))


def websocket(transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
    return Tcp(segment=500)(in_websocket(transmissions), version)


def _websocket_midway(transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
    return Tcp(segment=500, handshake=False)([sent for sent in in_websocket(transmissions) if sent.exchange], version)


ENCAPSULATIONS = {
    **{name: Network(link=link) for name, link in LINKS.items()},
    **{name: Network(layers=layers) for name, layers in LAYERS.items()},
    "ipv6": Network(version=6),
    "ipv6-options": Network(version=6, layers=[_header(60, bytes([0, 1, 4, 0, 0, 0, 0]))]),
    "ipv6-in-gtp": Network(version=6, layers=[GTP]),
    "fragments": Network(mtu=300),
    "ipv6-fragments": Network(version=6, mtu=300),
    "fragments-of-gtp": Network(layers=[GTP], mtu=300),
    "fragments-of-geneve": Network(layers=[GENEVE], mtu=300),
    "fragments-of-null-esp": Network(layers=[null_esp()], mtu=300),
    "fragments-on-mpls": Network(mtu=300, link=LINKS["mpls"]),
    "fragments-of-tcp": Network(Tcp(), mtu=300),
    **{f"udp-port-{port}": Network(on_port(port)) for port in (53, 2152, 4500, 40000)},
    "tcp": Network(Tcp()),
    "tcp-split": Network(Tcp(segment=90)),
    "tcp-coalesced": Network(Tcp(segment=700, coalesce=0.001)),
    "tcp-mid-stream": Network(Tcp(segment=400, handshake=False)),
    "tcp-in-null-esp-in-gtp": Network(Tcp(segment=400), version=6, layers=[null_esp(), GTP]),
    "tcp-on-pppoe": Network(Tcp(segment=400), link=LINKS["pppoe"]),
    **{f"tcp-port-{port}": Network(on_port(port, Tcp(segment=400))) for port in (80, 5061, 6000)},
    "sctp": Network(sctp()),
    "sctp-fragments": Network(sctp(200)),
    "sctp-fragments-port-3868": Network(on_port(3868, sctp(300))),
    "websocket": Network(on_port(80, websocket)),
    "websocket-mid-stream": Network(_websocket_midway),
    "websocket-port-6000": Network(on_port(6000, websocket)),
}
