"""Runs Wireshark's real programs with the built plugin.

    tshark("-r", recording.path, "-q", "-z", "mcx,findings").stdout
    tshark_fields(recording.path, "frame.number", "mcx.finding", options=["-2", "-Y", "mcx.finding"])
    sharkd(recording.path, ("frame", {"frame": 3, "proto": True}))

Wireshark ignores WIRESHARK_PLUGIN_DIR as root, so root runs it as nobody. Arguments that are Paths of existing files
are therefore replaced by copies that anyone can read; for a path inside an option, call readable() yourself.
With subprocess.Popen, use unprivileged() and wireshark_environment().
"""
import json
import os
import platform
import shutil
import subprocess
from functools import lru_cache
from pathlib import Path
from typing import Any, Dict, Iterable, List, Optional, Tuple

from .command import BUILD, Result, build_setting, environment, flatten, is_sanitized, run, scratch_folder

NOBODY = 65534


def writable_folder() -> Path:
    """A new folder in which Wireshark may write, such as a HOME."""
    folder = scratch_folder()
    if os.geteuid() == 0:
        os.chown(folder, NOBODY, NOBODY)
    return folder


def readable(path: Path) -> Path:
    """A copy of a file or folder, under the same name, that Wireshark can read."""
    copy = scratch_folder() / path.name
    (shutil.copytree if path.is_dir() else shutil.copyfile)(path, copy)
    for each in (copy, *copy.rglob("*")):
        each.chmod(0o755 if each.is_dir() else 0o644)
    return copy


def unprivileged(*command: Any) -> List[str]:
    prefix = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"] if os.geteuid() == 0 else []
    return prefix + [str(readable(each) if isinstance(each, Path) and each.is_file() else each)
                     for each in flatten(command)]


def _sanitizer_runtime() -> str:
    compiler = build_setting("CMAKE_C_COMPILER")
    name = f"libclang_rt.asan-{platform.machine()}.so" if "clang" in Path(compiler).name else "libasan.so"
    return subprocess.check_output([compiler, f"-print-file-name={name}"], text=True).strip()


@lru_cache(maxsize=None)
def _plugin_settings() -> Dict[str, str]:
    folder = readable(BUILD / "plugins")
    settings = {"WIRESHARK_PLUGIN_DIR": str(folder)}
    if is_sanitized():
        # Wireshark itself does not free everything at exit.
        settings |= {"LD_PRELOAD": _sanitizer_runtime(), "ASAN_OPTIONS": "detect_leaks=0"}
    listed = run(unprivileged("tshark", "-G", "plugins"), environment(**settings))
    assert str(folder) in listed.stdout, f"tshark does not load the plugin in {BUILD}/plugins\n{listed.stderr}"
    return settings


@lru_cache(maxsize=None)
def _home() -> Path:
    return writable_folder()


def wireshark_environment(plugin: bool = True, **changes: str) -> Dict[str, str]:
    # An empty plugin folder keeps out a copy that is installed on this machine.
    settings = _plugin_settings() if plugin else {"WIRESHARK_PLUGIN_DIR": str(scratch_folder())}
    return environment(**{"HOME": str(_home()), **settings, **changes})


def tshark(*arguments: Any, plugin: bool = True, check: bool = True, env: Optional[Dict[str, str]] = None,
           **options: Any) -> Result:
    """`check` demands exit status 0; `options` go to command.run()."""
    no_names = [] if arguments[0] == "-G" else ["-n"]  # -G must come first
    result = run(unprivileged("tshark", no_names, *arguments), wireshark_environment(plugin, **(env or {})), **options)
    assert "Dissector bug" not in result.stderr
    assert not check or result.status == 0, result.stderr
    return result


def tshark_fields(capture: Path, *fields: str, options: Iterable[Any] = (), **more: Any) -> List[List[str]]:
    """One row for each frame shown. A field that occurs several times has its values joined by commas."""
    columns = [word for field in fields for word in ("-e", field)]
    output = tshark("-r", capture, *options, "-T", "fields", *columns, **more).stdout
    return [line.split("\t") for line in output.split("\n")[:-1]]


def sharkd(capture: Path, *calls: Tuple[str, Dict[str, Any]], env: Optional[Dict[str, str]] = None) -> List[Any]:
    """Loads the capture, makes each (method, parameters) call, and returns their results."""
    requests = [{"jsonrpc": "2.0", "id": number, "method": method, **({"params": parameters} if parameters else {})}
                for number, (method, parameters) in enumerate([("load", {"file": str(readable(capture))}), *calls], 1)]
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    result = run(unprivileged("sharkd", "-"), wireshark_environment(**(env or {})), lines.encode())
    replies = [json.loads(line) for line in result.output.splitlines() if line.strip()]
    assert len(replies) == len(requests) and all("result" in reply for reply in replies), (replies, result.stderr)
    return [reply["result"] for reply in replies[1:]]
