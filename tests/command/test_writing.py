"""--output, writes that fail, and colour."""
import os
import pty
import resource
import subprocess

import pytest

from support import Story, mcxcheck, record
from support.command import COMMAND, environment

FORMATS = ["text", "jsonl", "junit", "html", "geojson"]


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    story = Story()
    story.notify(story.user(), "alert", status=480)
    story.report(story.user())
    story.wait(60)
    return record(story, tmp_path_factory.mktemp("captures")).path


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("form", FORMATS)
def test_output_file_holds_what_standard_output_would(capture, tmp_path, form):
    result = mcxcheck("--format", form, "--output", tmp_path / "result", capture)
    assert (result.status, result.stdout) == (1, "")
    assert (tmp_path / "result").read_bytes() == mcxcheck("--format", form, capture).output
    assert names(tmp_path) == ["result"]


@pytest.mark.parametrize("form", FORMATS)
def test_failed_write_keeps_the_older_file(capture, tmp_path, form):
    def allow_little():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    (tmp_path / "result").write_text("older")
    result = mcxcheck("--format", form, "--output", tmp_path / "result", capture, preexec_fn=allow_little)
    assert result.status == 3
    assert "cannot write" in result.stderr and "too large" in result.stderr
    assert (names(tmp_path), (tmp_path / "result").read_text()) == (["result"], "older")


@pytest.mark.parametrize("form", FORMATS)
def test_full_disk_is_no_success(capture, form):
    with open("/dev/full", "wb") as full:
        result = mcxcheck("--format", form, "--fail-on", "never", capture, stdout=full)
    assert result.status == 3
    assert "No space left" in result.stderr


def test_closed_pipe_is_no_success(capture):
    reader, writer = os.pipe()
    os.close(reader)
    result = mcxcheck("--fail-on", "never", capture, stdout=writer)
    os.close(writer)
    assert result.status == 3
    assert "Broken pipe" in result.stderr


@pytest.mark.parametrize("target, cause", [("absent/result", "No such file"), (".", "Is a directory")])
def test_unwritable_output_names_its_cause(capture, tmp_path, target, cause):
    result = mcxcheck("--output", target, capture, cwd=tmp_path)
    assert result.status == 3
    assert cause in result.stderr


def test_output_keeps_a_link_and_private_permissions(capture, tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    mcxcheck("--output", tmp_path / "link", capture)
    assert (tmp_path / "link").is_symlink()
    assert "ack-rejected" in (tmp_path / "real").read_text()
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_output_may_be_a_pipe(capture):
    assert "ack-rejected" in mcxcheck("--output", "/dev/stdout", capture).stdout


@pytest.mark.parametrize("option", ["--output", "--evidence"])
def test_an_input_is_never_overwritten(capture, option):
    before = capture.read_bytes()
    assert mcxcheck(option, capture, capture.parent).status == 2
    assert capture.read_bytes() == before


def on_a_terminal(capture, **variables):
    """What a terminal that is both standard output and standard error receives."""
    near, far = pty.openpty()
    with subprocess.Popen([COMMAND, capture], stdout=far, stderr=far, env=environment(TERM="xterm", **variables)):
        os.close(far)
        received = b""
        try:
            while chunk := os.read(near, 65536):
                received += chunk
        except OSError:  # how Linux says that the other side is closed
            pass
    os.close(near)
    return received


def test_colour_only_on_a_terminal_that_wants_it(capture):
    assert b"\x1b[" in on_a_terminal(capture)
    assert b"\x1b[0m" not in on_a_terminal(capture, NO_COLOR="1")
    assert b"\x1b" not in mcxcheck(capture).output
