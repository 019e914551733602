"""--format junit."""
from xml.etree import ElementTree

import pytest

from support import mcxcheck, record

from .stories import bad_day


def suite_of(*arguments):
    (suite,) = ElementTree.fromstring(mcxcheck("--format", "junit", *arguments).output)
    counted = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    for attribute, tag in counted.items():
        assert int(suite.get(attribute)) == len(suite.findall(tag))
    return suite


def cases_with(suite, tag):
    return {case.get("name") for case in suite.iter("testcase") if case.find(tag) is not None}


def test_each_rule_is_a_case(tmp_path):
    rules = [line["rule"] for line in mcxcheck("--list-rules", "--format", "jsonl").records]
    assert sorted(case.get("name") for case in suite_of(bad_day(tmp_path)).iter("testcase")) == sorted(rules)


@pytest.mark.parametrize("fail_on, failing", [
    ("error", {"ack-missing", "ack-rejected", "request-uri-is-mc-id"}),
    ("warning", {"ack-missing", "ack-rejected", "request-uri-is-mc-id", "alert-missing"}),
    ("never", set()),
])
def test_what_fails_the_run_is_a_failure_and_the_rest_is_output(tmp_path, fail_on, failing):
    suite = suite_of(bad_day(tmp_path), "--fail-on", fail_on)
    assert cases_with(suite, "failure") == failing
    assert len(cases_with(suite, "system-out")) == 4 - len(failing)
    assert "sip:shunter@mc.rail.example" in "".join(suite.find("*[@name='ack-missing']").itertext())


def test_a_rule_is_skipped_unless_exercised(tmp_path):
    suite = suite_of(bad_day(tmp_path), "--ignore", "ack-missing")
    assert {"ack-missing", "report-missing", "alert-location-missing"} <= cases_with(suite, "skipped")
    assert len(suite.find("*[@name='accept-contact-icsi']")) == 0


def test_an_unreadable_input_is_an_error(tmp_path):
    assert cases_with(suite_of(bad_day(tmp_path), tmp_path / "absent"), "error") == {str(tmp_path / "absent")}


def test_a_long_list_says_what_it_left_out(story, tmp_path):
    for number in range(503):
        story.notify(story.user(f"driver-{number}"), "alert", status=480)
    failure = suite_of(record(story, tmp_path)).find("*/failure")
    assert failure.text.count("[ack-rejected]") == 500
    assert "3 more findings left out" in failure.text
