"""TLS as a transport: Network(Tls(key_log))."""
import ssl
import subprocess
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Callable, Dict, Iterable, Iterator, List, Tuple

from support import Tcp
from support.command import scratch_folder
from support.exchange import Transmission
from support.packets import Segment
from support.parties import Node

from .encapsulations import opening_with


@lru_cache(maxsize=None)
def _certificate() -> Path:
    path = scratch_folder() / "server.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=server", "-keyout", path, "-out", path], check=True, capture_output=True)
    return path


class Handshake(Transmission):
    """Bytes that are TLS already."""


class Peer:
    def __init__(self, context: ssl.SSLContext) -> None:
        self.incoming, self.outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self.tls = context.wrap_bio(self.incoming, self.outgoing, context.protocol == ssl.PROTOCOL_TLS_SERVER)

    def shake_hands(self, received: bytes) -> bytes:
        self.incoming.write(received)
        try:
            self.tls.do_handshake()
        except ssl.SSLWantReadError:
            pass
        return self.outgoing.read()


class Tls:
    """Real sessions, held in memory. Their secrets go to `key_log`."""

    def __init__(self, key_log: Path, version: ssl.TLSVersion = ssl.TLSVersion.TLSv1_3,
                 inner: Callable = iter) -> None:
        self.client, self.server = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.client.check_hostname, self.client.verify_mode = False, ssl.CERT_NONE
        self.client.maximum_version, self.client.keylog_filename = version, key_log
        self.server.load_cert_chain(_certificate())
        self.inner = inner
        self.peers: Dict[Tuple[Node, Node], Peer] = {}

    def handshake(self, first: Transmission) -> List[Transmission]:
        path = first.source, first.destination
        self.peers[path], self.peers[path[::-1]] = Peer(self.client), Peer(self.server)
        flights, data = [], b""
        while data := self.peers[path].shake_hands(data):
            flights.append(Handshake(first.time, *path, data))
            path = path[::-1]
        return flights

    def encrypt(self, sent: Transmission) -> Transmission:
        if isinstance(sent, Handshake):
            return sent
        peer = self.peers[sent.source, sent.destination]
        peer.tls.write(sent.data)
        return replace(sent, data=peer.outgoing.read())

    def __call__(self, transmissions: Iterable[Transmission], version: int) -> Iterator[Segment]:
        return Tcp(segment=500)(map(self.encrypt, opening_with(self.handshake, self.inner(transmissions))), version)
