"""docs/wireshark.md lists exactly the fields and preferences that the plugin registers."""
import re

from plugin.views import registered
from support import analyse
from support.command import SOURCE

PAGE = (SOURCE / "docs" / "wireshark.md").read_text()
TYPES = {"FT_STRING": "text", "FT_FRAMENUM": "frame", "FT_RELATIVE_TIME": "seconds", "FT_UINT32": "number",
         "FT_NONE": "expert item"}


def section(title):
    return re.search(rf"^## {title}\n(.*?)(?=^## |\Z)", PAGE, re.M | re.S).group(1)


def test_fields():
    listed = [line.split("\t") for line in registered("fields").splitlines() if "\tmcx." in line]
    of_bodies = tuple(re.findall(r"^\| `(mcx\.\w+)", (SOURCE / "docs" / "fields.md").read_text(), re.M))
    of_rules = {"mcx.rule." + rule["rule"].replace("-", "_") for rule in analyse("--list-rules").of_type("rule")}

    rows = [f"| `{name}` | {TYPES[kind]} | {blurb or title} |" for _, title, name, kind, *_, blurb in listed
            if not name.startswith(of_bodies) and name not in of_rules]
    assert re.findall(r"^\| `mcx.*", section("Fields"), re.M) == rows, "The rows should be:\n" + "\n".join(rows)
    assert of_rules <= {name for _, _, name, *_ in listed}


def test_preferences():
    listed = re.findall(r"^#(mcx\.\w+): *(.*)$", registered("defaultprefs"), re.M)
    assert re.findall(r"^\| `(mcx\.\w+)` \| *(\w*) \|", section("Preferences"), re.M) == listed
    assert listed


def test_pictures_are_there():
    pictures = re.findall(r"\]\((images/.*?)\)", PAGE)
    assert sorted(pictures) == sorted(f"images/{path.name}" for path in (SOURCE / "docs/images").glob("wireshark*"))
