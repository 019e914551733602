"""The real Wireshark on a virtual screen, driven by keys and clicks, and read through the clipboard."""
import os
import shutil
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, List, Optional, TypeVar

from support.command import SOURCE
from support.wireshark import readable, unprivileged, wireshark_environment, writable_folder

PATIENCE = 180  # seconds; only there to end a hang
WIDTH, HEIGHT = 1600, 900
# So that the window fills the screen, with the packets above their details.
LAYOUT = ["gui.layout_type:2", "gui.layout_content_3:NONE", "gui.ask_unsaved:FALSE"]

Value = TypeVar("Value")


def until(probe: Callable[[], Optional[Value]], what: str) -> Value:
    """Repeats `probe` until it returns something true."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.2)
    return value


class Desktop:
    def __init__(self, display: str, program: "subprocess.Popen[bytes]"):
        self.environment = {"PATH": os.environ["PATH"], "DISPLAY": display, "LC_ALL": "C.UTF-8"}
        self.program = program
        self.main = ""

    def _run(self, *command: Any) -> str:
        return subprocess.run([str(word) for word in command], env=self.environment, capture_output=True, text=True,
                              timeout=PATIENCE).stdout

    def xdotool(self, *arguments: Any) -> str:
        return self._run("xdotool", *arguments)

    def keys(self, *keys: str) -> None:
        self.xdotool("key", "--delay", 40, *keys)

    def windows(self, title: str = "") -> List[str]:
        """Menus count too."""
        return self.xdotool("search", "--onlyvisible", "--name", title or "^").split()

    def window(self, title: str) -> str:
        return until(lambda: self.windows(title), f"a window named {title}")[0]

    def opened_by(self, action: Callable[[], Any]) -> str:
        before = set(self.windows())
        action()
        return until(lambda: set(self.windows()) - before, "a new window").pop()

    def title(self, window: str) -> str:
        return self.xdotool("getwindowname", window).strip()

    def click(self, window: str, x: int, y: int, button: int = 1) -> None:
        """There is no window manager to give the focus."""
        self.xdotool("windowraise", window, "windowfocus", window, "mousemove", "--window", window, x, y,
                     "click", button)

    def place(self, window: str, x: int, y: int, width: int, height: int) -> None:
        self.xdotool("windowmove", window, x, y, "windowsize", window, width, height)

    def close(self, window: str) -> None:
        def is_closed() -> bool:
            self.xdotool("windowfocus", window, "key", "Escape")
            return window not in self.windows()

        until(is_closed, "a dialog to close")

    def copied(self, action: Callable[[], Any], is_ready: Callable[[str], Any]) -> str:
        """Repeats an action that copies text until that text is as awaited."""
        def attempt() -> Optional[str]:
            action()
            text = self._run("xclip", "-out", "-selection", "clipboard")
            return text if is_ready(text) else None

        return until(attempt, "the clipboard")

    def screenshot(self, name: Optional[str], window: str = "root") -> None:
        """Only if MCX_SCREENSHOTS names a folder for them."""
        if name and (folder := os.environ.get("MCX_SCREENSHOTS")):
            self._run("import", "-pause", 2, "-window", window, "-strip", f"PNG8:{Path(folder, name)}.png")


@contextmanager
def _running(command: List[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def wireshark(title: str, *arguments: Any, stdin: bytes = b"") -> Iterator[Desktop]:
    """Starts it with the MCX profile, and waits for a main window with this title."""
    home = writable_folder()
    settings = home / ".config" / "wireshark"
    shutil.copytree(readable(SOURCE / "plugin" / "profile"), settings / "profiles")
    with open(settings / "profiles" / "MCX" / "recent", "a") as recent:
        recent.write("gui.geometry_main_upper_pane: 150\ngui.geometry_main_lower_pane: 500\n")
    home.chmod(0o700)
    for path in home.rglob("*"):
        os.chown(path, home.stat().st_uid, home.stat().st_gid)

    with ExitStack() as stack:
        screen = stack.enter_context(_running(
            ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL))
        display = f":{int(screen.stdout.readline())}"
        environment = wireshark_environment(HOME=str(home), XDG_RUNTIME_DIR=str(home), DISPLAY=display)
        command = unprivileged("wireshark", "-n", "-C", "MCX", [f"-o{each}" for each in LAYOUT], *arguments)
        program = stack.enter_context(_running(command, env=environment, stdin=subprocess.PIPE, bufsize=0))
        program.stdin.write(stdin)
        desktop = Desktop(display, program)
        desktop.main = desktop.window(title)
        desktop.place(desktop.main, 0, 0, WIDTH, HEIGHT)
        try:
            yield desktop
        except AssertionError:
            desktop.screenshot("failure")
            raise
        assert program.poll() is None, "Wireshark has ended"
