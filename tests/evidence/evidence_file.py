"""Writes an evidence file and reads it back: with the command, with stock tshark, and as bytes."""
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Iterator, List, NamedTuple, Tuple

from support import analyse, tshark_fields
from support.command import Record, Result

PACKET_BLOCK, COMMENT_OPTION = 6, 1


class Packet(NamedTuple):
    data: bytes
    wire_size: int
    comments: List[str]


def errors(findings: Iterable[Record]) -> List[Tuple[str, ...]]:
    """What must be the same in the evidence, where files and frames have other names."""
    return sorted(tuple(str(finding[key]) for key in ("rule", "time", "service", "user", "group"))
                  for finding in findings if finding["severity"] == "error")


def blocks(data: bytes) -> Iterator[Tuple[int, bytes]]:
    offset = 0
    while offset < len(data):
        kind, size = struct.unpack_from("=II", data, offset)
        yield kind, data[offset + 8:offset + size - 4]
        offset += size


def _packet(block: bytes) -> Packet:
    size, wire_size = struct.unpack_from("=II", block, 12)
    comments, offset = [], 20 + size + -size % 4
    while offset < len(block):
        option, length = struct.unpack_from("=HH", block, offset)
        if option == COMMENT_OPTION:
            comments.append(block[offset + 4:offset + 4 + length].decode())
        offset += 4 + length + -length % 4
    return Packet(block[20:20 + size], wire_size, comments)


@dataclass
class EvidenceFile:
    path: Path
    original: Result
    alone: Result

    @cached_property
    def packets(self) -> List[Packet]:
        return [_packet(block) for kind, block in blocks(self.path.read_bytes()) if kind == PACKET_BLOCK]

    @property
    def origins(self) -> List[int]:
        """The frames' numbers in their captures."""
        return [int(packet.comments[-1].split()[1]) for packet in self.packets]

    @property
    def remarks(self) -> str:
        return self.original.stderr

    def stock(self, *fields: str, options: Iterable[Any] = ()) -> List[List[str]]:
        """What a Wireshark without the plugin shows."""
        return tshark_fields(self.path, *fields, options=options, plugin=False)

    def assert_same_errors(self) -> None:
        assert errors(self.original.findings)
        assert errors(self.alone.findings) == errors(self.original.findings), self.remarks


def export(folder: Path, *arguments: Any, settings: Iterable[Any] = (), **options: Any) -> EvidenceFile:
    """`settings` are options for both analyses; `arguments` only for the first."""
    path = folder / "evidence.pcapng"
    return EvidenceFile(path, analyse("--evidence", path, *settings, *arguments, **options), analyse(*settings, path))
