"""Real SIP from SIPp on loopback, and processes that are read while they run."""
import json
import os
import queue
import re
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any, Iterable, List, Optional

from support.command import Record, environment
from support.exchange import Exchange

PATIENCE = 120  # seconds; only there to end a hang

_ANSWER = """<recv request="MESSAGE"/><send><![CDATA[
SIP/2.0 {status} Answer
[last_Via:]
[last_From:]
[last_To:];tag=client
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

]]></send>"""


class Lines:
    """A pipe's lines, with a time limit on each."""

    def __init__(self, pipe: IO[str]):
        self._queue: "queue.Queue[Optional[str]]" = queue.Queue()
        threading.Thread(target=self._read, args=[pipe], daemon=True).start()

    def _read(self, pipe: IO[str]) -> None:
        for line in pipe:
            self._queue.put(line)
        self._queue.put(None)

    def __iter__(self) -> Iterable[str]:
        return iter(lambda: self._queue.get(timeout=PATIENCE), None)

    def until(self, text: str) -> str:
        seen = []
        for line in self:
            if text in line:
                return line
            seen.append(line)
        raise AssertionError(f"the output ended without {text!r}:\n{''.join(seen)}")

    def next_finding(self) -> Record:
        return json.loads(self.until('"finding"'))


class Job(subprocess.Popen):
    """A process group, as a shell would start it."""

    def __init__(self, command: List[Any], **options: Any):
        super().__init__([str(word) for word in command], text=True, start_new_session=True,
                         **{"env": environment(), "stdin": subprocess.PIPE, "stdout": subprocess.PIPE,
                            "stderr": subprocess.PIPE, **options})
        self.output, self.diagnostics = Lines(self.stdout), Lines(self.stderr)

    def press_ctrl_c(self) -> int:
        os.killpg(self.pid, signal.SIGINT)
        return self.wait(PATIENCE)

    def end(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


def _free_ports(count: int) -> List[int]:
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
        for each in sockets:
            each.bind(("127.0.0.1", 0))
        return [each.getsockname()[1] for each in sockets]


class Loopback:
    """Two ports of this test's own. A user who may not capture gets a network namespace, and may capture there."""

    def __init__(self, folder: Path, cleanup: ExitStack):
        self._folder, self._cleanup, self._prefix = folder, cleanup, []
        if subprocess.run(["dumpcap", "-i", "lo", "-L"], capture_output=True).returncode != 0:
            holder = self.start("unshare", "-rn", "sh", "-c", "ip link set lo up && echo ready && exec cat",
                                env=environment(PATH=os.environ["PATH"] + ":/sbin"))
            holder.output.until("ready")
            self._prefix = ["nsenter", f"--target={holder.pid}", "--user", "--net", "--preserve-credentials"]
        self._server, self._client = _free_ports(2)
        self.filter = f"udp and port {self._server} and port {self._client}"

    def start(self, *command: Any, **options: Any) -> Job:
        job = Job([*self._prefix, *command], **{"cwd": self._folder, **options})
        self._cleanup.callback(job.end)
        return job

    def _sipp(self, name: str, steps: str, port: int, *options: Any) -> Job:
        scenario = self._folder / f"{name}.xml"
        scenario.write_text(f'<?xml version="1.0"?>\n<scenario name="{name}">{steps}</scenario>\n')
        return self.start("sipp", "-sf", scenario, "-i", "127.0.0.1", "-p", port, "-mi", "127.0.0.1", "-ci",
                          "127.0.0.1", "-m", 1, "-nostdin", *options)

    def play(self, exchange: Exchange) -> None:
        """One SIPp sends the exchange's MESSAGE, and another answers it, if it has a status."""
        request = exchange.request.copy()
        request.update({"Call-ID": "[call_id]", "Via": "SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]"})
        text = re.sub(r"(?m)^Content-Length: \d+", "Content-Length: [len]", request.encode().decode(), count=1)
        send = "<![CDATA[\n" + text.replace("\r\n", "\n") + "\n]]>"
        jobs = []
        if exchange.status:
            jobs.append(self._sipp("client", _ANSWER.format(status=exchange.status), self._client))
            # Retransmission bridges the time that the client takes to start.
            steps = f'<send retrans="500">{send}</send><recv response="{exchange.status}"/>'
        else:
            steps = f"<send>{send}</send>"
        jobs.append(self._sipp("server", steps, self._server, f"127.0.0.1:{self._client}"))
        for job in jobs:
            assert job.wait(PATIENCE) == 0, "".join(job.diagnostics)
