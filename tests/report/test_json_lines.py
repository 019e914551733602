"""--format jsonl: real output against the published schema, and what the keys hold."""
import json

import jsonschema
import pytest

from rules.cases import MAIN_CASES
from support import YARD, analyse, mcxcheck, record
from support.command import SOURCE

from .stories import bad_day, hostile_arguments

SCHEMA = json.loads((SOURCE / "docs" / "records.schema.json").read_text())


def closed(schema):
    """The schema lets later releases add keys. This one's output must have none that it lacks."""
    if not isinstance(schema, dict):
        return schema
    members = {key: closed(value) for key, value in schema.items()}
    return members | {"additionalProperties": False} if "required" in schema else members


VALIDATOR = jsonschema.Draft7Validator(closed(SCHEMA))


def assert_valid(result):
    for line in result.records:
        VALIDATOR.validate(line)
    assert result.records[-1] == result.summary


def test_the_schema_is_sound_and_can_refuse(tmp_path):
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    finding = analyse(bad_day(tmp_path)).findings[0]
    assert VALIDATOR.is_valid(finding)
    for change in ({"severity": "fatal"}, {"frame": "7"}, {"time": "today"}, {"suspect": {}}, {"surprise": 1}):
        assert not VALIDATOR.is_valid(finding | change)


@pytest.mark.parametrize("case", [case for case in MAIN_CASES if case.twin], ids=str)
def test_every_rule_fits_the_schema(case, tmp_path):
    played = case.play(tmp_path)
    result = analyse(played.options, played.recording)
    assert case.rule in result.rules
    assert_valid(result)


def test_the_samples_give_every_type_of_line():
    result = analyse(sorted((SOURCE / "samples").glob("*.pcapng")), "--areas", SOURCE / "samples" / "areas.geojson")
    assert_valid(result)
    assert {line["type"] for line in result.records} == set(SCHEMA["definitions"])


def test_hostile_text_fits_the_schema(tmp_path):
    assert_valid(mcxcheck("--format", "jsonl", *hostile_arguments(tmp_path)))


def test_an_area_has_its_transition_and_final_state(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    notice = story.notify(driver, "group", YARD)
    recording = record(story, tmp_path)
    result = analyse(recording)
    shared = {"service": "mcptt", "user": driver.mc_id, "group": YARD, **recording.place(notice, answer=True)._asdict()}
    time = "2025-03-04T08:00:01.040000Z"
    assert result.of_type("area") == [{"type": "area", "kind": "group", "state": "inside", "since": time, **shared}]
    assert {"type": "transition", "what": "group-area", "from": None, "to": "inside", "time": time,
            **shared} in result.records


def test_the_summary_counts_what_was_reported(tmp_path):
    summary = analyse(bad_day(tmp_path), "--ignore", "ack-rejected").summary
    expected = {"captures": 2, "users": 3, "errors": 2, "warnings": 1, "notes": 0, "gaps": 1, "verdict": "errors"}
    assert {key: summary[key] for key in expected} == expected


def test_the_summary_tells_what_was_not_read(story, tmp_path):
    story.authorise(story.user())
    whole = record(story, tmp_path)
    assert analyse(whole).summary["verdict"] == "clean"

    summary = mcxcheck("--format", "jsonl", whole, tmp_path / "absent.pcap").summary
    assert summary["verdict"] == "incomplete"
    assert [failure["input"] for failure in summary["failures"]] == [str(tmp_path / "absent.pcap")]

    summary = analyse(record(story, tmp_path, name="cut.pcap", snap=700)).summary
    assert summary["verdict"] == "incomplete"
    assert [(each["kind"], each["count"]) for each in summary["opaque"]] == [("cut", 1)]
