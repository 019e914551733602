"""MC procedures on one timeline, correct unless bent.

Each procedure happens at `story.now`, moves the clock on by a second and returns its Exchange. Nothing follows by
itself: a story in which the client reacts says so. Each takes the fields of Exchange as keywords, and:

    at=12.5                             this time instead, leaving the clock alone
    uri=driver.mc_id                    another Request-URI and To
    headers={"Accept-Contact": None}    as in sip.Message
    info={"request-uri": None}          as in bodies.Info
    parts=[...]                         further bodies

A capture covers only the time up to its last frame, so end with wait() if a deadline is to pass.
"""
from dataclasses import replace
from typing import Any, Dict, Iterable, List, Optional, Sequence

from . import bodies
from .bodies import Info, InfoValue, Position
from .exchange import Exchange, Transmission, via_header
from .parties import CORE, IMS_DOMAIN, MC_DOMAIN, MCPTT, SERVER, Node, Service, User, numbered_user
from .sip import Enclosed, Headers, Message, Part

FOR_EVER = "4294967295"
STATION = (50.1071, 8.6638)
AREA_INDICATORS = {"alert": "emergency-alert-area-ind", "group": "group-geo-area-ind"}

_BYSTANDERS = (Node("other", "203.0.113.1", "", 9), Node("other", "203.0.113.2", "", 9))


