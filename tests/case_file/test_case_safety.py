"""A case is private, and a file that is not a sound case is left alone."""
import os
import stat
from pathlib import Path

import pytest

from case_file.cases import moment
from support import analyse, bodies, mcxcheck, record
from support.command import COMMAND, environment, run
from support.wireshark import readable, unprivileged


def overwrite(case, offset, data):
    with case.path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def other_database(case):
    case.path.unlink()
    case.sql("PRAGMA journal_mode = WAL")
    case.sql("CREATE TABLE capture (name)")


def flip_a_stored_bit(case):
    ((events,),) = case.sql("SELECT events FROM chunk WHERE capture = 1")
    overwrite(case, case.path.read_bytes().index(events[20:40]), bytes([events[20] ^ 1]))


SPOILERS = {
    "text": (lambda case: case.path.write_text("notes\n"), "not a case file"),
    "capture": (lambda case: case.path.write_bytes(bytes.fromhex("d4c3b2a1") + bytes(200)), "not a case file"),
    "other-database": (other_database, "not a case file"),
    "newer": (lambda case: case.sql("PRAGMA user_version = 3"), "format version 3, which is newer"),
    "cut-short": (lambda case: os.truncate(case.path, 6000), "damaged"),
    "overwritten": (lambda case: overwrite(case, 4096, b"\xff" * 20000), "damaged"),
    "flipped-bit": (flip_a_stored_bit, "damaged"),
    "lost-events": (lambda case: case.sql("DELETE FROM chunk WHERE capture = 1"), "damaged"),
    "wrong-time": (lambda case: case.sql("UPDATE capture SET shift = 9e18"), "damaged"),
    "trigger": (lambda case: case.sql("CREATE TRIGGER t AFTER INSERT ON capture BEGIN DELETE FROM chunk; END"),
                "damaged"),
}


@pytest.mark.parametrize("spoil, cause", SPOILERS.values(), ids=SPOILERS)
def test_unsound_file_is_refused_and_untouched(case, days, spoil, cause):
    case.report(days[0])
    spoil(case)
    before = case.path.read_bytes()
    for arguments in ([], [days[1]], ["--drop-before", moment(1)]):
        result = case.attempt(arguments)
        assert result.status == 3 and f"{case.path}: " in result.stderr and cause in result.stderr
        assert not result.of_type("summary")
    assert case.path.read_bytes() == before and list(case.path.parent.iterdir()) == [case.path]


def test_only_a_capture_makes_a_case(case):
    for arguments in ([], ["--list-captures"], ["--new-only"], ["--drop-before", "2025-03-05"]):
        result = case.attempt(arguments)
        assert result.status == 3 and f"{case.path}: No such file" in result.stderr
    assert not case.path.exists()


def test_an_empty_file_is_an_empty_case(case):
    case.path.touch()
    assert case.report().rules == ["nothing-to-check"] and case.captures() == []
    assert case.path.read_bytes() == b""


@pytest.mark.parametrize("released", [False, True], ids=["new", "version-1"])
def test_a_write_protected_case_reports_but_takes_nothing(case, days, released):
    if released:
        case.path.write_bytes(Path(__file__).with_name("version-1.case").read_bytes())
    expected = case.report([] if released else days[:2]).rules
    copy = readable(case.path)
    copy.chmod(0o444)
    command = [str(readable(COMMAND)), "--format", "jsonl", "--case", str(copy)]
    os.chmod(command[0], 0o755)
    assert run(unprivileged(command), environment()).rules == expected
    result = run(unprivileged(command, days[2]), environment())
    assert result.status == 3 and f"{copy}: no permission to write" in result.stderr


def test_a_case_may_lie_among_its_captures(days, tmp_path):
    for _ in range(2):
        assert analyse("--case", tmp_path / "ticket.case", tmp_path).records == analyse(days).records


def test_paths_that_cannot_be_a_case(days, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, cause in ((tmp_path, "not a case file"), (tmp_path / "pipe", "not a case file"),
                        (tmp_path / "absent" / "x.case", "cannot create the case file: No such file")):
        result = mcxcheck("--case", path, days[0])
        assert result.status == 3 and cause in result.stderr


@pytest.mark.parametrize("name", [":memory:", "file:x?mode=memory", "Störung 'a' \"b\".case"])
def test_any_name_is_a_file_name(days, tmp_path, name):
    analyse("--case", name, days, cwd=tmp_path)
    assert analyse("--case", tmp_path / name).records == analyse(days).records


@pytest.mark.parametrize("prepared", [False, True], ids=["new", "made-by-touch"])
def test_only_its_owner_can_read_it(case, days, prepared):
    if prepared:
        case.path.touch(0o644)
    case.report(days, umask=0)
    assert stat.S_IMODE(case.path.stat().st_mode) == 0o600


@pytest.mark.parametrize("by", ["publish", "register", "third-party"])
def test_it_holds_no_token(case, story, tmp_path, by):
    driver = story.user()
    story.challenge(story.authorise(driver, by, headers={"Authorization": "Bearer secret-of-the-bearer"}))
    story.wait(1)
    recording = record(story, tmp_path)
    case.report(recording)
    case.report("--drop-before", moment(0.21))
    secrets = [*bodies.token(driver).encode().split(b".")[1:], b"secret-of-the-bearer"]
    assert all(secret in recording.path.read_bytes() for secret in secrets)
    assert driver.mc_id.encode() in case.content()
    assert not [secret for secret in secrets if secret in case.content()]
