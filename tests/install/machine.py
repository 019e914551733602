"""A throwaway copy of this machine: its files under an overlay, in a mount namespace of its own.

Whatever is installed there is invisible to the tests that run beside it, and gone when the copy is closed.
"""
import contextlib
import json
import os
import shlex
import subprocess
from pathlib import Path
from typing import Iterator

import pytest

from support.command import BUILD, SOURCE, Result, build_setting, environment, is_sanitized, run, scratch_folder

USER = "engineer"
HOME = f"/home/{USER}"
SERIES = ".".join(build_setting("WIRESHARK_VERSION").split(".")[:2])
GLOBAL_FOLDER = subprocess.getoutput("pkg-config --variable=plugindir wireshark") + "/epan"
PERSONAL_FOLDER = f"{HOME}/.local/lib/wireshark/plugins/{SERIES}/epan"
PLUGIN = BUILD / "plugins" / SERIES / "epan" / "mcx.so"

# Arguments: an empty folder, then the folders to show, which may lie on other file systems than /.
_SET_UP = """
scratch=$1; shift
mount -t tmpfs none "$scratch"
overlay() {
    layer=$(mktemp -d -p "$scratch")
    mkdir -p "$layer/upper" "$layer/work" "$scratch/root$1"
    ln -s "$1" "$layer/lower"
    mount -t overlay none -o "lowerdir=$layer/lower,upperdir=$layer/upper,workdir=$layer/work" "$scratch/root$1"
}
overlay /
mount --rbind /proc "$scratch/root/proc"
mount --rbind /dev "$scratch/root/dev"
mount -t tmpfs none "$scratch/root/tmp"
for folder; do overlay "$folder"; done
exec chroot "$scratch/root" sh -c 'echo ready; read -r _'
"""


def _can_mount() -> bool:
    return os.geteuid() == 0 and subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode == 0


needs_mounts = pytest.mark.skipif(not _can_mount(), reason="a throwaway machine needs root and mount namespaces")


def quoted(path: Path) -> str:
    return shlex.quote(str(path))


class Machine:
    def __init__(self, holder: int) -> None:
        self.holder = holder

    def attempt(self, user: str, script: str) -> Result:
        """Runs a shell script as root or as USER, in their home and with a login's PATH."""
        home = "/root" if user == "root" else HOME
        settings = environment(HOME=home, PATH=f"{home}/.local/bin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin")
        return run(["nsenter", f"--target={self.holder}", "--mount", "--root", "--wd",
                    "setpriv", f"--reuid={user}", f"--regid={user}", "--clear-groups",
                    "bash", "-ec", f"umask 022; cd; {script}"], settings)

    def run(self, user: str, script: str) -> str:
        result = self.attempt(user, script)
        assert result.status == 0, f"{script}\n{result.stdout}\n{result.stderr}"
        return result.stdout

    def prepare(self) -> None:
        """Adds USER, opens the way to the checkout and the build, and takes away any installed mcxcheck."""
        parents = " ".join(quoted(parent) for folder in (SOURCE, BUILD) for parent in (folder, *folder.parents))
        self.run("root", f"""
            useradd --create-home --user-group {USER}
            chmod o+rx {parents}
            find {quoted(SOURCE)} {quoted(BUILD)} ! -perm -o+r -exec chmod o+rX {{}} +
            rm -rf {GLOBAL_FOLDER}/mcx.so /usr/{{,local/}}bin/mcxcheck /usr/share/wireshark/profiles/MCX
            rm -rf /usr/local/lib/wireshark .local/{{bin/mcxcheck,lib/wireshark}} .config/wireshark .wireshark
            cp -r {quoted(SOURCE)}/samples /tmp""")
        # tshark starts every extcap program to list its plugins. That is slow, and hangs with the sanitizer preloaded.
        self.run("root", "rm -rf /usr/lib/*/wireshark/extcap /usr/libexec/wireshark/extcap")
        if is_sanitized():
            runtime = f"$({build_setting('CMAKE_C_COMPILER')} -print-file-name=libasan.so)"
            self.run("root", f"""echo '#!/bin/sh
                LD_PRELOAD='{runtime}' ASAN_OPTIONS=detect_leaks=0 exec /usr/bin/tshark "$@"' > /usr/local/bin/tshark
                chmod +x /usr/local/bin/tshark""")

    def hide_checkout(self) -> None:
        self.run("root", f"mount -t tmpfs none {quoted(BUILD)}; mount -t tmpfs none {quoted(SOURCE)}")

    def assert_works_for(self, user: str) -> None:
        """The command, the plugin, the profile and the doctor, as this user finds them."""
        sample, rule = "/tmp/samples/plugtest-fault.pcapng", "request-uri-is-mc-id"
        lines = self.run(user, f"mcxcheck --format jsonl --fail-on never {sample}").splitlines()
        assert rule in [json.loads(line).get("rule") for line in lines]
        assert "sip:driver-2204@mc.example.org" in self.run(user, f"mcxcheck --format html --fail-on never {sample}")
        assert rule in self.run(user, f"tshark -r {sample} -q -z mcx,findings")
        assert rule in self.run(user, f"tshark -C MCX -2 -r {sample}")
        report = self.run(user, "mcxcheck --doctor")
        assert "loaded from" in report and "profiles/MCX" in report


@contextlib.contextmanager
def throwaway_machine() -> Iterator[Machine]:
    command = ["unshare", "--mount", "sh", "-ec", _SET_UP, "set-up", scratch_folder(), SOURCE, BUILD]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "ready\n"
        machine = Machine(holder.pid)
        machine.prepare()
        yield machine
