"""Frames that fill the tables of reassembly: each function gives so many of what it is named after."""
import struct

from support.packets import ACK, SYN, TCP, UDP
from transport.encapsulations import MACS, SCTP


def _frame(protocol, payload, host=0, identification=0, more=False):
    """Between addresses that no story has."""
    header = struct.pack("!BxHHHBB2x", 0x45, 20 + len(payload), identification, more << 13, 64, protocol)
    return MACS + b"\x08\x00" + header + struct.pack("!II", 0x0B000000 + host, 0x0C000001) + payload


def _tcp(port, sequence, flags):
    return struct.pack("!HHI4xBB6x", 40000, port, sequence, 5 << 4, flags)


def tcp_connections(count):
    """The story has one of its own."""
    return [_frame(TCP, _tcp(80, 0, SYN), host) for host in range(count - 1)]


def tcp_ranges(count, port=5060):
    """Each segment after the SYN leaves a hole."""
    return [_frame(TCP, _tcp(port, 100 * number, ACK if number else SYN)) for number in range(count + 1)]


def fragmented_packets(count):
    return [_frame(UDP, bytes(8), identification=number, more=True) for number in range(count)]


def sctp_fragments(count):
    return [_frame(SCTP, struct.pack("!HH8xBBHI12x", 5060, 5060, 0, 0, 20, number)) for number in range(count)]


FILLERS = {fill.__name__.upper(): fill for fill in (tcp_connections, tcp_ranges, fragmented_packets, sctp_fragments)}
