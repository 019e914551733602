"""Runs the built command in a fixed environment. A crash or a sanitizer's report fails the test.

    analyse(recording, "--ack-timeout", 5).findings       # JSON lines; the inputs must be readable
    mcxcheck("--explain", "ack-missing").stdout           # anything else

Arguments may be strings, numbers, paths and Recordings. With subprocess.Popen, use COMMAND and environment().
"""
import atexit
import json
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, Any, Dict, Iterable, List, Optional, Union

from .captures import Recording

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MCX_BUILD_DIR", SOURCE / "build")).resolve()
COMMAND = BUILD / "bin" / "mcxcheck"
TIMEOUT = 600  # seconds; only there to end a hang

Record = Dict[str, Any]

_SANITIZER_REPORT = re.compile(r"(ERROR|SUMMARY): \w+Sanitizer|:\d+: runtime error: ")


@lru_cache(maxsize=None)
def build_setting(name: str) -> str:
    match = re.search(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)
    return match.group(1) if match else ""


def is_sanitized() -> bool:
    return any(build_setting(option).upper() in ("ON", "TRUE", "YES", "1") for option in ("MCX_SANITIZE", "MCX_FUZZ"))


@lru_cache(maxsize=None)
def _scratch() -> Path:
    # Not under TMPDIR, which may be closed to other users.
    folder = Path(tempfile.mkdtemp(prefix="mcx-test-", dir="/tmp"))
    folder.chmod(0o711)
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def scratch_folder() -> Path:
    """A new folder that other users can reach by name. It is removed when the tests end."""
    folder = Path(tempfile.mkdtemp(dir=_scratch()))
    folder.chmod(0o755)
    return folder


@lru_cache(maxsize=None)
def _empty_folder(purpose: str) -> Path:
    return scratch_folder()


def environment(**changes: str) -> Dict[str, str]:
    # Wireshark would run each extcap program, and some look for devices, or hang under a sanitizer.
    return {"PATH": os.environ["PATH"], "HOME": str(_empty_folder("home")), "TZ": "UTC", "LC_ALL": "C.UTF-8",
            "WIRESHARK_EXTCAP_DIR": str(_empty_folder("extcap")),
            "G_DEBUG": "fatal-criticals", "G_SLICE": "always-malloc" if is_sanitized() else "",
            "UBSAN_OPTIONS": "print_stacktrace=1", **changes}


def flatten(arguments: Iterable[Any]) -> List[Any]:
    """Replaces Recordings and lists by what they hold."""
    return [each for argument in arguments
            for each in (argument if isinstance(argument, (Recording, list, tuple)) else [argument])]


@dataclass
class Result:
    status: int
    output: bytes
    stderr: str

    @cached_property
    def stdout(self) -> str:
        return self.output.decode()

    @cached_property
    def records(self) -> List[Record]:
        return [json.loads(line) for line in self.output.splitlines()]

    def of_type(self, record_type: str) -> List[Record]:
        return [record for record in self.records if record["type"] == record_type]

    @property
    def findings(self) -> List[Record]:
        return self.of_type("finding")

    @property
    def rules(self) -> List[str]:
        """The findings' rule ids, sorted."""
        return sorted(finding["rule"] for finding in self.findings)

    @property
    def summary(self) -> Record:
        (summary,) = self.of_type("summary")
        return summary


def run(arguments: Iterable[Any], env: Dict[str, str], stdin: Union[bytes, IO[bytes]] = b"", **options: Any) -> Result:
    """Runs any program. `options` go to subprocess.run."""
    options["input" if isinstance(stdin, bytes) else "stdin"] = stdin
    done = subprocess.run([str(each) for each in flatten(arguments)], env=env,
                          **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": TIMEOUT, **options})
    stderr = done.stderr.decode(errors="replace")
    assert not _SANITIZER_REPORT.search(stderr), stderr
    assert done.returncode >= 0, f"ended by signal {-done.returncode}\n{stderr}"
    return Result(done.returncode, done.stdout or b"", stderr)


def mcxcheck(*arguments: Any, env: Optional[Dict[str, str]] = None, **options: Any) -> Result:
    """`env` adds to the environment; `options` go to run(): stdin, cwd, stdout and so on."""
    return run([COMMAND, *arguments], environment(**(env or {})), **options)


def analyse(*arguments: Any, **options: Any) -> Result:
    result = mcxcheck("--format", "jsonl", *arguments, **options)
    assert result.status in (0, 1), result.stderr
    return result
