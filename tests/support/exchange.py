"""One request and what becomes of it on the way.

Every procedure of a Story takes the fields of Exchange as keywords, and they can be set afterwards too:

    story.notify(driver, "alert", status=None, resends=UDP_RESENDS)      # never answered
    story.notify(driver, "alert", via=[CORE], answer_lost_after=1)       # the 200 gets only as far as the core
    story.notify(driver, "alert", receiver=CORE, status=404)             # the core cannot route it
    story.notify(driver, "alert", via=[CORE], forks=[(spare.node, 480)])
"""
import hashlib
from dataclasses import dataclass, field
from typing import Iterator, List, Optional, Sequence, Tuple

from .bodies import Info
from .parties import Node
from .sip import Message

UDP_RESENDS = (0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5)  # RFC 3261 timer E
RADIO_RESENDS = (2, 6, 14, 30, 46, 62, 78, 94, 110, 126)  # the same with the values of TS 24.229 7.8
HOP_TIME = 0.002

_REASONS = {
    100: "Trying", 180: "Ringing", 200: "OK", 202: "Accepted", 302: "Moved Temporarily", 400: "Bad Request",
    401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 407: "Proxy Authentication Required",
    408: "Request Timeout", 480: "Temporarily Unavailable", 486: "Busy Here", 500: "Server Internal Error",
    503: "Service Unavailable", 603: "Decline", 604: "Does Not Exist Anywhere",
}


@dataclass(eq=False)
class Transmission:
    """One message on one hop, `time` seconds into the story. Without an exchange it is not SIP."""
    time: float
    source: Node
    destination: Node
    data: bytes
    exchange: Optional["Exchange"] = None
    hop: int = 0  # 0 is next to the request's sender; the branches of a fork count on after the last hop
    status: Optional[int] = None  # of a response
    attempt: int = 0  # 0 is the first transmission


def _unique(*seeds: object) -> str:
    return hashlib.sha256(repr(seeds).encode()).hexdigest()[:12]


def via_header(node: Node, *seeds: object) -> str:
    return f"SIP/2.0/UDP {node.host_port};branch=z9hG4bK{_unique(node.address, *seeds)}"


def _relayed(request: Message, relay: Node, destination: Node) -> Message:
    copy = request.copy()
    via = via_header(relay, request["Via"], destination.address)
    if relay.role == "border":
        call = _unique(request["Call-ID"], relay.address)
        sender = (request["From"] or "").split(";tag=")[0]
        copy.update({"Via": via, "Call-ID": f"{call}@{relay.address}", "From": f"{sender};tag={call[:6]}",
                     "User-Agent": relay.agent})
    else:
        copy.update({"Via": [via, *request.values("Via")], "Max-Forwards": str(70 - len(request.values("Via")))})
        copy.rename("P-Preferred-Identity", "P-Asserted-Identity")
        copy.rename("P-Preferred-Service", "P-Asserted-Service")
        if destination.role == "client":
            copy["P-Called-Party-ID"] = f"<{request.uri}>"
            copy.uri = f"sip:ue@{destination.host_port}"
    copy.update(dict.fromkeys(relay.strips))
    return copy


@dataclass(eq=False)
class Exchange:
    time: float
    sender: Node
    receiver: Node
    request: Message
    response: Message = field(default_factory=Message)  # the final response's own headers and parts
    status: Optional[int] = 200  # None: never answered
    delay: float = 0.04  # until the receiver answers
    provisional: Optional[int] = None  # a 1xx, sent on the first hop
    resends: Sequence[float] = ()  # retransmissions on the first hop, in seconds after the request
    via: Sequence[Node] = ()  # proxies and border controllers, from the sender on
    answer_lost_after: Optional[int] = None  # the number of hops that the answer travels
    forks: Sequence[Tuple[Node, Optional[int]]] = ()  # further receivers on the last hop, each with its status

    @property
    def info(self) -> Info:
        return next(part for part in self.request.parts if isinstance(part, Info))

    def transmissions(self) -> Iterator[Transmission]:
        nodes = [self.sender, *self.via, self.receiver]
        last = len(self.via)
        copies = [self.request]
        for relay, destination in zip(self.via, nodes[2:]):
            copies.append(_relayed(copies[-1], relay, destination))
        statuses = [status for status in (self.status, *(status for _, status in self.forks)) if status]
        for hop, request in enumerate(copies):
            status = self.status if hop == last else min(statuses, default=None)
            lost = self.answer_lost_after is not None and last - hop >= self.answer_lost_after
            yield from self._hop(hop, nodes[hop], nodes[hop + 1], request, None if lost else status)
        for hop, (receiver, status) in enumerate(self.forks, last + 1):
            yield from self._hop(hop, nodes[last], receiver, self._branch(copies, receiver), status)

    def _branch(self, copies: List[Message], receiver: Node) -> Message:
        if self.via:
            return _relayed(copies[-2], self.via[-1], receiver)
        branch = self.request.copy()
        branch["Via"] = via_header(self.sender, self.request["Via"], receiver.address)
        return branch

    def _hop(self, hop: int, source: Node, destination: Node, request: Message,
             status: Optional[int]) -> Iterator[Transmission]:
        sent = self.time + hop * HOP_TIME
        data = request.encode()
        for attempt, offset in enumerate([0, *(self.resends if hop == 0 else ())]):
            yield Transmission(sent + offset, source, destination, data, self, hop, attempt=attempt)
        if self.provisional and hop == 0:
            data = self._answer(request, self.provisional, destination, Message())
            yield Transmission(sent + HOP_TIME, destination, source, data, self, hop, self.provisional)
        if status:
            way_back = 2 * max(len(self.via) - hop, 0) * HOP_TIME
            data = self._answer(request, status, destination if hop > len(self.via) else self.receiver, self.response)
            yield Transmission(sent + self.delay + way_back, destination, source, data, self, hop, status)

    @staticmethod
    def _answer(request: Message, status: int, author: Node, own: Message) -> bytes:
        response = own.copy()
        response.status = f"{status} {_REASONS.get(status, 'Other')}"
        response.headers = []
        response.update({name: request.values(name) for name in ("Via", "From", "To", "Call-ID", "CSeq")})
        if ";tag=" not in (request["To"] or ";tag="):
            response["To"] = f"{request['To']};tag={_unique(author.address, request['Call-ID'])[:6]}"
        response["Server"] = author.agent
        response.update({name: own.values(name) for name, _ in own.headers})
        return response.encode()
