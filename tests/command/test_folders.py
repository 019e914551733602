"""A folder, or a shell's wildcard, that holds more than captures."""
import gzip
import random
import shutil
import subprocess

import pytest
from support import analyse, mcxcheck, record
from support.command import SOURCE


def radio_log(seed):
    """libwiretap takes many of these for Ixia VeriWave captures."""
    draw = random.Random(seed).randrange
    return "".join(f"2026-03-01 08:{line // 60:02}:{line % 60:02} radio {draw(20)} signal -{draw(60, 120)} dBm, "
                   f"cell {draw(2000)}\n" for line in range(3000)).encode()


@pytest.fixture
def trace(story, tmp_path):
    story.authorise(story.user("driver"))
    story.wait(40)
    return record(story, tmp_path, name="trace.pcap").path


@pytest.fixture
def others(trace, tmp_path):
    for seed in range(12):
        (tmp_path / f"radio-{seed}.log").write_bytes(radio_log(seed))
        (tmp_path / f"radio-{seed}.log.gz").write_bytes(gzip.compress(radio_log(seed)))
        (tmp_path / f"noise-{seed}.bin").write_bytes(random.Random(seed).randbytes(50000))
    (tmp_path / "logcat.txt").write_text("03-01 08:00:00.000  1234  1234 I Radio   : attached\n" * 20)
    (tmp_path / "empty").touch()
    for form in ("text", "jsonl", "junit", "html", "geojson"):
        mcxcheck(trace, "--format", form, "--output", tmp_path / f"report.{form}", "--case", tmp_path / "ticket.case")
    return sorted(str(path) for path in tmp_path.iterdir() if path != trace)


def test_other_files_in_a_folder_are_named_and_change_nothing(trace, others, tmp_path):
    result = analyse(tmp_path)
    assert result.stderr == "" and result.summary["verdict"] == "clean"
    assert result.summary == {**analyse(trace).summary, "passed_over_count": len(others),
                              "passed_over": [{"input": path} for path in others]}


def test_files_that_options_name_are_not_passed_over(trace, tmp_path):
    areas, output = tmp_path / "areas.geojson", tmp_path / "report.jsonl"
    shutil.copy(SOURCE / "samples" / "areas.geojson", areas)
    for _ in range(2):
        mcxcheck(tmp_path, "--areas", areas, "--case", tmp_path / "ticket.case", "--format=jsonl", "--output", output)
        assert '"passed_over_count":0' in output.read_text()


def test_other_files_named_by_a_wildcard_are_refused(trace, others):
    result = mcxcheck("--format", "jsonl", others, trace)
    assert result.status == 3 and [failure["input"] for failure in result.summary["failures"]] == others
    assert all("not a capture" in each["cause"] or "empty" in each["cause"] for each in result.summary["failures"])
    assert (result.summary["captures"], result.summary["frames"]) == (1, analyse(trace).summary["frames"])


@pytest.mark.parametrize("form", ["text", "jsonl", "junit", "html", "geojson"])
def test_every_format_names_them_and_shortens_a_long_list(form, trace, tmp_path):
    (tmp_path / "archive").mkdir()
    (tmp_path / ".hidden").touch()
    for number in range(150):
        (tmp_path / f"note-{number:03}").touch()
    result = mcxcheck("--format", form, tmp_path)
    assert result.status == 0 and f"{tmp_path}/archive" in result.stdout and "note-003" in result.stdout
    assert "note-149" not in result.stdout and f"{tmp_path}/.hidden" not in result.stdout
    assert ('"passed_over_count":151' if "json" in form else "and 146 more files") in result.stdout


@pytest.mark.parametrize("kind, name, in_folder", [
    ("snoop", "radio.log", True), ("pcapng", "notes.txt", True), ("commview-ncf", "a.ncf", True),
    ("commview-ncf", "A.NCF", True), ("commview-ncf", "a.old", False), ("k12text", "a.txt", True),
    ("k12text", "a.log", False)])
def test_format_without_a_magic_number_needs_its_extension_in_a_folder(kind, name, in_folder, trace, tmp_path):
    subprocess.run(["editcap", "-F", kind, trace, tmp_path / name], check=True)
    assert analyse(tmp_path).summary["captures"] == 1 + in_folder
    assert analyse(tmp_path / name).summary["sip_messages"] == analyse(trace).summary["sip_messages"]
