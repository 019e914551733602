"""A case is whole after any mishap, and a file that is not a sound case is left alone."""
import os
import re
import resource
import signal
import sqlite3
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from case_file.cases import moment
from support import analyse, bodies, mcxcheck, record
from support.command import COMMAND, TIMEOUT, environment

WRITING_CALLS = "pwrite64,write,fsync,fdatasync,ftruncate,unlink,unlinkat"


def traced(case, arguments, *options):
    """The command under strace, which can make any one of its system calls fail or kill it."""
    command = ["strace", "-qq", "-o", case.path.parent.parent / "trace", f"--trace={WRITING_CALLS}", *options,
               COMMAND, "--format", "jsonl", "--case", case.path, *arguments]
    # LeakSanitizer cannot work in a traced process.
    return subprocess.run(command, env=environment(ASAN_OPTIONS="detect_leaks=0"), capture_output=True, text=True,
                          timeout=TIMEOUT)


def each_writing_call(case, arguments):
    """Yields (system call, its number), each time with the case as it was before."""
    before = case.path.read_bytes() if case.path.exists() else None
    traced(case, arguments)
    calls = re.findall(r"^(\w+)\(", (case.path.parent.parent / "trace").read_text(), re.MULTILINE)
    assert len(calls) > 20
    for index, call in enumerate(calls):
        for path in case.path.parent.iterdir():
            path.unlink()
        if before:
            case.path.write_bytes(before)
            case.path.chmod(0o600)
        yield call, calls[:index + 1].count(call)


@pytest.mark.parametrize("extra", [[], ["--drop-before", "2025-03-05"]], ids=["adding", "dropping"])
def test_kill_at_every_write_adds_all_or_nothing_and_loses_no_finding(case, days, extra):
    arguments = ["--new-only", *extra, *days[1:]]
    before = case.report(days[0]).records
    original = case.path.read_bytes()
    case.report(arguments)
    after = case.report().records
    case.path.write_bytes(original)

    journals = 0
    for call, number in each_writing_call(case, arguments):
        killed = traced(case, arguments, f"--inject={call}:signal=KILL:when={number}")
        assert killed.returncode == -signal.SIGKILL
        files = list(case.path.parent.iterdir())
        journals += len(files) - 1
        assert {stat.S_IMODE(path.stat().st_mode) for path in files} == {0o600}
        records = case.report().records
        assert records == before or (records == after and '"ack-missing"' in killed.stdout), (call, number)
        assert case.sql("PRAGMA integrity_check") == [("ok",)]
    assert journals > 10


def test_kill_while_the_case_is_being_made(case, days):
    expected = analyse(days).records
    for call, number in each_writing_call(case, days):
        assert traced(case, days, f"--inject={call}:signal=KILL:when={number}").returncode == -signal.SIGKILL
        assert case.report(days).records == expected, (call, number)


def test_disk_that_is_full_from_any_write_on(case, days):
    before = case.report(days[0]).records
    for call, number in each_writing_call(case, days[1:]):
        if call == "pwrite64":
            result = traced(case, days[1:], f"--inject={call}:error=ENOSPC:when={number}+")
            assert result.returncode == 3 and f"{case.path}: no space left" in result.stderr, result.stderr
            assert case.report().records == before, number


def test_file_size_limit(case, days, story, tmp_path):
    story.now = 100
    for _ in range(1000):
        story.report(story.user())
    large = record(story, tmp_path)
    case.report(days[0])
    before = case.path.read_bytes()
    limits = (len(before) + 8192,) * 2
    result = case.attempt("--new-only", large, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limits))
    assert result.status == 3 and f"{case.path}: disk I/O error" in result.stderr
    assert case.names() == ["day-1.pcap"] and case.path.read_bytes() == before


def test_ctrl_c_while_reading_files_adds_nothing(case, days):
    case.report(days[0])
    result = traced(case, days[1:], "--trace=read", "-P", days[2], "--inject=read:signal=INT:when=1")
    assert result.returncode == 3 and "interrupted; nothing was added" in result.stderr
    assert case.names() == ["day-1.pcap"]


def test_commands_at_once_all_succeed_and_share_out_the_news(case, story, tmp_path):
    for number in range(8):
        story.notify(story.user(f"driver-{number}"), "alert", status=480)
        story.gap(600)
    files = list(record(story, tmp_path))[:-1]
    with ThreadPoolExecutor(2 * len(files)) as pool:
        results = list(pool.map(case.news, files * 2))
    assert sorted(rule for result in results for rule in result.rules) == ["ack-rejected"] * 8
    assert case.report().records == analyse(files).records


def test_a_case_that_stays_busy_says_so(case, days):
    case.report(days[0])
    with closing(sqlite3.connect(case.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        # The command counts its waiting by its sleeps, so it gives up at once when they are skipped.
        result = traced(case, days[1:], "--trace=/nanosleep", "--inject=/nanosleep:retval=0")
    assert result.returncode == 3 and f"{case.path}: the case is busy" in result.stderr
    assert case.names() == ["day-1.pcap"]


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
    "newer": (lambda case: case.sql("PRAGMA user_version = 2"), "format version 2, which is newer"),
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
