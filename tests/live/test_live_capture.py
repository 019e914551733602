"""SIPp on loopback, dumpcap and the command, all running at once."""
import json
import re
import time

import pytest

from support import analyse, record
from support.captures import START
from support.command import COMMAND, SOURCE, environment


def watch(loopback, *options):
    # The trap keeps the shell waiting after Ctrl-C, to pass on the command's exit status.
    job = loopback.start("sh", "-c", 'trap : INT; dumpcap -q -i lo -f "$0" -w - | "$@" -', loopback.filter,
                         COMMAND, "--format", "jsonl", *options)
    job.diagnostics.until("File: -")
    return job


def test_finding_comes_before_the_capture_ends_and_the_summary_on_ctrl_c(loopback, story):
    job = watch(loopback)
    loopback.play(story.notify(story.user(), "alert", status=480))
    finding = job.output.next_finding()
    assert (finding["rule"], finding["capture"], finding["user"]) == ("ack-rejected", "-", story.user().mc_id)
    assert job.poll() is None

    assert job.press_ctrl_c() == 1
    summary = json.loads(list(job.output)[-1])
    assert (summary["type"], summary["errors"], summary["captures"]) == ("summary", 1, 1)


@pytest.mark.parametrize("options", [[], ["--case", "live.case"]], ids=["alone", "with-a-case"])
def test_missed_deadline_is_reported_on_a_silent_stream(loopback, story, tmp_path, options):
    job = watch(loopback, "--ack-timeout", 2, *options)
    loopback.play(story.notify(story.user(), "alert", inside=False))
    loopback.play(story.notify(story.user(), "alert", status=None))
    finding = job.output.next_finding()
    assert finding["rule"] == "ack-missing"
    assert job.press_ctrl_c() == 1
    if options:
        (stored,) = analyse("--ack-timeout", 2, *options, cwd=tmp_path).findings
        assert (stored["rule"], stored["frame"]) == ("ack-missing", finding["frame"])


def test_stream_goes_on_from_a_case_and_locks_nobody_out(loopback, story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", status=480)
    case = ["--case", tmp_path / "live.case"]
    analyse(case, record(story, tmp_path))

    job = watch(loopback, *case, "--new-only")
    loopback.play(story.notify(driver, "alert", inside=False, uri=driver.mc_id))
    assert job.output.next_finding()["rule"] == "request-uri-is-mc-id"
    assert analyse(case, "--drop-before", "2001-01-01").rules == ["ack-rejected"]
    assert job.press_ctrl_c() == 1
    assert analyse(case).rules == ["ack-rejected", "request-uri-is-mc-id"]


def test_stream_that_overlaps_the_case_says_that_its_findings_come_at_the_end(loopback, story, tmp_path):
    story.wait(1)
    case = ["--case", tmp_path / "live.case"]
    analyse(case, record(story, tmp_path, shift=time.time() - START.timestamp() + 3600))

    job = watch(loopback, *case)
    loopback.play(story.notify(story.user(), "alert", info={"request-uri": None}, status=None))
    job.diagnostics.until("findings come when it ends")
    assert job.press_ctrl_c() == 1
    assert job.output.next_finding()["rule"] == "target-missing"


def test_pipeline_recipe(loopback, story, tmp_path):
    (recipe,) = re.findall(r"```sh\n(.*?)```", (SOURCE / "docs" / "pipeline.md").read_text(), re.DOTALL)
    path = f"{COMMAND.parent}:{environment()['PATH']}"
    job = loopback.start("sh", "-c", recipe, env=environment(PATH=path, INTERFACE="lo", FILTER=loopback.filter,
                                                             SECONDS_PER_FILE="1", NOTIFY="echo"))
    job.diagnostics.until("File: ring/")
    driver = story.user()
    # Each of the two requests is in a file of its own, since the first file has been reported by then.
    loopback.play(story.notify(driver, "alert", inside=False, headers={"P-Asserted-Service": None}))
    assert job.output.until(" ring/").startswith("new errors in ")
    loopback.play(story.notify(driver, "alert", status=480))
    assert job.output.until(" ring/").startswith("new errors in ")
    job.press_ctrl_c()

    records = [json.loads(line) for line in (tmp_path / "findings.jsonl").read_text().splitlines()]
    errors = [each for each in records if each.get("severity") == "error"]
    assert [each["rule"] for each in errors] == ["service-header", "ack-rejected"]
    assert errors[0]["capture"] != errors[1]["capture"]
    whole = analyse("--case", tmp_path / "network.case")
    assert whole.rules == ["ack-rejected", "service-header"]
    assert [area["state"] for area in whole.of_type("area")] == ["outside"]
