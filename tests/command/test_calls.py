"""Options and exit statuses."""
import pytest

from support import YARD, Story, analyse, mcxcheck, record


def told(tmp_path, tell, name="story.pcap"):
    story = Story()
    driver = story.user()
    story.authorise(driver)
    tell(story, driver)
    story.wait(60)
    return record(story, tmp_path, name=name)


def nothing_wrong(story, driver):
    story.notify(driver, "alert", inside=False)


def a_warning(story, driver):
    story.notify(driver, "group", YARD)


def an_error(story, driver):
    story.notify(driver, "alert", status=480)


@pytest.mark.parametrize("tell, level, status", [
    (nothing_wrong, "warning", 0), (a_warning, "error", 0), (a_warning, "warning", 1),
    (an_error, "error", 1), (an_error, "warning", 1), (an_error, "never", 0),
])
def test_fail_on_decides_the_status(tmp_path, tell, level, status):
    assert mcxcheck("--fail-on", level, told(tmp_path, tell)).status == status


@pytest.mark.parametrize("ignored", [["--ignore", "ack-rejected"], ["--ignore=ack-late,ack-rejected"],
                                     ["--ignore", "ack-rejected", "--ignore", "ack-late"]])
def test_ignored_rule_neither_shows_nor_fails(tmp_path, ignored):
    result = analyse(ignored, told(tmp_path, an_error))
    assert (result.status, result.rules, result.summary["errors"]) == (0, [], 0)


@pytest.mark.parametrize("arguments, named", [
    ([], "no capture"),
    (["--frobnicate", "a"], "--frobnicate"),
    (["--format", "yaml", "a"], "yaml"),
    (["--fail-on", "note", "a"], "note"),
    (["--ignore", "ack_missing", "a"], "ack_missing"),
    (["--explain", "nonsense"], "nonsense"),
    (["--ack-timeout", "0", "a"], "--ack-timeout"),
    (["--ack-timeout", "nan", "a"], "--ack-timeout"),
    (["--reaction-timeout", "-1", "a"], "--reaction-timeout"),
    (["--max-gap", "5 minutes", "a"], "--max-gap"),
    (["--user", " ", "a"], "--user"),
    (["--shift", "a", "a"], "CAPTURE=SECONDS"),
    (["--shift", "b=1", "a"], "not among the captures"),
    (["--new-only", "a"], "--case"),
    (["--case", "c", "--drop-before", "last week"], "last week"),
    (["--list-rules", "--format", "html"], "text or jsonl"),
    (["--output", "x", "--evidence", "./x", "a"], "same file"),
])
def test_wrong_call_names_its_cause(tmp_path, arguments, named):
    result = mcxcheck(arguments, cwd=tmp_path)
    assert (result.status, result.stdout) == (2, "")
    assert named in result.stderr
    assert not list(tmp_path.iterdir())


def test_diagnostics_hold_no_terminal_codes(tmp_path):
    result = mcxcheck("--format", "\x1b[31m", "a")
    assert result.status == 2
    assert "\x1b" not in result.stderr and "[31m" in result.stderr


def test_unreadable_input_outranks_findings_and_loses_nothing(tmp_path):
    result = mcxcheck("--format", "jsonl", tmp_path / "absent.pcap", told(tmp_path, an_error))
    assert (result.status, result.rules) == (3, ["ack-rejected"])
    assert "absent.pcap" in result.stderr


def test_bad_areas_file_loses_nothing_else(tmp_path):
    areas = tmp_path / "areas.geojson"
    areas.write_text("{")
    result = mcxcheck("--format", "jsonl", "--areas", areas, told(tmp_path, an_error))
    assert (result.status, result.rules) == (3, ["ack-rejected"])
    assert result.stderr.count("areas.geojson") == 1


def test_capture_named_twice_is_read_once(tmp_path):
    recording = told(tmp_path, an_error)
    assert analyse(recording, recording).output == analyse(recording).output


def test_names_need_no_locale(tmp_path):
    result = analyse(told(tmp_path, an_error, name="Zürich.pcap"), env={"LC_ALL": "C"})
    assert result.findings[0]["capture"].endswith("Zürich.pcap")


@pytest.mark.parametrize("name", ["{path}", "{folder}", "{folder}/./story.pcap", "story.pcap"])
def test_shift_finds_its_capture_however_it_is_named(tmp_path, name):
    recording = told(tmp_path, an_error)
    (plain,) = analyse(recording).findings
    (shifted,) = analyse("--shift", name.format(path=recording.path, folder=tmp_path) + "=-86400", recording).findings
    assert shifted["time"][10:] == plain["time"][10:] and shifted["time"] < plain["time"]


def test_every_listed_rule_is_explained():
    for rule in mcxcheck("--list-rules", "--format", "jsonl").records:
        text = " ".join(mcxcheck("--explain", rule["rule"]).stdout.split())
        wanted = [rule[key] for key in ("rule", "severity", "due", "causes", "next")]
        assert all(part in text for part in wanted + [each for each in rule["clauses"].values() if each])


def test_explanation_cites_each_service():
    text = mcxcheck("--explain", "group-missing").stdout
    assert all(clause in text for clause in ("TS 24.379 6.3.2.4.2", "TS 24.281 6.3.3.1.21", "TS 24.282 6.3.7.1.7"))


def test_help_and_version_go_to_standard_output():
    assert "--ack-timeout" in mcxcheck("--help").stdout
    assert mcxcheck("--version").stdout.startswith("mcxcheck ")
