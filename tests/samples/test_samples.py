"""Each recorded sample gives exactly its planted faults, alone and with all the others."""
import re

import pytest

from support import analyse
from support.command import SOURCE

SAMPLES = SOURCE / "samples"
CORE, SERVER = "127.0.1.1", "127.0.2.1"

# rule, capture, frame, user, address of the suspect
PLANTED = {
    "clean-day": [],
    "mcvideo": [("accept-contact-service-tag", "mcvideo", 27, "camera-12", SERVER)],
    "plugtest-fault": [("ack-rejected", "plugtest-fault", 19, "driver-2204", CORE),
                       ("request-uri-is-mc-id", "plugtest-fault", 19, "driver-2204", SERVER)],
    "shunting": [("deaffiliation-missing", "shunting-2", 1, "shunter-8", "127.0.3.16")],
    "silent-client": [("ack-missing", "silent-client", 11, "trackworker-31", "127.0.3.13")],
    "tunnel-run": [("notification-expected", "tunnel-run", 139, "driver-9035", SERVER)],
}


def captures(story):
    return sorted(path.name for path in SAMPLES.glob(f"{story}*.pcapng"))


def name_of(uri):
    return re.fullmatch(r"sip:(.+)@mc\.example\.org", uri).group(1)


def findings(*arguments):
    return sorted((each["rule"], each["capture"].removesuffix(".pcapng"), each["frame"], name_of(each["user"]),
                   each["suspect"]["address"]) for each in analyse(*arguments, cwd=SAMPLES).findings)


@pytest.mark.parametrize("story", PLANTED)
def test_story_gives_its_planted_faults(story):
    assert findings("--areas", "areas.geojson", captures(story)) == PLANTED[story]


def test_all_together_give_only_the_planted_faults():
    assert captures("") == sorted(name for story in PLANTED for name in captures(story))
    assert findings("--areas", "areas.geojson", captures("")) == sorted(sum(PLANTED.values(), []))


def test_missed_border_needs_the_areas():
    assert findings("tunnel-run.pcapng") == []


def test_second_half_alone_proves_nothing():
    assert analyse(SAMPLES / "shunting-2.pcapng").rules == ["affiliation-unconfirmed"]


def test_final_area_states():
    areas = analyse(captures(""), cwd=SAMPLES).of_type("area")
    assert {(area["service"], name_of(area["user"]), name_of(area["group"]), area["state"])
            for area in areas if area["state"] in ("inside", "outside")} == {
        ("mcptt", "driver-4711", "worksite", "outside"),
        ("mcptt", "driver-4711", "yard-west", "outside"),
        ("mcptt", "driver-9035", "worksite", "outside"),
        ("mcptt", "driver-9035", "yard-west", "outside"),
        ("mcptt", "shunter-8", "yard-west", "outside"),
        ("mcvideo", "camera-12", "worksite", "inside"),
        ("mcvideo", "camera-12", "yard-west", "outside"),
    }


@pytest.mark.parametrize("story", PLANTED)
def test_readme_names_the_findings(story):
    (row,) = [line for line in (SAMPLES / "README.md").read_text().splitlines() if line.startswith(f"| `{story}")]
    assert all(f"`{rule}`" in row for rule, *_ in PLANTED[story])
