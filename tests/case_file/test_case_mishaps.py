"""A case is whole after a kill, a full disk, or another command at the same time."""
import re
import resource
import signal
import sqlite3
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from support import analyse, record, tshark
from support.command import COMMAND, TIMEOUT, environment
from support.wireshark import readable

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


def test_kill_at_every_write_changes_all_or_nothing_and_loses_no_finding(case, days):
    arguments = ["--new-only", "--drop-before", "2025-03-05", *days[1:]]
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


def test_wireshark_does_not_tidy_up_after_a_kill(case, days):
    case.report(days[0])
    traced(case, days[1:], "--inject=unlink,unlinkat:signal=KILL:when=1", "-P", f"{case.path}-journal")
    folder = readable(case.path.parent)
    for path in (folder, *folder.iterdir()):
        path.chmod(0o777)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "was interrupted" in tshark("-r", days[1], f"-omcx.case_file:{folder / case.path.name}").stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before and len(before) == 2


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
    assert case.path.read_bytes() == before and list(case.path.parent.iterdir()) == [case.path]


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
