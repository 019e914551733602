"""What tshark and sharkd show, in forms that can be compared with the command's findings."""
import json
import os
import random
import re
from pathlib import Path
from typing import Any, Dict, Iterable, Iterator, List, NamedTuple, Sequence, Tuple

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


def found_in_records(findings: Iterable[Record]) -> List[Found]:
    return sorted(Found(finding["frame"] or 0, finding["rule"]) for finding in findings)


def printed_table(output: str, title: str) -> List[Row]:
    """The rows of one -z table. Cells are at least two spaces apart."""
    heading, *lines = re.search(rf"^{title}\n(?:Filter: .*\n)?((?:.*\n)*?)=+$", output, re.M).group(1).splitlines()
    columns = re.split(r"  +", heading.strip())
    return [dict(zip(columns, re.split(r"  +", line.strip(), maxsplit=len(columns) - 1))) for line in lines]


def table(capture: Path, name: str, *options: Any) -> List[Row]:
    """`name` is what follows "mcx," in -z."""
    return printed_table(tshark("-r", capture, "-q", "-z", f"mcx,{name}", options).stdout, "MCX .*")


def found_in_rows(rows: Iterable[Row]) -> List[Found]:
    return sorted(Found(int(row["Frame"]), row["Rule"]) for row in rows if row["Rule"] != "-")


def fields(capture: Path, *names: str, options: Iterable[Any] = ("-2",), **more: Any) -> Dict[int, List[str]]:
    """The fields of every frame, by its number."""
    rows = tshark_fields(capture, "frame.number", *names, options=options, **more)
    return {int(number): values for number, *values in rows}


def shuffled_visits(frame_count: int) -> List[Call]:
    """sharkd calls that dissect every frame, in a seeded random order."""
    numbers = random.Random(frame_count).sample(range(1, frame_count + 1), frame_count)
    return [("frame", {"frame": number, "proto": True}) for number in numbers]


def _values(nodes: Sequence[Dict[str, Any]], field: str) -> Iterator[str]:
    for node in nodes:
        name, _, value = node.get("f", "").partition(" == ")
        if name == field:
            yield str(json.loads(value))
        yield from _values(node.get("n", []), field)


def tree_values(reply: Dict[str, Any], field: str) -> List[str]:
    """A field's values in sharkd's reply to a visit."""
    return list(_values(reply["tree"], field))


def found_in_trees(visits: Sequence[Call], replies: Sequence[Dict[str, Any]]) -> List[Found]:
    return sorted(Found(parameters["frame"], rule) for (_, parameters), reply in zip(visits, replies)
                  for rule in tree_values(reply, "mcx.finding"))


def dialog_call(name: str, **more: str) -> Call:
    """Has sharkd fill a table in the way that the GUI does."""
    return "tap", {"tap0": f"nstat:mcx,{name}", **more}


def dialog_rows(reply: Dict[str, Any]) -> List[Row]:
    (tap,) = reply["taps"]
    columns = [field["c"].strip() for field in tap["fields"]]
    return [dict(zip(columns, ("-" if cell is None else str(cell) for cell in row))) for row in tap["tables"][0]["i"]]
