"""Every row of the field reference, which comes from the element tables, is a field in real tshark."""
import re
from typing import NamedTuple

import pytest
from body_frames import PREFIXES, dissect
from support.command import SOURCE, run
from support.sip import Part
from support.wireshark import unprivileged, wireshark_environment

ROW = re.compile(r"^\| `([\w.]+)` \| (\w+) \| (?:`(?:<(.+?)>|@(.+?))` )?\| (.*) \|$", re.MULTILINE)
TYPES = {"label": {"FT_NONE", "FT_PROTOCOL"}, "string": {"FT_STRING"}, "boolean": {"FT_BOOLEAN"},
         "unsigned": {"FT_UINT32", "FT_UINT64"}, "signed": {"FT_INT32"}, "double": {"FT_DOUBLE"},
         "time": {"FT_ABSOLUTE_TIME"}}
BODIES = {
    "mcx_info": ("application/vnd.3gpp.mcptt-info+xml", "mcpttinfo", "urn:3gpp:ns:mcpttInfo:1.0"),
    "mcx_loc": ("application/vnd.3gpp.mcptt-location-info+xml", "location-info", "urn:3gpp:ns:mcpttLocationInfo:1.0"),
    "mcx.pidf": ("application/pidf+xml", "presence", "urn:3gpp:ns:mcpttPresInfo:1.0"),
    "mcx.command": ("application/vnd.3gpp.mcptt-affiliation-command+xml", "command-list",
                    "urn:3gpp:ns:affiliationCommand:1.0"),
    "mcx.signed": ("application/vnd.3gpp.mcptt-signed+xml", "signatures", "urn:3gpp:ns:mcpttSignedDoc:1.0"),
}
# For each type: what is written, and what tshark may show for it. The string is also a velocity.
SAMPLES = {"label": ("", ""), "string": ("305A003200FFFF",) * 2, "boolean": ("true", "1|True"),
           "unsigned": ("17", "17"), "signed": ("-17", "-17"), "double": ("-17.5", r"-17\.5"),
           "time": ("2024-03-01T09:15:30.25+01:00", r"(Mar  1, 2024 |2024-03-01T)08:15:30\.250000000.*")}


class Row(NamedTuple):
    prefix: str
    field: str
    type: str
    element: str
    attribute: str
    meaning: str

    def sample(self):
        choice = re.search(r": `(\w+)` or", self.meaning)
        return (choice[1], choice[1]) if choice else SAMPLES[self.type]

    def markup(self):
        text = self.sample()[0]
        own = f"<{self.element}>{text}</{self.element}>" if self.element else f'<anyExt {self.attribute}="{text}"/>'
        return (f"<Configuration>{own}</Configuration>" if "in a Configuration" in self.meaning else own), own

    def body(self):
        media_type, root, namespace = BODIES[self.prefix]
        return Part(media_type, f'<{root} xmlns="{namespace}">{self.markup()[0]}</{root}>')


def reference():
    for field, *rest in ROW.findall((SOURCE / "docs" / "fields.md").read_text()):
        if field.startswith("."):
            yield from (Row(prefix, prefix + field, *rest) for prefix in BODIES)
        else:
            yield Row(next(prefix for prefix in PREFIXES if field.startswith(prefix)), field, *rest)


ROWS = list(reference())


def test_the_reference_lists_exactly_the_registered_fields_with_their_types():
    listing = run(unprivileged("tshark", "-G", "fields"), wireshark_environment()).stdout
    lines = [line.split("\t") for line in listing.splitlines()]
    ours = [(line[2], line[3] if line[0] == "F" else "FT_PROTOCOL") for line in lines if line[2].startswith(PREFIXES)]
    registered = dict(ours)
    assert len(registered) == len(ours) > 300
    assert set(registered) == {row.field for row in ROWS}
    assert [row for row in ROWS if registered[row.field] not in TYPES[row.type]] == []


@pytest.mark.parametrize("prefix", BODIES)
def test_every_element_and_attribute_is_a_field_on_its_own_bytes(prefix, tmp_path):
    rows = [row for row in ROWS if row.prefix == prefix and row.field != prefix and (row.element or row.attribute)]
    assert rows
    for row, items in zip(rows, dissect(tmp_path, [row.body() for row in rows])):
        text, shown = row.sample()
        assert len(items.of(row.field)) == 1, row
        (item,) = items.of(row.field)
        assert re.fullmatch(shown, item.value), row
        assert item.raw.decode() == (text or row.markup()[1]), row
        assert [body.raw for body in items.of(prefix)] == [row.body().encode()]