class Story:
    def __init__(self, service: Service = MCPTT, via: Sequence[Node] = ()):
        """`via` lists the relays between the server and every client, from the server on."""
        self.service = service
        self.via = tuple(via)
        self.now = 0.0
        self.exchanges: List[Exchange] = []
        self.other_traffic: List[Transmission] = []
        self.cuts: List[float] = []  # the times at which a new capture file begins
        self._numbers: Dict[str, int] = {}

    def user(self, name: str = "driver", service: Optional[Service] = None) -> User:
        """The same name gives the same identities and client, in every service."""
        return numbered_user(name, self._numbers.setdefault(name, len(self._numbers) + 1), service or self.service)

    def transmissions(self) -> List[Transmission]:
        sip = [each for exchange in self.exchanges for each in exchange.transmissions()]
        return sorted(self.other_traffic + sip, key=lambda each: each.time)

    # Time and files

    def tick(self, at: Optional[float] = None) -> None:
        """A packet between two bystanders, which every vantage point sees: it shows that the capture is running."""
        self.other_traffic.append(Transmission(self.now if at is None else at, *_BYSTANDERS, b"tick"))

    def wait(self, seconds: float) -> None:
        self.now += seconds
        self.tick()

    def gap(self, seconds: float) -> None:
        """Ends the capture file now, and begins the next one so much later."""
        self.tick()
        self.cuts.append(self.now + seconds / 2)
        self.wait(seconds)

    def keep_alive(self, user: User) -> None:
        """The CRLF keep-alive of RFC 5626."""
        self.other_traffic.append(Transmission(self.now, user.node, (SERVER, *self.via)[-1], b"\r\n\r\n"))

    # Any request

    def send(self, sender: Node, receiver: Node, request: Message, /, *, at: Optional[float] = None,
             uri: Optional[str] = None, headers: Optional[Headers] = None, parts: Iterable[Part] = (),
             info: Optional[Dict[str, InfoValue]] = None, **fields: Any) -> Exchange:
        """Adds the headers that every request needs. Its From must be there, without a tag."""
        exchange = Exchange(self.now if at is None else at,
                            **{"sender": sender, "receiver": receiver, "request": request, **fields})
        request.uri = uri or request.uri
        _complete(request, exchange.sender, f"call-{len(self.exchanges) + 1}")
        request.update(headers or {})
        request.parts += parts
        if info:
            exchange.info.values.update(info)
        self.exchanges.append(exchange)
        if at is None:
            self.now += 1
        return exchange

    def to_client(self, user: User, method: str, own: Headers, body: Iterable[Part] = (), /, **bend: Any) -> Exchange:
        psi = f"<{user.service.psi}>"
        headers = {"From": psi, "P-Asserted-Identity": psi, "P-Asserted-Service": user.service.icsi, **own}
        return self.send(SERVER, user.node, Message(method, user.identity, headers, body), **{"via": self.via, **bend})

    def from_client(self, user: User, method: str, own: Headers, body: Iterable[Part] = (), /, **bend: Any) -> Exchange:
        identity = f"<{user.identity}>"
        headers = {"From": identity, "P-Preferred-Identity": identity, "P-Preferred-Service": user.service.icsi, **own}
        request = Message(method, user.service.psi, headers, body)
        return self.send(user.node, SERVER, request, **{"via": self.via[::-1], **bend})

    def ping(self, user: User, **bend: Any) -> Exchange:
        """Plain SIP in both directions: the client's OPTIONS and its answer."""
        return self.from_client(user, "OPTIONS", {"P-Preferred-Service": None}, **bend)

    def challenge(self, exchange: Exchange, challenge: int = 407, **bend: Any) -> Exchange:
        """Has the exchange answered with a challenge, and returns the retry that follows 0.2 s later."""
        request = exchange.request.copy()
        number, method = str(request["CSeq"]).split()
        asks, proves = {401: ("WWW-Authenticate", "Authorization"),
                        407: ("Proxy-Authenticate", "Proxy-Authorization")}[challenge]
        digest = f'Digest realm="{IMS_DOMAIN}", nonce="5eed"'
        request.update({"Via": via_header(exchange.sender, request["Via"]), "CSeq": f"{int(number) + 1} {method}",
                        proves: f'{digest}, username="ue", uri="{request.uri}", response="{"0" * 32}"'})
        retry = replace(exchange, **{"time": exchange.time + 0.2, "request": request, **bend})
        exchange.status, exchange.response = challenge, Message(headers={asks: digest})
        self.exchanges.append(retry)
        return retry

    # Authorisation

    def authorise(self, user: User, by: str = "publish", associated: Sequence[str] = (), **bend: Any) -> Exchange:
        """`by` is "publish", "settings" (no token), "register" or "third-party".

        `associated` are a registration's further identities.
        """
        proof = {"request-uri": user.mc_id} if by == "settings" else {"access-token": bodies.token(user)}
        info = Info(user.service, {**proof, "client-id": user.client_id, **bend.pop("info", {})})
        if by in ("publish", "settings"):
            return self._publish(user, "settings", FOR_EVER, [info, bodies.poc_settings(user)], **bend)
        return self._register(user, by, "600000", [info], associated, **bend)

    def log_off(self, user: User, by: str = "publish", **bend: Any) -> Exchange:
        if by in ("publish", "settings"):
            return self._publish(user, "settings", "0", [], **bend)
        return self._register(user, by, "0", [], (), **bend)

    def _publish(self, user: User, topic: str, expires: str, body: List[Part], /, **bend: Any) -> Exchange:
        tag = f"{topic}-{user.client_id[-6:]}"
        event = "poc-settings" if topic == "settings" else "presence"
        headers = {"To": f"<{user.identity}>", "Event": event, "Expires": expires,
                   "SIP-If-Match": None if body and expires != "0" else tag}
        exchange = self.from_client(user, "PUBLISH", headers, body, **bend)
        exchange.response.update({"SIP-ETag": tag, "Expires": expires})
        return exchange

    def _register(self, user: User, by: str, expires: str, body: List[Part], associated: Sequence[str], /,
                  **bend: Any) -> Exchange:
        identity, contact = f"<{user.identity}>", f"<{user.contact}>;+g.3gpp.{user.service}"
        own = Message("REGISTER", f"sip:{IMS_DOMAIN}",
                      {"From": identity, "To": identity, "Contact": contact, "Expires": expires}, body)
        accepted = {"Contact": f"{contact};expires={expires}",
                    "P-Associated-URI": ", ".join(f"<{uri}>" for uri in (user.identity, *associated))}
        if by == "register":
            exchange = self.send(user.node, SERVER, own, **{"via": self.via[::-1], **bend})
            exchange.response.update(accepted)
            return exchange
        assert by == "third-party"
        _complete(own, user.node, f"registration-{len(self.exchanges) + 1}")
        enclosed = [Enclosed(own)] if body else []
        if associated:
            answer = Message(headers={name: own[name] for name in ("Via", "From", "To", "Call-ID", "CSeq")} | accepted)
            answer.status = "200 OK"
            enclosed.append(Enclosed(answer))
        core = f"<sip:scscf.{IMS_DOMAIN}>"
        headers = {"From": core, "To": identity, "Contact": core, "Expires": expires}
        return self.send(CORE, SERVER, Message("REGISTER", f"sip:{MC_DOMAIN}", headers, enclosed), **bend)

    # Areas and affiliation

    def notify(self, user: User, kind: str, group: Optional[str] = None, inside: bool = True, **bend: Any) -> Exchange:
        """An area notification. `kind` is "alert" or "group"."""
        values = {"request-uri": user.mc_id, "associated-group-id": group, AREA_INDICATORS[kind]: inside}
        return self._deliver(user, [Info(user.service, values)], **bend)

    def _deliver(self, user: User, body: List[Part], /, **bend: Any) -> Exchange:
        headers = {"Accept-Contact": [user.service.accept_tag, user.service.accept_icsi]}
        return self.to_client(user, "MESSAGE", headers, body, **bend)

    def affiliate(self, user: User, *groups: str, **bend: Any) -> Exchange:
        """The client's PUBLISH of all its groups. With none it has Expires: 0 and no PIDF."""
        body = [_target(user), bodies.affiliations(user, groups)] if groups else [_target(user)]
        return self._publish(user, "groups", FOR_EVER if groups else "0", body, **bend)

    def refresh_affiliation(self, user: User, **bend: Any) -> Exchange:
        return self._publish(user, "groups", FOR_EVER, [], **bend)

    def confirm_affiliation(self, user: User, *groups: str, state: str = "affiliated", **bend: Any) -> Exchange:
        """The server's NOTIFY of all the user's groups."""
        headers = {"Event": "presence", "Subscription-State": "active;expires=3600"}
        return self.to_client(user, "NOTIFY", headers, [bodies.affiliations(user, groups, state)], **bend)

    def publish_alias(self, user: User, *aliases: str, **bend: Any) -> Exchange:
        body = [_target(user), bodies.aliases(user, aliases)]
        return self._publish(user, "aliases", FOR_EVER if aliases else "0", body, **bend)

    # Alerts and calls

    def alert(self, user: User, group: str, position: Optional[Position] = STATION, **bend: Any) -> Exchange:
        """Without a position it has no location body."""
        report = [bodies.location(user.service, bodies.report(position, emergency=True))] if position else []
        return self._submit(user, [_about(user, group, {"alert-ind": True}), *report], **bend)

    def cancel_alert(self, user: User, group: str, **bend: Any) -> Exchange:
        return self._submit(user, [_about(user, group, {"alert-ind": False})], **bend)

    def _submit(self, user: User, body: List[Part], /, **bend: Any) -> Exchange:
        headers = {"Accept-Contact": [user.service.accept_tag, user.service.accept_icsi]}
        return self.from_client(user, "MESSAGE", headers, body, **bend)

    def receipt(self, user: User, raised: bool = True, **bend: Any) -> Exchange:
        """The server's receipt for an alert or, with raised=False, for a cancellation."""
        values = {"request-uri": user.mc_id, "alert-ind": raised, "client-id": user.client_id, "alert-ind-rcvd": True}
        return self._deliver(user, [Info(user.service, values)], **bend)

    def deliver_alert(self, member: User, origin: User, group: str, raised: bool = True, **bend: Any) -> Exchange:
        values = {"request-uri": member.mc_id, "calling-user-id": origin.mc_id, "calling-group-id": group,
                  "alert-ind": raised, "mc-org": "Rail operations"}
        return self._deliver(member, [Info(member.service, values)], **bend)

    def call(self, user: User, group: str, emergency: Optional[bool] = None, alert: Optional[bool] = None,
             within: Optional[Exchange] = None, **bend: Any) -> Exchange:
        """A group call's INVITE or, `within` an earlier call, a re-INVITE."""
        headers: Headers = {"Contact": f"<{user.contact}>", "Accept-Contact": user.service.accept_icsi}
        if within:
            headers |= {name: within.request[name] for name in ("From", "Call-ID")}
            headers |= {"To": f"{within.request['To']};tag=dialog", "CSeq": f"{len(self.exchanges) + 1} INVITE"}
        values = {"session-type": "prearranged", "emergency-ind": emergency, "alert-ind": alert}
        exchange = self.from_client(user, "INVITE", headers, [_about(user, group, values)], **bend)
        exchange.response["To"] = (exchange.request["To"] or "").split(";tag=")[0] + ";tag=dialog"
        return exchange

    # Location

    def configure(self, user: User, *triggers: str, scope: Optional[str] = "Full", interval: Optional[int] = 1,
                  emergency_triggers: Iterable[str] = (), **bend: Any) -> Exchange:
        """A Configuration. Triggers come from bodies.periodic() and its neighbours."""
        content = bodies.configuration(*triggers, scope=scope, interval=interval, emergency_triggers=emergency_triggers)
        return self._deliver(user, [_target(user), bodies.location(user.service, content)], **bend)

    def request_location(self, user: User, request_id: Optional[str], **bend: Any) -> Exchange:
        return self._deliver(user, [_target(user), bodies.location(user.service, bodies.request(request_id))], **bend)

    def report(self, user: User, position: Optional[Position] = STATION, **options: Any) -> Exchange:
        """Also takes the keywords of bodies.report(): triggers, report_id, emergency, accuracy and so on."""
        content = {key: options.pop(key) for key in bodies.report.__kwdefaults__ if key in options}
        report = bodies.report(position, service=user.service, **content)
        return self._submit(user, [bodies.location(user.service, report)], **options)


def _target(user: User) -> Info:
    return Info(user.service, {"request-uri": user.mc_id})


def _about(user: User, group: str, values: Dict[str, InfoValue]) -> Info:
    return Info(user.service, {"request-uri": group, "client-id": user.client_id, **values})


def _complete(request: Message, sender: Node, call: str) -> None:
    own, request.headers = request.headers, []
    request.update({"Via": via_header(sender, call), "Max-Forwards": "70", "From": "", "To": f"<{request.uri}>",
                    "Call-ID": f"{call}@{sender.address}", "CSeq": f"1 {request.method}", "User-Agent": sender.agent})
    request.update({name: [value for key, value in own if key == name] for name, _ in own})
    if ";tag=" not in str(request["From"]):
        request["From"] = f"{request['From']};tag={call}"
