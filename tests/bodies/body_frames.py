"""Puts each body into a frame of its own, and reads back the plugin's items with their labels and bytes."""
from pathlib import Path
from typing import Any, Iterable, List, NamedTuple, Sequence, Union
from xml.etree import ElementTree

from support import SERVER, Story, record, tshark
from support.sip import Message, Part

PREFIXES = ("mcx_info", "mcx_loc", "mcx.pidf", "mcx.command", "mcx.signed", "mcx.warning")


class Item(NamedTuple):
    field: str
    value: str
    label: str
    raw: bytes


class Items(List[Item]):
    def of(self, field: str) -> List[Item]:
        return [item for item in self if item.field == field]

    def values(self, field: str) -> List[str]:
        return [item.value for item in self.of(field)]

    @property
    def labels(self) -> List[str]:
        return [item.label for item in self]


def info(content: str, service: str = "mcptt") -> Part:
    return Part(f"application/vnd.3gpp.{service}-info+xml",
                f'<{service}info xmlns="urn:3gpp:ns:{service}Info:1.0"><{service}-Params>{content}'
                f"</{service}-Params></{service}info>")


def capture(folder: Path, bodies: Iterable[Union[Part, Message]], **options: Any) -> Path:
    story = Story()
    user = story.user()
    for body in bodies:
        message = body if isinstance(body, Message) else Message(parts=[body])
        message.method, message.uri, message["From"] = "INFO", user.identity, "<sip:server@mc.example.org>"
        story.send(SERVER, user.node, message)
    return record(story, folder, **options).path


def _items(packet: ElementTree.Element) -> Items:
    def raw(node: ElementTree.Element) -> bytes:
        # A boolean's `value` is not its bytes, so those are taken from the datagram.
        start = int(node.attrib["pos"]) - int(payload.attrib["pos"])
        return bytes.fromhex(payload.attrib["value"])[start:start + int(node.attrib["size"])]

    (payload,) = packet.iterfind(".//field[@name='udp.payload']")
    return Items(Item(node.attrib["name"], node.get("show", ""), node.get("showname", ""), raw(node))
                 for node in packet.iter() if node.get("name", "").startswith(PREFIXES))


def dissect(folder: Path, bodies: Sequence[Union[Part, Message]], *arguments: str, **options: Any) -> List[Items]:
    """`options` go to record()."""
    output = tshark("-r", capture(folder, bodies, **options), "-Y", "sip.Method", "-T", "pdml", *arguments).output
    # Wireshark's own XML fields may copy bytes that are not UTF-8.
    frames = [_items(packet) for packet in ElementTree.fromstring(output.decode(errors="replace")).iter("packet")]
    assert len(frames) == len(bodies)
    return frames
