"""What tshark and sharkd show, in forms that can be compared with the command's findings."""
import json
import os
import random
import re
from pathlib import Path
from typing import Any, Dict, Iterable, Iterator, List, NamedTuple, Sequence, Tuple
from xml.etree import ElementTree

from support import tshark, tshark_fields
from support.command import SOURCE, Record, run
from support.wireshark import unprivileged, wireshark_environment

SAMPLES = sorted((SOURCE / "samples").glob("*.pcapng"))
PREFERENCES = {"--ack-timeout": "mcx.ack_timeout", "--reaction-timeout": "mcx.reaction_timeout",
               "--max-gap": "mcx.max_gap", "--areas": "mcx.areas_file"}

Call = Tuple[str, Dict[str, Any]]
Row = Dict[str, str]


class Found(NamedTuple):
    """Frame 0 stands for the capture as a whole."""
    frame: int
    rule: str


class Finding(NamedTuple):
    """All that the command and the plugin must agree on. `suspect` is a role and an address; no user is "-"."""
    frame: int
    rule: str
    severity: str
    suspect: str
    user: str


def registered(report: str) -> str:
    """What tshark -G reports."""
    return run(unprivileged("tshark", "-G", report), wireshark_environment()).stdout


def sample(name: str) -> Path:
    return SOURCE / "samples" / f"{name}.pcapng"


def extra_captures() -> List[Path]:
    """Those below the folder that MCX_EXTRA_CAPTURES names."""
    folder = os.environ.get("MCX_EXTRA_CAPTURES")
    captures = sorted(Path(folder).rglob("*cap*")) if folder else []
    captures = [path for path in captures if path.is_file()]
    assert captures or not folder, f"there are no captures in {folder}"
    return captures


def findings_in_json(findings: Iterable[Record]) -> List[Finding]:
    return sorted(Finding(each["frame"] or 0, each["rule"], each["severity"],
                          f"{each['suspect']['role']} {each['suspect']['address'] or ''}".strip(), each["user"] or "-")
                  for each in findings)


def printed_table(output: str, title: str) -> List[Row]:
    """The rows of one -z table. Cells are at least two spaces apart."""
    heading, *lines = re.search(rf"^{title}\n(?:Filter: .*\n)?((?:.*\n)*?)=+$", output, re.M).group(1).splitlines()
    columns = re.split(r"  +", heading.strip())
    return [dict(zip(columns, re.split(r"  +", line.strip(), maxsplit=len(columns) - 1))) for line in lines]


def table(capture: Path, name: str, *options: Any) -> List[Row]:
    """`name` is what follows "mcx," in -z."""
    return printed_table(tshark("-r", capture, "-q", "-z", f"mcx,{name}", options).stdout, "MCX .*")


def findings_in_rows(rows: Iterable[Row]) -> List[Finding]:
    return sorted(Finding(int(row["Frame"]), row["Rule"], row["Severity"], row["Suspect"], row["User"])
                  for row in rows if row["Rule"] != "-")


def found_in_rows(rows: Iterable[Row]) -> List[Found]:
    return [Found(finding.frame, finding.rule) for finding in findings_in_rows(rows)]


def fields(capture: Path, *names: str, options: Iterable[Any] = ("-2",), **more: Any) -> Dict[int, List[str]]:
    """The fields of every frame, by its number."""
    rows = tshark_fields(capture, "frame.number", *names, options=options, **more)
    return {int(number): values for number, *values in rows}


def shuffled_visits(frame_count: int) -> List[Call]:
    """sharkd calls that dissect every frame, in a seeded random order."""
    numbers = random.Random(frame_count).sample(range(1, frame_count + 1), frame_count)
    return [("frame", {"frame": number, "proto": True}) for number in numbers]


class Item(NamedTuple):
    """An item of a protocol tree."""
    field: str
    value: str
    children: List["Item"]

    def find(self, field: str) -> Iterator["Item"]:
        for child in self.children:
            if child.field == field:
                yield child
            yield from child.find(field)

    def values(self, field: str) -> List[str]:
        return [item.value for item in self.find(field)]


def _sharkd_item(node: Dict[str, Any]) -> Item:
    field, _, value = node.get("f", "").partition(" == ")
    quoted = field.startswith("mcx") and value.startswith('"')
    return Item(field, json.loads(value) if quoted else value, [_sharkd_item(child) for child in node.get("n", [])])


def _pdml_item(element: ElementTree.Element) -> Item:
    return Item(element.get("name", ""), element.get("show", ""), [_pdml_item(child) for child in element])


def tree_values(reply: Dict[str, Any], field: str) -> List[str]:
    """A field's values in sharkd's reply to a visit."""
    return _sharkd_item({"n": reply["tree"]}).values(field)


def _findings_in_tree(tree: Item) -> Iterator[Finding]:
    """A finding's user is the one that its analysis subtree shows."""
    for analysis in tree.find("mcx"):
        users = analysis.values("mcx.user")
        for item in analysis.find("mcx.finding"):
            (frame,), (severity,) = item.values("mcx.finding.frame"), item.values("mcx.finding.severity")
            suspect = " ".join(item.values("mcx.finding.suspect") + item.values("mcx.finding.suspect.address"))
            yield Finding(int(frame), item.value, severity, suspect.strip(), users[0] if users else "-")


def findings_in_pdml(output: str) -> List[Tuple[int, Finding]]:
    """Each with the frame that shows it. The output must hold every frame."""
    packets = ElementTree.fromstring(output[:output.index("</pdml>") + len("</pdml>")])
    return sorted((number, finding) for number, packet in enumerate(packets, 1)
                  for finding in _findings_in_tree(_pdml_item(packet)))


def findings_in_visits(visits: Sequence[Call], replies: Sequence[Dict[str, Any]]) -> List[Tuple[int, Finding]]:
    """Each with the frame that shows it."""
    return sorted((parameters["frame"], finding) for (_, parameters), reply in zip(visits, replies)
                  for finding in _findings_in_tree(_sharkd_item({"n": reply["tree"]})))


def dialog_call(name: str, **more: str) -> Call:
    """Has sharkd fill a table in the way that the GUI does."""
    return "tap", {"tap0": f"nstat:mcx,{name}", **more}


def dialog_rows(reply: Dict[str, Any]) -> List[Row]:
    (tap,) = reply["taps"]
    columns = [field["c"].strip() for field in tap["fields"]]
    return [dict(zip(columns, ("-" if cell is None else str(cell) for cell in row))) for row in tap["tables"][0]["i"]]
