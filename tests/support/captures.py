"""Frames to files.

    record(story, tmp_path)                                     # story.pcap; story-1.pcap and so on after story.gap()
    record(story, tmp_path, Network(Tcp()), name="tcp.pcapng", cuts=[10.5], snap=400)
    record(story, tmp_path, name="server.pcap", at=SERVER) + record(story, tmp_path, name="cab.pcap", at=driver.node)
    record(story, tmp_path, keep=lambda frame: frame.path[0] == SERVER)       # one direction only

A Recording iterates over its paths, and knows where each message went.
"""
import bisect
import struct
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, Dict, Iterable, Iterator, List, NamedTuple, Optional, Sequence, Tuple

from .exchange import Exchange, Transmission
from .packets import ETHERNET, Frame, Network
from .parties import Node
from .story import Story

START = datetime(2025, 3, 4, 8, 0, tzinfo=timezone.utc)  # of every story
WHOLE = 262144  # the usual snap length


class Place(NamedTuple):
    capture: str
    frame: int


@dataclass
class Recording:
    files: Dict[Path, List[Frame]]

    def __iter__(self) -> Iterator[Path]:
        return iter(self.files)

    def __add__(self, other: "Recording") -> "Recording":
        return Recording({**self.files, **other.files})

    @property
    def path(self) -> Path:
        """Of the only file."""
        (path,) = self.files
        return path

    @cached_property
    def _places(self) -> Dict[Optional[Exchange], Dict[Transmission, List[Place]]]:
        places: Dict[Optional[Exchange], Dict[Transmission, List[Place]]] = {}
        for path, frames in self.files.items():
            for number, frame in enumerate(frames, 1):
                for sent in frame.carries:
                    places.setdefault(sent.exchange, {}).setdefault(sent, []).append(Place(str(path), number))
        return places

    def places(self, exchange: Exchange, answer: bool = False, hop: Optional[int] = None,
               attempt: Optional[int] = None) -> List[Place]:
        """All the segments and fragments of a request or its final answer.

        By default that is the first recorded transmission on the recorded hop nearest the request's sender.
        """
        def fits(sent: Transmission) -> bool:
            is_wanted = (sent.status or 0) >= 200 if answer else sent.status is None
            return is_wanted and hop in (None, sent.hop) and attempt in (None, sent.attempt)

        recorded = self._places[exchange]
        return recorded[min(filter(fits, recorded), key=lambda sent: (sent.hop, sent.attempt))]

    def place(self, exchange: Exchange, **which: Any) -> Place:
        """The last of places(): the frame that completes the message."""
        return self.places(exchange, **which)[-1]

    def frame(self, exchange: Exchange, **which: Any) -> int:
        return self.place(exchange, **which).frame


def _stamped(frames: Iterable[Frame], shift: float) -> Iterator[Tuple[int, bytes]]:
    return ((int(START.timestamp()) * 10**6 + round((frame.time + shift) * 10**6), frame.data) for frame in frames)


def pcap(frames: Iterable[Frame], link_type: int = ETHERNET.type, snap: int = WHOLE, shift: float = 0) -> bytes:
    records = (struct.pack("<4I", *divmod(microseconds, 10**6), min(len(data), snap), len(data)) + data[:snap]
               for microseconds, data in _stamped(frames, shift))
    return struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, snap, link_type) + b"".join(records)


def pcapng_block(block_type: int, content: bytes) -> bytes:
    content += bytes(-len(content) % 4)
    length = struct.pack("<I", len(content) + 12)
    return struct.pack("<I", block_type) + length + content + length


def pcapng(frames: Iterable[Frame], link_type: int = ETHERNET.type, snap: int = WHOLE, shift: float = 0) -> bytes:
    section = pcapng_block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
    interface = pcapng_block(1, struct.pack("<HHI", link_type, 0, snap))
    packets = (struct.pack("<5I", 0, *divmod(microseconds, 2**32), min(len(data), snap), len(data)) + data[:snap]
               for microseconds, data in _stamped(frames, shift))
    return section + interface + b"".join(pcapng_block(6, packet) for packet in packets)


def write_capture(path: Path, frames: Sequence[Frame], link_type: int = ETHERNET.type, snap: int = WHOLE,
                  shift: float = 0) -> Recording:
    """Writes the frames in the order given: as pcapng if the name ends so, else as pcap."""
    path.write_bytes((pcapng if path.suffix == ".pcapng" else pcap)(frames, link_type, snap, shift))
    return Recording({path: list(frames)})


def record(story: Story, folder: Path, network: Network = Network(), *, name: str = "story.pcap",
           at: Optional[Node] = None, keep: Callable[[Frame], bool] = lambda frame: True, cuts: Iterable[float] = (),
           snap: int = WHOLE, shift: float = 0) -> Recording:
    """Records what node `at` sends and receives, or everything. Ticks are always kept.

    A new file begins at each of the story's gaps and at each time in `cuts`. `shift` is added to the clock.
    """
    boundaries = sorted([*story.cuts, *cuts])
    pieces: Dict[int, List[Frame]] = {}
    for frame in network.frames(story.transmissions()):
        if frame.path[0].role == "other" or (at in (None, *frame.path) and keep(frame)):
            pieces.setdefault(bisect.bisect_right(boundaries, frame.time), []).append(frame)
    whole = folder / name
    files: Dict[Path, List[Frame]] = {}
    for number, frames in enumerate(pieces.values(), 1):
        path = whole.with_stem(f"{whole.stem}-{number}") if len(pieces) > 1 else whole
        files |= write_capture(path, frames, network.link.type, snap, shift).files
    return Recording(files)
