"""The lab's processes: dumpcap, Kamailio, and SIPp for every other node."""
import contextlib
import signal
import subprocess
import time
import uuid
from collections.abc import Callable
from pathlib import Path

LAB = Path(__file__).resolve().parent
CORE = "127.0.1.1"
SIP_PORT = 5060
# SIPp answers or sends, never both, so a node has a second port to send from, as an IMS terminal has.
SENDING_PORT = 5062
SIPP_GAVE_UP = 1


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.05)


def is_listening(address: str) -> bool:
    return bool(subprocess.check_output(["ss", "--udp", "--listening", "--no-header", f"src {address}:{SIP_PORT}"]))


class Network(contextlib.ExitStack):
    """Records the loopback interface into `capture`, and ends its processes on leaving."""

    def __init__(self, capture: Path) -> None:
        super().__init__()
        self.capture = capture

    def __enter__(self) -> "Network":
        super().__enter__()
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        # The pcap format has no place for the names of the machine and its system.
        self.start(["dumpcap", "-q", "-i", "lo", "-f", f"udp port {SIP_PORT}", "-P", "-w", str(self.capture)])
        wait_until(self.capture.exists, "dumpcap")
        self.start(["kamailio", "-DD", "-f", str(LAB / "kamailio.cfg"), "-Y", str(self.capture.parent)])
        wait_until(lambda: is_listening(CORE), "Kamailio")
        return self

    def start(self, command: list[str]) -> subprocess.Popen[bytes]:
        process = self.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL))
        self.callback(process.send_signal, signal.SIGCONT)
        self.callback(process.terminate)
        return process


class Node:
    """A server or a client that answers every request with 200."""

    def __init__(self, network: Network, address: str, agent: str) -> None:
        self.address = address
        self.agent = agent
        self.answering = network.start(self.sipp("answer", SIP_PORT, {}))
        wait_until(lambda: is_listening(address), agent)

    def sipp(self, scenario: str, port: int, keys: dict[str, object]) -> list[str]:
        command = ["sipp", "-nostdin", "-sf", str(LAB / "scenarios" / f"{scenario}.xml"), "-default_behaviors", "none",
                   "-i", self.address, "-p", str(port), "-ci", self.address, "-key", "agent", self.agent]
        for key, value in keys.items():
            command += ["-key", key, str(value)]
        return command

    def send(self, scenario: str, answered: bool = True, **keys: object) -> None:
        """Sends one request through the core, and waits for its answer or its last retransmission."""
        command = self.sipp(scenario, SENDING_PORT, keys)
        command += ["-m", "1", "-max_retrans", "10", "-max_non_invite_retrans", "10",
                    "-cid_str", f"{uuid.uuid4().hex[:16]}@%s", CORE]
        sipp = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if sipp.returncode != (0 if answered else SIPP_GAVE_UP):
            raise RuntimeError(f"{scenario}: SIPp ended with status {sipp.returncode}: {sipp.stderr}")

    def freeze(self) -> None:
        self.answering.send_signal(signal.SIGSTOP)
